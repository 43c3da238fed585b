"""Preconditioned L-BFGS on fields (Nocedal 1980), with a memory that outlasts one search."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from scipy.linalg.blas import dtrsv

from skyrmegraph.field import tolerances
from skyrmegraph.field.energy import energy_and_gradient, rough_energy_and_gradient
from skyrmegraph.field.field import Field
from skyrmegraph.field.hedgehog import hedgehog
from skyrmegraph.field.metric import NOTHING, Frozen
from skyrmegraph.field.optimize.modes import Modes
from skyrmegraph.field.optimize.preconditioner import Preconditioner
from skyrmegraph.model.arrays import Floats

Spring = Callable[[Field, Floats], float]
"""Returns a further energy of a field, and adds its derivative to the given gradient."""

# To a loose tolerance, the longer memory saves no steps.
MEMORY, SHORT_MEMORY = 12, 6
# No coefficient turns further in one step, so that a Skyrmion cannot slip between the nodes.
_LONGEST_STEP = 0.4
_ROUNDING, _SINGLE_ROUNDING = 1e-13, 1e-8
# A softer mode follows a curved valley, which a step as long as its omega^2 suggests would leave.
_SOFTEST = 0.01
# Single precision gives way to double this many times above the least gain that it can reach.
_RESOLVED = 3


@dataclass(frozen=True, eq=False)
class Outcome:
    """Where a search stopped. Its last step expected to lower the value by `gain` times E1."""

    field: Field
    value: float
    gradient: Floats
    gain: float
    steps: int


class Minimiser:
    """An L-BFGS minimiser. The curvature that it has met serves the next search from nearby."""

    def __init__(self, field: Field, memory: int = MEMORY, soft: Modes | None = None) -> None:
        """Start afresh. The `soft` modes of a field nearby lengthen the steps along them."""
        self._soft = soft
        self._steps = np.empty((memory, math.prod(field.grid.vector_shape)), np.float32)
        self._changes = np.empty_like(self._steps)
        # The products of steps with changes, and the slots that hold those, from the oldest on.
        self._products = np.zeros((memory, memory))
        self._order: list[int] = []
        self.refresh(field)

    def refresh(self, field: Field) -> None:
        """Fit the preconditioner to a field that has moved."""
        self._preconditioner = Preconditioner(field)

    def _precondition(self, force: Floats) -> Floats:
        step = self._preconditioner(force)
        if self._soft:
            give = 1 / np.maximum(self._soft.curvatures, _SOFTEST).astype(np.float32)
            step += (give * (self._soft.vectors @ force)) @ self._soft.vectors
        return step

    def run(
        self,
        field: Field,
        steps: int,
        tolerance: float,
        frozen: Frozen = NOTHING,
        spring: Spring | None = None,
    ) -> Outcome:
        """Descend until a step expects to gain less than the tolerance, which is a share of E1.

        It works in single precision for as long as that can resolve a step's gain.
        """
        search, loose = (frozen, spring), tolerances.ON_COARSE_GRID
        if tolerance >= loose:
            return self._run(field, steps, tolerance, *search, rough=True)
        first = self._run(field, steps, _RESOLVED * loose, *search, rough=True)
        last = self._run(first.field, steps - first.steps, tolerance, *search, rough=False)
        return replace(last, steps=first.steps + last.steps)

    def _run(
        self,
        field: Field,
        steps: int,
        tolerance: float,
        frozen: Frozen,
        spring: Spring | None,
        rough: bool,
    ) -> Outcome:
        unit = hedgehog(field.theory).energy

        def objective(field: Field) -> tuple[float, Floats]:
            energy, gradient = (rough_energy_and_gradient if rough else energy_and_gradient)(field)
            return energy + (spring(field, gradient) if spring else 0.0), gradient

        value, gradient = objective(field)
        rounding = (_SINGLE_ROUNDING if rough else _ROUNDING) * abs(value)
        force, gain = frozen.free_force(gradient), np.inf
        for taken in range(steps):
            direction = field.tangent(frozen.free_step(self._direction(force)))
            gain = float(direction @ force)
            if gain <= 0 and self._order:
                self._order.clear()
                gain = np.inf
                continue
            if gain < tolerance * unit:
                return Outcome(field, value, gradient, gain / unit, taken)
            length = min(1.0, _LONGEST_STEP / float(max(direction.max(), -direction.min())))
            for _ in range(12):
                trial = field.moved(direction, -length)
                trial_value, trial_gradient = objective(trial)
                excess = trial_value - value + length * gain
                if excess < 0.999 * length * gain + rounding:
                    break
                length *= np.clip(length * gain / (2 * excess), 0.1, 0.5) if excess > 0 else 0.1
            else:
                return Outcome(field, value, gradient, gain / unit, taken)
            trial_force = frozen.free_force(trial_gradient)
            direction *= np.float32(-length)
            self._remember(direction, trial_force - force)
            field, value, gradient, force = trial, trial_value, trial_gradient, trial_force
        return Outcome(field, value, gradient, gain / unit, steps)

    def _direction(self, force: Floats) -> Floats:
        """The search direction, by the two-loop recursion written as four matrix products."""
        order = self._order
        if not order:
            return self._precondition(force)
        count, slots = len(order), np.array(order)
        steps, changes = self._steps[:count], self._changes[:count]
        products, weights = self._products[:count, :count], np.empty(count, np.float32)
        weights[slots] = first = dtrsv(products, (steps @ force)[slots])
        direction = self._precondition(force - weights @ changes)
        remainder = products.diagonal() * first - (changes @ direction)[slots]
        weights[slots] = dtrsv(products, remainder, trans=1)
        direction += weights @ steps
        return direction

    def _remember(self, step: Floats, change: Floats) -> None:
        """Keep a step and its change of force in a free slot, or else in that of the oldest."""
        if step @ change <= 0:
            return
        order, slot = self._order, len(self._order)
        if slot == len(self._steps):
            slot, self._products[:-1, :-1] = order.pop(0), self._products[1:, 1:]
        order.append(slot)
        self._steps[slot], self._changes[slot] = step, change
        self._products[: len(order), len(order) - 1] = (self._steps[: len(order)] @ change)[order]
