"""Natural-parameter continuation: a minimum or saddle, carried from one model to the next.

Each step predicts a field, converges it, and checks its index and that it is still the same field
(Allgower and Georg, Numerical Continuation Methods). A step that fails a check is halved. What
still fails at the shortest step is an event, and that step is its place.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import TypeVar

import numpy as np

from skyrmegraph.errors import UserError
from skyrmegraph.field import tolerances
from skyrmegraph.field.failure import (
    ERROR,
    WRONG_INDEX,
    FieldFailure,
    Remark,
    attempted,
    require_room,
)
from skyrmegraph.field.field import Field
from skyrmegraph.field.grid import Axis, Grid
from skyrmegraph.field.hedgehog import hedgehog
from skyrmegraph.field.metric import Frozen
from skyrmegraph.field.optimize.modes import (
    BUFFER,
    carried,
    frequencies_of,
    random_deformations,
    vibrations,
)
from skyrmegraph.field.optimize.relax import ConvergedField, quenching, relax
from skyrmegraph.field.paths.eigenvector_following import Strayed, refine_saddle
from skyrmegraph.field.shape.identity import Shape
from skyrmegraph.field.shape.lumps import bulk_of, principal_axes
from skyrmegraph.field.shape.system import system_of
from skyrmegraph.field.space import Space
from skyrmegraph.quantum.graph import SymmetryOperation

FOLD, SYMMETRY_LOST, SYMMETRY_GAINED, FAILED = "fold", "symmetry_lost", "symmetry_gained", "failed"
MEETS_A_MINIMUM = "it meets a minimum, and vanishes"

# The largest mismatch between the fields of one step. Beyond the second number a search has left
# its branch, even where a symmetry breaks and the field changes as the square root of the step.
_ONE_STEP, _ASTRAY = 2 * tolerances.SAME_SHAPE, tolerances.LOOK_ALIKE[1]
_LEFT = Remark(FOLD, "the field runs away to another shape")

Outcome = TypeVar("Outcome")


@dataclass(frozen=True)
class Step:
    """What was measured of a branch at one value. `energy` is E - B E1."""

    value: float
    energy: float
    total_energy: float
    symmetry_group: str
    lowest_frequency: float


@dataclass(frozen=True)
class Event:
    """Something that happens to a branch `after` one value and `before` the next on its way."""

    kind: str
    after: float
    before: float
    note: str


@dataclass(frozen=True, eq=False)
class BranchPoint:
    """A verified minimum or saddle at one value of the parameter."""

    value: float
    point: ConvergedField

    @classmethod
    def of(
        cls, value: float, field: Field, baryons: int, rng: np.random.Generator
    ) -> "BranchPoint":
        """The first point of a branch, from a field that is already at rest."""
        modes = vibrations(field, 2, rng, accuracy=tolerances.SIGN_OF_MODE)
        return cls(value, ConvergedField.checked(field, baryons, Frozen.symmetries(field), modes))

    @property
    def index(self) -> int:
        """The number of unstable modes: 0 for a minimum, and 1 for a saddle."""
        return int((self.point.modes.curvatures < 0).sum())

    @cached_property
    def symmetry(self) -> tuple[tuple[int, int], str]:
        """The dimension and order of its symmetry group with parity, and its rotations' name."""
        field, baryons = self.point.field, self.point.baryons
        system = system_of(field.theory)
        shape = system.shape(field, baryons, system.particles(field, baryons))
        return (shape.continuous, len(shape.onto(shape))), shape.group_name

    def measured(self, space: Space) -> Step:
        """Its energy, symmetry and lowest frequency, which is negative for a saddle."""
        total = self.point.total_energy
        energy = space.interaction(total, self.point.baryons)
        frequency = float(frequencies_of(self.point.modes.curvatures)[0])
        return Step(self.value, energy, total, self.symmetry[1], frequency)


@dataclass(frozen=True, eq=False)
class Stretch:
    """The steps and events on the way to one value. It has no `end` if the branch stops short."""

    steps: list[Step]
    events: list[Event]
    end: BranchPoint | None


