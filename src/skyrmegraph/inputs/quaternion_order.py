"""Whether a file's quaternions have their scalar first, as ours do, or last, as OVITO's do."""

import numpy as np

from skyrmegraph.model.arrays import Floats
from skyrmegraph.model.potential import RADII, Potential
from skyrmegraph.model.structure import distances, pair_invariants

AUTO, SCALAR_FIRST, SCALAR_LAST = "auto", "wxyz", "xyzw"
SPELLINGS = {
    SCALAR_FIRST: SCALAR_FIRST,
    "scalarfirst": SCALAR_FIRST,
    SCALAR_LAST: SCALAR_LAST,
    "scalarlast": SCALAR_LAST,
}

# In bond energies for each bond that holds a cluster together, of which there are B - 1.
_FAR_BETTER = 0.25


def scalar_moved_first(x: Floats) -> Floats:
    """From rows that end in x y z w."""
    return x[:, [0, 1, 2, 6, 3, 4, 5]]


def far_better_with_scalar_last(
    configurations: list[Floats], potential: Potential
) -> tuple[int, float, float] | None:
    """The configuration that gains most from the other order, and its energy in both.

    None unless it gains much, is bound in that order, and the file gains as a whole.
    """
    energies = np.array(
        [[_energy(potential, y) for y in (x, scalar_moved_first(x))] for x in configurations]
    )
    bonds = np.array([len(x) - 1 for x in configurations])
    gains = (energies[:, 0] - energies[:, 1]) / (bonds * potential.bond_energy)
    telling = np.where(energies[:, 1] < 0, gains, 0)
    best = int(telling.argmax())
    if telling[best] < _FAR_BETTER or gains.sum() <= 0:
        return None
    return best, energies[best, 0], energies[best, 1]


def _energy(potential: Potential, x: Floats) -> float:
    """With x scaled to the bond length, so that a rough sketch is judged by its orientations.

    Reading a file should not wait for the compiler, so this does without the kernel.
    """
    r, w, p = pair_invariants(x)
    r = r * potential.bond_length / np.median(np.sort(distances(x), axis=1)[:, 1])
    same, parallel, attractive = (np.interp(r, RADII, channel) for channel in potential.values.T)
    return float(np.sum(attractive + w**2 * (same - attractive) + p**2 * (parallel - attractive)))
