"""The starts of a model that has neither particles nor a random search."""

from collections.abc import Mapping
from typing import Any

from skyrmegraph.field.explore.attempts import Attempt
from skyrmegraph.field.settings import Random
from skyrmegraph.field.space import Space
from skyrmegraph.field.starts.rational_maps import best_map, rational_start
from skyrmegraph.inputs.fields.reading import read_end_points


def given_attempts(
    space: Space, baryons: int, origins: Mapping[str, Any], random: Random
) -> list[Attempt]:
    """The candidates for minima: the user's own fields, or else that of the best rational map."""
    if origins["starts"] == "end_points":
        fields = read_end_points(list(origins["files"]), space, origins["spacing"])[0]
    else:
        fields = {"rational-map": rational_start(space, best_map(baryons, random("rational-map")))}
    return [Attempt.proposing(name, field) for name, field in fields.items()]
