"""Natural-parameter continuation: a minimum or saddle, carried from one model to the next.

Each step predicts a field, converges it, and checks its index and that it is still the same field
(Allgower and Georg, Numerical Continuation Methods). A step that fails a check is halved. What
still fails at the shortest step is a fold if a mode is seen to vanish there, and else a failure.
"""

import math
from collections.abc import Callable, Sequence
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
from skyrmegraph.field.optimize.modes import (
    BUFFER,
    carried,
    frequencies_of,
    random_deformations,
    vibrations,
)
from skyrmegraph.field.optimize.relax import ConvergedField, quenching, relax
from skyrmegraph.field.paths.bifurcations import (
    SofteningMode,
    breaks_symmetry,
    is_flat,
    may_hide_symmetry,
    softening_modes,
)
from skyrmegraph.field.paths.eigenvector_following import Strayed, refine_saddle
from skyrmegraph.field.shape.identity import Shape
from skyrmegraph.field.shape.lumps import bulk_of, principal_axes
from skyrmegraph.field.shape.matching import length_of
from skyrmegraph.field.shape.system import AnyShape, system_of
from skyrmegraph.field.space import Space
from skyrmegraph.quantum.graph import SymmetryOperation

FOLD, SYMMETRY_LOST, SYMMETRY_GAINED, FAILED = "fold", "symmetry_lost", "symmetry_gained", "failed"
MEETS_A_MINIMUM = "it meets a minimum, and vanishes"

# The largest mismatch between the fields of one step. Beyond the second number a search has left
# its branch, even where a symmetry breaks and the field changes as the square root of the step.
_ONE_STEP, _ASTRAY = 2 * tolerances.SAME_SHAPE, tolerances.LOOK_ALIKE[1]
_LEFT = Remark("strayed", "the field runs away to another shape")
# In shortest steps: how far back a mode is compared with, and how near ahead it must then vanish.
# The grid's ripples can hide its fall over the shorter way, and another mode over the longer.
_LOOKS_BACK, _LOOK_AHEAD = (2, 8), 3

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


@dataclass(frozen=True)
class Symmetry:
    """A branch's group at one value: its dimension, order with parity, and rotations' name."""

    value: float
    dimension: int
    order: int
    name: str

    @property
    def size(self) -> tuple[int, int]:
        """What tells a larger group from a smaller."""
        return self.dimension, self.order

    def __str__(self) -> str:
        return self.name if self.dimension else f"{self.name} (order {self.order} with reflections)"


