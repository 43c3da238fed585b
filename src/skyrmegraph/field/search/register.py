"""The minima met so far, by which a search knows that it need go no further."""

from collections.abc import Iterable

import numpy as np

from skyrmegraph.field.field import Field
from skyrmegraph.field.search.attempts import Attempt, Candidate
from skyrmegraph.field.search.found import Found
from skyrmegraph.field.search.valleys import LOOK_ALIKE, Verdict, verdict_on
from skyrmegraph.field.shape.identity import SAME_SHAPE, Shape

# Copies of a minimum agree in their extents to a tenth of this many radii, even along a valley.
_LIKE_EXTENTS, _MOST_COMPARED = 0.03, 5


class Register:
    """Each shape is kept with the first attempt that reached it."""

    def __init__(self, baryons: int, attempts: Iterable[Attempt] = ()) -> None:
        self._baryons = baryons
        self._known: list[tuple[Shape, Attempt]] = []
        for attempt in attempts:
            self.add(attempt)

    def add(self, attempt: Attempt) -> Attempt:
        """Enter what an attempt reached, if that is new."""
        for result in [] if attempt.repeats else attempt.results:
            if isinstance(result, Found | Candidate):
                self._known.append((Shape(result.field, self._baryons), attempt))
        return attempt

    def repeat(self, name: str, field: Field, merged: Iterable[Verdict] = ()) -> Attempt | None:
        """The attempt of this name, if its field is a known minimum.

        A field at rest may also lie along that minimum's valley, with a verdict among `merged`.
        """
        shape, merged = Shape(field, self._baryons), set(merged)
        gaps = np.array([shape.gap_in_extents(other) for other, _ in self._known])
        nearest = [i for i in np.argsort(gaps)[:_MOST_COMPARED] if gaps[i] < _LIKE_EXTENTS]
        alike = []
        for other, earlier in (self._known[i] for i in nearest):
            if fit := other.best_fit_onto(shape):
                if fit.mismatch < SAME_SHAPE:
                    return earlier.repeated_by(name)
                alike += [(fit, other, earlier)] * (fit.mismatch < LOOK_ALIKE and bool(merged))
        for fit, other, earlier in sorted(alike, key=lambda entry: entry[0].mismatch):
            if (verdict := verdict_on(shape, other, fit)) in merged:
                return earlier.repeated_by(name, verdict is Verdict.UNDECIDED)
        return None
