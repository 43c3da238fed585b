"""Energy and its derivatives as ordinary functions of a configuration."""

import numpy as np

from skyrmegraph.model.arrays import Floats
from skyrmegraph.model.hessian import fill_hessian
from skyrmegraph.model.kernel import energy_gradient
from skyrmegraph.model.potential import Potential
from skyrmegraph.model.tangent import ZERO_MODES, advance, fill_zero_modes, to_frame


def energy_and_gradient(potential: Potential, x: Floats) -> tuple[float, Floats]:
    """The interaction energy of a configuration, and its gradient (B, 7)."""
    gradient = np.empty(x.shape)
    return energy_gradient(potential.table, np.ascontiguousarray(x), gradient), gradient


def energy_of(potential: Potential, x: Floats) -> float:
    """The interaction energy of a configuration."""
    return energy_and_gradient(potential, x)[0]


def hessian_of(potential: Potential, x: Floats) -> Floats:
    """The Hessian (6B, 6B) of the energy, in the frame components that `tangent` defines."""
    hessian = np.empty((6 * len(x), 6 * len(x)))
    fill_hessian(potential.table, x, hessian)
    return hessian


def zero_modes(x: Floats) -> Floats:
    """The zero modes of x as orthonormal rows (9, 6B): translations, isorotations and rotations."""
    modes = np.empty((ZERO_MODES, 6 * len(x)))
    fill_zero_modes(x, modes)
    return modes


def frame_components(x: Floats, vector: Floats) -> Floats:
    """The 6B components, a displacement and a turn for each particle, of a vector (B, 7) at x."""
    components = np.empty(6 * len(x))
    to_frame(x, vector, components)
    return components


def displaced(x: Floats, components: Floats) -> Floats:
    """The configuration x after a step with these 6B frame components."""
    result = np.empty(x.shape)
    advance(x, np.ascontiguousarray(components), 1.0, result)
    return result