@dataclass(frozen=True, eq=False)
class BranchPoint:
    """A verified minimum or saddle at one value of the parameter.

    `earlier` is the last symmetry that the grid could decide on the way here, if there was any.
    """

    value: float
    point: ConvergedField
    earlier: Symmetry | None = None

    @classmethod
    def of(
        cls, value: float, field: Field, baryons: int, rng: np.random.Generator
    ) -> "BranchPoint":
        """The first point of a branch, from a field that is already at rest."""
        modes = vibrations(field, 2, rng, accuracy=tolerances.SIGN_OF_MODE)
        return cls(value, ConvergedField.checked(field, baryons, modes))

    @property
    def index(self) -> int:
        """The number of unstable modes: 0 for a minimum, and 1 for a saddle."""
        return int((self.point.modes.curvatures < 0).sum())

    @cached_property
    def shape(self) -> AnyShape:
        """The field up to its symmetries."""
        field, baryons = self.point.field, self.point.baryons
        system = system_of(field.theory)
        return system.shape(field, baryons, system.particles(field, baryons))

    @property
    def symmetry(self) -> Symmetry:
        """The symmetry that the field has on its grid."""
        shape = self.shape
        return Symmetry(self.value, shape.continuous, len(shape.group), shape.group_name)

    @cached_property
    def decided(self) -> Symmetry | None:
        """Its symmetry, unless the grid may hide a part of that."""
        return None if may_hide_symmetry(self.point, self.shape.group) else self.symmetry

    @property
    def last_decided(self) -> Symmetry | None:
        """The last symmetry that the grid could decide, here or on the way here."""
        return self.decided or self.earlier

    def measured(self, space: Space) -> Step:
        """Its energy, symmetry and lowest frequency, which is negative for a saddle."""
        total = self.point.total_energy
        energy = space.interaction(total, self.point.baryons)
        frequency = float(frequencies_of(self.point.modes.curvatures)[0])
        return Step(self.value, energy, total, self.symmetry.name, frequency)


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
    """Follow a branch to the goal, unless it has ended. No step is halved below `shortest`."""
    steps: list[Step] = []
    events: list[Event] = []
    ahead: list[tuple[float, BranchPoint | Remark | None]] = [(goal, None)]
    while here and ahead:
        step_to = partial(_tried_step, space_at, here, max_steps, rng)
        value, there = ahead.pop()
        # What a longer step reached will do, once the branch has come close to it.
        if there is None or _gap(here, there) > _ONE_STEP:
            there = step_to(value)
        gap = _gap(here, there)
        # Where a mode is nearly flat a search can fail, though a longer step has passed that place.
        if gap > _ONE_STEP and (beyond := _reached_beyond(here, ahead)):
            del ahead[[place for place, _ in ahead].index(beyond.value) :]
            value, there, gap = beyond.value, beyond, _gap(here, beyond)
        elif _needs_halving(here, there, abs(value - here.value) / shortest, gap):
            ahead += [(value, there), (float(f"{(here.value + value) / 2:.12g}"), None)]
            continue
        if isinstance(there, BranchPoint) and _is_same_branch(here, there, gap):
            event, here = _passed(here, there)
        else:
            event, here = _explained(step_to, here, there, value, shortest)
        events += [event] if event else []
        steps += [here.measured(space_at(value))] if here else []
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


def _reached_beyond(
    here: BranchPoint, ahead: Sequence[tuple[float, BranchPoint | Remark | None]]
) -> BranchPoint | None:
    """The nearest point that a longer step has reached, of those within one step's change."""
    points = (there for _, there in reversed(ahead) if isinstance(there, BranchPoint))
    return next((there for there in points if _gap(here, there) <= _ONE_STEP), None)


def _needs_halving(
    here: BranchPoint, there: BranchPoint | Remark, length: float, gap: float
) -> bool:
    """Whether a step has met something, and is too long to place it. The shortest has length 1."""
    if isinstance(there, Remark) or gap > _ONE_STEP:
        return length > 1.001
    # A saddle converges slowly where its symmetry changes, so that place is sought less finely.
    least = 4 if here.index else 1
    return length > 1.001 * least and _change_of_symmetry(here, there) is not None


def _is_same_branch(here: BranchPoint, there: BranchPoint, gap: float) -> bool:
    """Whether a step has changed the field little, or by no more than a change of symmetry can."""
    return gap <= _ONE_STEP or (gap < _ASTRAY and here.symmetry.size != there.symmetry.size)


def _change_of_symmetry(here: BranchPoint, there: BranchPoint) -> Event | None:
    """The event between the last two values at which the symmetry was decided, if it differs."""
    old, new = here.last_decided, there.decided
    if not old or not new or old.size == new.size:
        return None
    kind = SYMMETRY_LOST if new.size < old.size else SYMMETRY_GAINED
    return Event(kind, old.value, new.value, f"from {old} to {new}")


def _passed(here: BranchPoint, there: BranchPoint) -> tuple[Event | None, BranchPoint]:
    """Any event on a sound step, and its end, which carries the last decided symmetry on."""
    if there.decided:
        return _change_of_symmetry(here, there), there
    return None, replace(there, earlier=here.last_decided)