def tried(search: Callable[[], Outcome]) -> Outcome | Remark:
    """What a search on one branch gives, or why it failed. No such failure stops the others."""
    try:
        return attempted(search)
    except UserError as problem:
        return Remark(ERROR, str(problem))


def begun(
    space: Space, value: float, field: Field, baryons: int, index: int, rng: np.random.Generator
) -> Stretch:
    """The start of a branch, from a stationary field that should have this index."""

    def verified() -> Stretch:
        first = BranchPoint.of(value, field, baryons, rng)
        if first.index != index:
            raise FieldFailure(WRONG_INDEX, f"the field has {first.index} unstable modes")
        return Stretch([first.measured(space)], [], first)

    if isinstance(outcome := tried(verified), Remark):
        return Stretch([], [Event(FAILED, value, value, outcome.note)], None)
    return outcome


def continued(
    space_at: Callable[[float], Space],
    here: BranchPoint | None,
    goal: float,
    shortest: float,
    max_steps: int,
    rng: np.random.Generator,
) -> Stretch:
    """Follow a branch to the goal, unless it has ended. Events are placed within `shortest`."""
    steps: list[Step] = []
    events: list[Event] = []
    ahead: list[tuple[float, BranchPoint | Remark | None]] = [(goal, None)]
    while here and ahead:
        value, there = ahead.pop()
        # What a longer step reached will do, once the branch has come close to it.
        if there is None or _gap(here, there) > _ONE_STEP:
            there = tried(partial(_stepped, space_at, here, value, max_steps, rng))
        gap = _gap(here, there)
        event = _event(here, there, value, gap)
        # Where a mode is nearly flat a search can fail, though a longer step has passed that place.
        if event and event.kind == FAILED and ahead and _gap(here, ahead[-1][1]) <= _ONE_STEP:
            value, there = ahead.pop()
            assert there is not None
            event = _event(here, there, value, _gap(here, there))
        elif event and abs(value - here.value) > 1.001 * shortest * _coarseness(here, event, gap):
            ahead += [(value, there), (float(f"{(here.value + value) / 2:.12g}"), None)]
            continue
        if event and event.kind == FOLD and not here.index and (order := _order_at_risk(here)):
            there = tried(partial(_stepped, space_at, here, value, max_steps, rng, math.inf))
            if isinstance(there, BranchPoint) and there.symmetry[0] < order:
                event = _jump(here, there, events)
        events += [event] if event else []
        if isinstance(there, Remark) or (event and event.kind == FOLD):
            return Stretch(steps, events, None)
        steps.append(there.measured(space_at(value)))
        here = there
    return Stretch(steps, events, here)


def mismatch(field: Field, other: Field, baryons: int) -> float:
    """How far apart two fields in nearly one frame are, once they are scaled to one size."""
    size, other_size = (
        float(np.linalg.norm(principal_axes(*bulk_of(each)[::2])[1])) for each in (field, other)
    )
    scaled = Shape(_dilated(field, other_size / size), baryons)
    return scaled.fit_near(Shape(other, baryons), SymmetryOperation()).mismatch


def _gap(here: BranchPoint, there: BranchPoint | Remark | None) -> float:
    if not isinstance(there, BranchPoint):
        return math.inf
    return mismatch(here.point.field, there.point.field, here.point.baryons)


def _coarseness(here: BranchPoint, event: Event, gap: float) -> int:
    """A saddle converges slowly where its symmetry changes, so that place is sought less finely."""
    return 4 if here.index and event.kind != FOLD and gap <= _ONE_STEP else 1


def _event(
    here: BranchPoint, there: BranchPoint | Remark, value: float, gap: float
) -> Event | None:
    """What it would mean if the shortest step had this outcome; None if the step is sound."""
    if isinstance(there, Remark) and there.status not in (FOLD, WRONG_INDEX):
        return Event(FAILED, here.value, value, there.note)
    if isinstance(there, BranchPoint) and gap < _ASTRAY:
        (old, old_name), (new, new_name) = here.symmetry, there.symmetry
        if old != new:
            note = f"from {_group(old, old_name)} to {_group(new, new_name)}"
            return Event(SYMMETRY_LOST if new < old else SYMMETRY_GAINED, here.value, value, note)
        if gap <= _ONE_STEP:
            return None
    if not here.index:
        return Event(FOLD, here.value, value, "it meets a saddle, and vanishes")
    unstable, stable = here.point.modes.curvatures[:2]
    note = MEETS_A_MINIMUM if -unstable < stable else "a second mode turns unstable, and it is lost"
    return Event(FOLD, here.value, value, note)


