"""The user's own fields, as the ends of a route."""

import os
from collections.abc import Sequence

from skyrmegraph.errors import UserError
from skyrmegraph.field.field import Field
from skyrmegraph.field.space import Space
from skyrmegraph.inputs.fields.reading import read_field


def read_end_points(
    sources: Sequence[str], space: Space, spacing: Sequence[float] = ()
) -> tuple[dict[str, Field], int]:
    """The fields by their files' names, and the B that they share."""
    if len(sources) < 2:
        raise UserError("fields.end_points needs at least two fields")
    given = spacing[0] if len(spacing) == 1 else list(spacing) or None
    try:
        fields, degrees = zip(*(read_field(name, space, given) for name in sources), strict=True)
    except UserError as problem:
        raise UserError(f"fields.end_points: {problem}") from None
    if len(set(degrees)) > 1:
        each = ", ".join(f"{name} has B = {b}" for name, b in zip(sources, degrees, strict=True))
        raise UserError(f"fields.end_points: no path joins fields of different degree; {each}")
    names = [os.path.basename(name) for name in sources]
    return dict(
        zip(names if len(set(names)) == len(names) else sources, fields, strict=True)
    ), degrees[0]