def _explained(
    step_to: Callable[..., BranchPoint | Remark],
    here: BranchPoint,
    there: BranchPoint | Remark,
    value: float,
    shortest: float,
) -> tuple[Event | None, BranchPoint | None]:
    """Why the shortest step left its branch, and the point from which to go on, if any."""
    failed = partial(Event, FAILED, here.value, value)
    if isinstance(there, Remark) and there.status not in (_LEFT.status, WRONG_INDEX):
        return failed(there.note), None
    mode = _vanishing_mode(step_to, here, math.copysign(shortest, value - here.value))
    if isinstance(mode, Remark):
        return failed(f"the branch is lost, and the test for a fold failed: {mode.note}"), None
    if mode is None:
        gap = _gap(here, there)
        if isinstance(there, BranchPoint) and gap < _ASTRAY and is_flat(here.point, gap):
            return _passed(here, there)  # it has only slid along a flat valley
        return failed(_without_a_fold(here)), None

    def place(power: int) -> float:
        """The grid can end a branch a little before its mode would vanish."""
        zero = here.value + mode.way_to_zero(power)
        return max(value, zero, key=lambda end: abs(end - here.value))

    if not breaks_symmetry(here.point, mode, here.shape.group):
        met = "it meets a saddle of index 2" if here.index else "it meets a saddle"
        note = MEETS_A_MINIMUM if mode.unstable else f"{met}, and vanishes"
        return Event(FOLD, here.value, place(2), note), None
    old = here.last_decided or here.symmetry
    if isinstance(there, Remark) and not here.index:
        there = step_to(value, math.inf)
    if isinstance(there, BranchPoint) and not here.index and there.symmetry.size < old.size:
        note = f"from {old} to {there.symmetry}, by a jump to another shape"
        return Event(SYMMETRY_LOST, here.value, place(1), note), there
    note = "a mode that breaks its symmetry passes through zero, and no field nearby carries it on"
    return failed(note), None


def _vanishing_mode(
    step_to: Callable[..., BranchPoint | Remark], here: BranchPoint, step: float
) -> SofteningMode | Remark | None:
    """A mode that softens so fast that it vanishes within a few such steps, if there is one.

    If no point behind could be reached to compare with, it gives the reason.
    """
    failures = []
    for span in (count * step for count in _LOOKS_BACK):
        modes = _softened_since(step_to(here.value - span), here)
        if isinstance(modes, Remark):
            failures.append(modes)
        elif vanishing := [mode for mode in modes if mode.way_to_zero(2) / step <= _LOOK_AHEAD]:
            # A saddle ends where its unstable mode vanishes, whatever the others do on the way.
            return min(vanishing, key=lambda mode: (not mode.unstable, mode.share))
    return failures[0] if len(failures) == len(_LOOKS_BACK) else None


def _softened_since(
    behind: BranchPoint | Remark, here: BranchPoint
) -> list[SofteningMode] | Remark:
    if isinstance(behind, Remark):
        return behind
    if _gap(here, behind) >= _ASTRAY:
        return _LEFT
    return tried(partial(softening_modes, behind.point, here.point, here.value - behind.value))


def _without_a_fold(here: BranchPoint) -> str:
    note = "the search lost the branch, and no mode is seen to vanish as it would at a fold"
    if is_flat(here.point, _ASTRAY):
        return f"{note}; one is flatter than the grid's ripples, so lower the model's spacing"
    return note


def _tried_step(
    space_at: Callable[[float], Space],
    here: BranchPoint,
    max_steps: int,
    rng: np.random.Generator,
    value: float,
    astray: float = _ASTRAY,
) -> BranchPoint | Remark:
    return tried(partial(_stepped, space_at, here, value, max_steps, rng, astray))


def _stepped(
    space_at: Callable[[float], Space],
    here: BranchPoint,
    value: float,
    max_steps: int,
    rng: np.random.Generator,
    astray: float,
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
        leash = length_of(old.field, old.baryons, astray)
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
    _ = there.decided  # here, where a failure to read it costs only this step
    return there


def _dilated(field: Field, factor: float) -> Field:
    """The field, larger by a factor. Only its grid changes."""
    x, y, z = (
        Axis(a.cells, factor * a.spacing, factor * a.even, factor * a.widening)
        for a in field.grid.axes
    )
    return Field(field.theory, Grid((x, y, z)), field.coefficients)
