"""Refuse grids that would not fit in memory, before any job runs."""

import re
from collections.abc import Iterable, Iterator

import numpy as np

from skyrmegraph.campaign.field_plan import STANDARD_MODELS, FieldPlan
from skyrmegraph.errors import UserError

# The half-widths of a typical cluster and of a band, in radii of the Skyrmion times B^(1/3).
_OF_A_CLUSTER, _OF_A_BAND, _IF_MERGED = 1.3, 1.7, 0.6


def check_grids(plan: FieldPlan, targets: Iterable[object]) -> None:
    """Only the models and B that the targets ask for are checked."""
    for model, baryons in sorted(set(_asked_for(plan, map(str, targets)))):
        if model not in plan.config["models"]:
            raise UserError(f"there is no model {model!r} among {', '.join(plan.config['models'])}")
        try:
            _check_grid(plan, model, baryons)
        except UserError as problem:
            raise UserError(f"models.{model}: {problem}") from None


def _asked_for(plan: FieldPlan, targets: Iterable[str]) -> Iterator[tuple[str, int]]:
    own = plan.config["fields"]["model"]
    of_target = {"fields": own, "export_fields": own, "standard": STANDARD_MODELS}
    for target in targets:
        path = re.search(r"results/fields/([^/]+)/(?:B(\d+)/)?", target)
        for model in [path[1]] if path else of_target.get(target, ()):
            yield from ((model, b) for b in ([int(path[2])] if path and path[2] else plan.baryons))


def _check_grid(plan: FieldPlan, model: str, baryons: int) -> None:
    # These are slow to import, and the point model's campaign does without them.
    from skyrmegraph.field.cost import require_memory
    from skyrmegraph.field.hedgehog import hedgehog
    from skyrmegraph.field.models import space_of

    space = space_of(plan.space(model))
    size = hedgehog(space.theory).radius * baryons ** (1 / 3) * np.ones(3)
    size *= 1 if space.theory.has_particles else _IF_MERGED
    require_memory(space.finer().resolution.grid(_OF_A_CLUSTER * size).shape, baryons)
    if plan.connected(baryons):
        shape = space.resolution.grid(_OF_A_BAND * size).shape
        require_memory(shape, baryons, 2 * plan.searches["images"])
