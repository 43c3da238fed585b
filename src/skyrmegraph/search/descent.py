"""Steepest descent, which decides what minima a saddle joins and gives the path between them.

The gradient flow x' = -grad V is stiff: curvatures span four orders of magnitude. It is integrated
by the second-order Runge-Kutta-Chebyshev method with error control (Sommeijer, Shampine and Verwer,
1997), whose s explicit stages are stable over a step of 0.65 s^2 / (largest curvature).
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy.linalg import lapack

from skyrmegraph.model.arrays import Floats
from skyrmegraph.model.energy import displaced, energy_and_gradient, energy_of, frame_components
from skyrmegraph.model.kernel import energy_gradient
from skyrmegraph.model.potential import Potential
from skyrmegraph.model.structure import centred
from skyrmegraph.model.tangent import dot, largest, renormalise, set_multiple
from skyrmegraph.native.compiled import hot, inner
from skyrmegraph.native.lanes import WIDE, load_wide, store
from skyrmegraph.search.lbfgs import minimise
from skyrmegraph.search.stationary import FLAT, Point, internal_hessian, softest_mode
from skyrmegraph.search.surface import Surface

ACCURACY = 1e-5
FIRST_STEP = 5e-3

_MOST_STAGES = 150
_FIRST_ITERATIONS, _STEPS_PER_ESTIMATE = 20, 4
_MOST_STEPS = 3000
_TOLERANCE = 1e-6
# A descent's basin is certain once its slope has fallen to the first number, if the energy is then
# convex and Newton's method sees a minimum within the second. The flow beyond is its slowest part.
_GENTLE_SLOPE, _NEARBY = 2e-3, 0.1
# The largest curvature is estimated from below.
_SAFETY = 1.2


@dataclass(frozen=True, eq=False)
class Path:
    """Configurations (n, B, 7) along a curve, and their energies."""

    images: Floats
    energies: Floats

    def reversed(self) -> "Path":
        """This path, traversed from its last image to its first."""
        return Path(self.images[::-1], self.energies[::-1])

    def then(self, other: "Path") -> "Path":
        """This path followed by one that starts where it ends."""
        return Path(
            np.concatenate([self.images, other.images[1:]]),
            np.concatenate([self.energies, other.energies[1:]]),
        )


def finish_at_minimum(surface: Surface, path: Path) -> bool:
    """Whether a path ends near a minimum. If so, its last image is moved onto that minimum."""
    x = path.images[-1]
    try:
        np.linalg.cholesky(internal_hessian(surface.potential, x))
    except np.linalg.LinAlgError:
        return False
    path.energies[-1], _ = minimise(surface.potential.table, x, np.zeros(6 * len(x)), 1e-9, 200)
    return True


def descend(
    surface: Surface,
    x: Floats,
    direction: Floats | None = None,
    accuracy: float = ACCURACY,
    most_saddles: int = 11,
) -> Path | None:
    """The steepest-descent path from x to a minimum, or None if it reaches none.

    A stationary x is left along the frame vector `direction`. A curve that keeps a symmetry can
    end on another saddle. It is continued down one of that saddle's equivalent sides, past at most
    `most_saddles` of them.
    """
    path = Path(x[None], np.array([energy_of(surface.potential, x)]))
    table, mobility = surface.potential.table, 1 / surface.ambient_metric(len(x))
    for _ in range(most_saddles + 1):
        start = x if direction is None else displaced(x, FIRST_STEP * direction)
        images, energies = follow_gradient(table, start, mobility, accuracy)
        if not len(images):
            return None
        path = path.then(Path(images, energies))
        x = path.images[-1]
        if finish_at_minimum(surface, path):
            return path
        curvature, direction = softest_mode(surface, x)
        if curvature > -FLAT:
            return None
    return None


def foot_of(surface: Surface, x: Floats, direction: Floats | None = None) -> Point | None:
    """The minimum that `descend` reaches, centred and not yet verified, without the path to it."""
    potential, mobility = surface.potential, 1 / surface.ambient_metric(len(x))
    start = x if direction is None else displaced(x, FIRST_STEP * direction)
    images, _ = follow_gradient(potential.table, start, mobility, ACCURACY, None, _GENTLE_SLOPE)
    if len(images) and _is_in_basin(potential, end := images[-1]):
        energy, _ = minimise(potential.table, end, np.zeros(6 * len(x)), 1e-7, 200)
        return Point(energy, centred(end))
    path = descend(surface, x, direction)
    return Point(float(path.energies[-1]), centred(path.images[-1])) if path else None


def _is_in_basin(potential: Potential, x: Floats) -> bool:
    gradient = frame_components(x, energy_and_gradient(potential, x)[1])
    _, newton_step, not_convex = lapack.dposv(internal_hessian(potential, x), gradient)
    return not not_convex and np.abs(newton_step).max() < _NEARBY


def descend_both_sides(
    surface: Surface, saddle: Floats, accuracy: float = ACCURACY
) -> tuple[Path, Path] | None:
    """The two steepest-descent paths from a saddle, or None unless both reach minima."""
    _, mode = softest_mode(surface, saddle)
    first = descend(surface, saddle, mode, accuracy)
    second = first and descend(surface, saddle, -mode, accuracy)
    return (first, second) if first and second else None


@inner
def _chebyshev(w: float, stages: int, values: Floats) -> None:
    """Fill values[d, j] with the d-th derivative of T_j at w."""
    for d in range(3):
        values[d, 0] = 1.0 if d == 0 else 0.0
        values[d, 1] = w if d == 0 else 2.0 - d
        for j in range(2, stages + 1):
            lower = 2 * d * values[d - 1, j - 1] if d > 0 else 0.0
            values[d, j] = 2 * w * values[d, j - 1] - values[d, j - 2] + lower


@inner
def _weight(values: Floats, j: int) -> float:
    return float(values[2, max(j, 2)] / values[1, max(j, 2)] ** 2)


@inner
def _power_iteration(
    table: Floats, x: Floats, mobility: Floats, space: Floats, flat: Floats
) -> float:
    """Turn row 5 of the space towards the stiffest mode at x, and estimate its curvature.

    Row 3 must hold the gradient at x. `flat` is the same space, with each row flattened.
    """
    nudged, gradient, changed, mode = flat[0], flat[3], flat[4], flat[5]
    nudge = 1e-6 / math.sqrt(dot(mode, mode))
    for i in range(len(x)):
        nudged[i] = x[i] + nudge * mode[i]
    energy_gradient(table, space[0], space[4])
    for i in range(len(x)):
        mode[i] = 1e6 * mobility[i] * (changed[i] - gradient[i])
    return math.sqrt(dot(mode, mode))


@hot
def _integrate(
    table: Floats,
    mobility: Floats,
    accuracy: float,
    tolerance: float,
    projector: Floats,
    images: Floats,
    energies: Floats,
    space: Floats,
    chebyshev: Floats,
) -> int:
    """Integrate the flow; return the number of images, or 0 if they ran out or the step died."""
    size = len(mobility)
    flat, path = space.reshape(6, size), images.reshape(len(images), size)
    first_gradient, gradient = flat[3], flat[4]
    energies[0] = energy_gradient(table, images[0], space[3])
    count, step, steepest, bound, error = 1, 0.0, 0.0, 0.0, 0.0
    for i in range(size):
        flat[5, i] = (i * i * 0.618) % 1 - 0.5
    for attempt in range(2 * len(images)):
        start = path[count - 1]
        # The curvature changes slowly. If it has outgrown its estimate, a step is rejected.
        is_due = error > 1 or attempt % _STEPS_PER_ESTIMATE == 0
        for _ in range(int(is_due) if attempt else _FIRST_ITERATIONS):
            bound = _SAFETY * _power_iteration(table, start, mobility, space, flat)
        step = min(step if attempt else 0.1 / bound, 0.64 * _MOST_STAGES**2 / bound)
        if count == len(images) or not 0 < step < math.inf:
            break
        stages = max(2, 1 + int(math.sqrt(1 + 1.54 * step * bound)))
        w0 = 1 + 2 / (13 * stages**2)
        _chebyshev(w0, stages, chebyshev)
        w1 = chebyshev[1, stages] / chebyshev[2, stages]
        set_multiple(flat[0], 1.0, start)
        push = step * w1 * _weight(chebyshev, 1)
        for i in range(size):
            flat[1, i] = start[i] - push * mobility[i] * first_gradient[i]
        for j in range(2, stages + 1):
            new, last, before = flat[j % 3], flat[(j - 1) % 3], flat[(j - 2) % 3]
            energy_gradient(table, space[(j - 1) % 3], space[4])
            ratio = 2 * _weight(chebyshev, j) / _weight(chebyshev, j - 1)
            mu, nu = w0 * ratio, -_weight(chebyshev, j) / _weight(chebyshev, j - 2)
            push, lag = step * w1 * ratio, 1 - _weight(chebyshev, j - 1) * chebyshev[0, j - 1]
            for block in range(0, size, WIDE):
                i = min(block, size - WIDE)  # the last block overlaps the one before
                force = load_wide(gradient, i) - lag * load_wide(first_gradient, i)
                origin = load_wide(start, i)
                moved = mu * (load_wide(last, i) - origin) + nu * (load_wide(before, i) - origin)
                store(new, i, origin + moved - push * load_wide(mobility, i) * force)
        end = path[count]
        set_multiple(end, 1.0, flat[stages % 3])
        for i in range(len(projector)):
            end[i] = dot(projector[i], flat[stages % 3])
        renormalise(images[count])
        energies[count] = energy_gradient(table, images[count], space[4])
        for i in range(size):
            mean_velocity = -mobility[i] * (first_gradient[i] + gradient[i]) / 2
            flat[0, i] = 0.8 * (start[i] - end[i] + step * mean_velocity)
        error = largest(flat[0]) / accuracy
        step *= min(2.0, max(0.2, 0.8 / (error + 1e-30) ** (1 / 3))) if error == error else 0.2
        if error <= 1:
            count += 1
            set_multiple(first_gradient, 1.0, gradient)
            slope = largest(gradient)
            steepest = max(steepest, slope)
            # The gradient is small next to a saddle too, but there it is still growing.
            if slope < min(tolerance, steepest / 10) or slope < 1e-4 * _TOLERANCE:
                return count
    return 0


def follow_gradient(
    table: Floats,
    x: Floats,
    mobility: Floats,
    accuracy: float,
    projector: Floats | None = None,
    tolerance: float = _TOLERANCE,
) -> tuple[Floats, Floats]:
    """The images and energies of the flow from x to where it stops; none if it never does.

    `mobility` is the inverse metric, and `accuracy` the error allowed in one step. A
    `projector` (7B, 7B) is applied after each step. The flow stops where the slope has fallen
    to the `tolerance`.
    """
    images, energies = np.empty((_MOST_STEPS, *x.shape)), np.empty(_MOST_STEPS)
    images[0], space, chebyshev = x, np.empty((6, *x.shape)), np.empty((3, _MOST_STAGES + 1))
    projector = np.empty((0, 0)) if projector is None else projector
    flow = table, mobility, accuracy, tolerance, projector
    count = _integrate(*flow, images, energies, space, chebyshev)
    return images[:count], energies[:count]
