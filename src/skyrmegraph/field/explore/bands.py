"""From an NEB to the transition states at its maxima, and the minima in its dips."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from skyrmegraph.field.explore.descending import descend_from
from skyrmegraph.field.explore.stationary_point import StationaryPoint, find_minimum
from skyrmegraph.field.explore.transition_states import TransitionState
from skyrmegraph.field.failure import Remark, attempted
from skyrmegraph.field.field import Field
from skyrmegraph.field.optimize.relax import ConvergedField
from skyrmegraph.field.paths.band_maxima import Recogniser, saddles_along
from skyrmegraph.field.paths.neb import Band
from skyrmegraph.field.space import Space
from skyrmegraph.model.streams import Random
from skyrmegraph.settings.fields import PathSettings

Result = TransitionState | StationaryPoint | Remark


def examine(
    space: Space,
    start: Callable[[], Band],
    baryons: int,
    settings: PathSettings,
    random: Random,
    after_sweep: Callable[[Band], None] = lambda _: None,
    done: int = 0,
    known: Recogniser = lambda _: None,
) -> Iterator[Result]:
    """Relax an NEB: yield a transition state for each maximum, a minimum for each dip, or why not.

    To resume, start from the last band that `after_sweep` saw, and say how many results are `done`.
    """
    search = baryons, settings, partial(random, 0), after_sweep
    relaxed = attempted(lambda: saddles_along(space, start(), *search, known=known))
    if isinstance(relaxed, Remark):
        yield from [relaxed][done:]
        return
    band, saddles = relaxed

    def result(candidate: ConvergedField | Field | Remark, rng: np.random.Generator) -> Result:
        if isinstance(candidate, ConvergedField):
            return descend_from(space, candidate, settings, rng)
        if isinstance(candidate, Field):
            return find_minimum(space, candidate, baryons, settings, rng)
        return candidate

    candidates = [*saddles, *(band.images[i] for i in band.extrema(-1))]
    for number, candidate in enumerate(candidates[done:], start=done):
        yield attempted(partial(result, candidate, random(1, number)))
