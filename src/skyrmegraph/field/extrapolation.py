"""The energy, size and inertia that a stationary field would have with no grid and no box.

The working quadrature errs as spacing^4, and lowers E - B E1; the spline errs as spacing^6, and
raises it. Their sum turns round near the usual spacing, so no rule for one power holds. Gauss's
rule removes the first, and Richardson's then holds for the second.
"""

from dataclasses import dataclass

import numpy as np

from skyrmegraph.field import tolerances
from skyrmegraph.field.field import Field
from skyrmegraph.field.levels.multipoles import all_multipoles
from skyrmegraph.field.metric import averaged_inertia, inertia_tensor
from skyrmegraph.field.shape.density import radius
from skyrmegraph.field.space import FINER, Space
from skyrmegraph.model.arrays import Floats
from skyrmegraph.quantum.elements import OCTUPOLE
from skyrmegraph.quantum.graph import SymmetryOperation
from skyrmegraph.quantum.spin import Matrix, representation
from skyrmegraph.quantum.tensors import of_rank, turned

# The error of a radius, inertia or multipole, in units of its change on a finer grid or in a wider
# box. On hedgehogs, whose limits are known, it is about 1.7.
_SAFETY = 3
# The share of the correction for a massless tail that may itself be wrong.
_TAIL_DOUBT = 0.05


def extrapolated(space: Space, field: Field, finer: Field, baryons: int) -> tuple[float, float]:
    """E - B E1 at zero spacing and its error, from one point in a space and in its finer one."""
    first = space.gauss_interaction(field, baryons)
    second = space.finer().gauss_interaction(finer, baryons)
    correction = (second - first) / (FINER**-6 - 1)
    unresolved = tolerances.UNRESOLVED * baryons * space.single_energy
    return second + correction, abs(correction) + unresolved


@dataclass(frozen=True, eq=False)
class Body:
    """A field's radius, inertia and multipoles, as one row of `numbers` to be extrapolated."""

    numbers: Floats

    @classmethod
    def of(cls, field: Field) -> "Body":
        """The body of a field, as measured on its own grid."""
        multipoles = all_multipoles(field).view(float).ravel()
        inertia = inertia_tensor(field, np.float32)  # its rounding is far under the grid's error
        return cls(np.concatenate([[radius(field)], inertia.ravel(), multipoles]))

    def moved(self, operation: SymmetryOperation) -> "Body":
        """The body of the field's image under an operation."""
        g, h = operation.g, operation.h
        multipoles = turned(self.multipoles[None], g[None], h[None])[0]
        multipoles[1:] = np.tensordot(representation(1, g).conj(), multipoles[1:], 1)
        multipoles[:, of_rank(OCTUPOLE)] *= (-1) ** operation.mirror
        inertia = averaged_inertia(self.inertia, [operation])
        return Body(
            np.concatenate([[self.radius], inertia.ravel(), multipoles.view(float).ravel()])
        )

    @property
    def radius(self) -> float:
        """The root mean square radius of the baryon density."""
        return float(self.numbers[0])

    @property
    def inertia(self) -> Floats:
        """The inertia tensor (6, 6) about the centre of mass, isospace first."""
        return self.numbers[1:37].reshape(6, 6)

    @property
    def multipoles(self) -> Matrix:
        """The electromagnetic multipoles (4, 16, 8), as `quantum.elements` takes them."""
        return self.numbers[37:].view(complex).reshape(4, 16, 8)


def bodies(field: Field, finer: Field, wider: Field | None = None) -> list[Body]:
    """The best value of a field's body, and then that value moved by each source of error.

    `finer` is the same point at a finer spacing in a wider box, and `wider` in that box alone. A
    massless pion's tail beyond a wall at R holds an inertia proportional to 1 / R, which is added.
    """
    best, fine = Body.of(field).numbers, Body.of(finer).numbers
    if wider is None:
        return [Body(best), Body(best + _SAFETY * (fine - best))]
    wide = Body.of(wider).numbers
    of_spacing, of_box = _SAFETY * (fine - wide), _SAFETY * (wide - best)
    if not field.theory.m:
        near, far = (np.mean([axis.reach for axis in f.grid.axes]) for f in (field, wider))
        tail = (wide - best) / (1 - near / far)
        best, of_box = best + tail, _TAIL_DOUBT * tail
    return [Body(best), Body(best + of_spacing), Body(best + of_box)]