def _order_at_risk(minimum: BranchPoint) -> tuple[int, int] | None:
    """The size of a minimum's symmetry group, if its softest mode would break that symmetry.

    Near symmetries count, since the grid pulls a field off its symmetry once that mode is soft.
    """
    point = minimum.point
    shape, reach = Shape(point.field, point.baryons), _ASTRAY / 2
    step = point.field.moved(point.modes.vectors[0], _distance(point, reach))
    bent = Shape(step, point.baryons)
    fits = shape.fits_onto(shape, reach)
    growth = (bent.fit_near(bent, fit.operation).mismatch - fit.mismatch for fit in fits)
    return (shape.continuous, len(fits)) if any(g > _ONE_STEP for g in growth) else None


def _jump(here: BranchPoint, there: BranchPoint, events: list[Event]) -> Event:
    """A loss of symmetry with no stable field nearby. It takes in the event that led up to it."""
    after, origin = here.value, f"from {_group(*here.symmetry)}"
    if events and (events[-1].kind, events[-1].before) == (SYMMETRY_LOST, here.value):
        after, origin = events[-1].after, events.pop().note.partition(" to ")[0]
    note = f"{origin} to {_group(*there.symmetry)}, by a jump to another shape"
    return Event(SYMMETRY_LOST, after, there.value, note)


def _distance(point: ConvergedField, mismatch: float) -> float:
    """The length in the kinetic metric of a change that has roughly this mismatch."""
    return mismatch * math.sqrt(2 * point.baryons * hedgehog(point.field.theory).moment)


def _group(size: tuple[int, int], name: str) -> str:
    return name if size[0] else f"{name} (order {size[1]} with reflections)"


def _stepped(
    space_at: Callable[[float], Space],
    here: BranchPoint,
    value: float,
    max_steps: int,
    rng: np.random.Generator,
    astray: float = _ASTRAY,
) -> BranchPoint | Remark:
    """The point of the same index that the field leads to at another value, unless it strays."""
    space, old = space_at(value), here.point
    baryons, theories = old.baryons, (space.theory, old.field.theory)
    # Most of the change is one of size, which a single Skyrmion shows.
    new_radius, old_radius = (hedgehog(theory).radius for theory in theories)
    grown = _dilated(old.field, new_radius / old_radius)
    grown = Field(space.theory, grown.grid, grown.coefficients)
    start, modes = carried(grown, old.modes, *space.placing(grown))
    if here.index:
        leash = _distance(old, astray)
        try:
            point = refine_saddle(start, modes.vectors[0], baryons, rng, max_steps, leash)
        except Strayed:
            return _LEFT
        require_room(point.field)
    else:
        rough = tolerances.ON_COARSE_GRID
        for outcome in quenching(start, baryons, rough, max_steps, space, soft=modes):
            if mismatch(start, field := outcome.field, baryons) > astray:
                return _LEFT
        # A fresh guess finds a mode of another symmetry that has come down from above.
        guesses = [*modes.vectors[1:], *modes.buffer][:BUFFER]
        guesses.extend(random_deformations(start, rng))
        hints = replace(
            modes, curvatures=modes.curvatures[:1], vectors=modes.vectors[:1], buffer=guesses
        )
        usable = hints if field.grid == start.grid else None
        point = relax(field, baryons, rng, max_steps, space, hints=usable)
    there = BranchPoint(value, point)
    _ = there.symmetry  # here, where a failure to read it costs only this step
    return there


def _dilated(field: Field, factor: float) -> Field:
    """The field, larger by a factor. Only its grid changes."""
    x, y, z = (
        Axis(a.cells, factor * a.spacing, factor * a.even, factor * a.widening)
        for a in field.grid.axes
    )
    return Field(field.theory, Grid((x, y, z)), field.coefficients)
