"""What comes of a search from one start, and the landscape that many of them make up."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from skyrmegraph.field.failure import Remark
from skyrmegraph.field.search.crossing import Crossing
from skyrmegraph.field.search.found import Found
from skyrmegraph.field.search.landscape import FieldLandscape

MINIMUM, BAND, ASCENT = "minimum", "band", "ascent"


@dataclass(eq=False)
class Attempt:
    """All that came of one start. Its `kind` is MINIMUM or BAND."""

    kind: str
    start: str
    results: list[Found | Crossing | Remark] = field(default_factory=list)
    repeats: str | None = None  # the earlier start of this table whose results it shares


def landscape_of(attempts: Sequence[Attempt]) -> FieldLandscape:
    """All that the attempts verified. A dip of a band is a minimum with no start."""
    results = [(attempt, result) for attempt in attempts for result in attempt.results]
    return FieldLandscape(
        [(a.start if a.kind == MINIMUM else None, r) for a, r in results if isinstance(r, Found)],
        [(a.start, r) for a, r in results if isinstance(r, Crossing)],
    )
