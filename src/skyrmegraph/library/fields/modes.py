"""The normal modes of a minimum or saddle, as fields."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from skyrmegraph.field.failure import require_degree
from skyrmegraph.field.optimize.modes import Modes, frequencies_of
from skyrmegraph.inputs import arguments
from skyrmegraph.library.fields.skyrme_field import SkyrmeField
from skyrmegraph.model.arrays import Floats
from skyrmegraph.model.structure import real_array


@dataclass(frozen=True, eq=False, repr=False)
class FieldModes:
    """The lowest normal modes of a `field`, which are orthonormal in the kinetic metric.

    With the amplitudes Q, the kinetic energy is the sum of (dQ/dt)^2 / 2, and the potential energy
    rises by the sum of omega^2 Q^2 / 2.
    """

    field: SkyrmeField
    _modes: Modes

    def __repr__(self) -> str:
        low, high = self.frequencies[[0, -1]]
        return f"<{len(self)} modes of B = {self.field.baryons}, from {low:.3f} to {high:.3f}>"

    def __len__(self) -> int:
        return len(self._modes.curvatures)

    @property
    def frequencies(self) -> Floats:
        """Each mode's omega, ascending. That of an unstable mode is given as a negative one."""
        return frequencies_of(self._modes.curvatures)

    def at(self, points: ArrayLike) -> Floats:
        """The derivatives (modes, ..., 4) of the field by each Q, at points (..., 3)."""
        x = self.field._inside(points)
        field = self.field._field
        changes = field.changes_at(field.at_all_nodes(self._modes.vectors), x.reshape(-1, 3).T)
        return changes.swapaxes(1, 2).reshape(len(self), *x.shape[:-1], 4)

    def displaced(self, amplitudes: ArrayLike) -> SkyrmeField:
        """The field with these amplitudes Q of the first modes, and none of the later ones."""
        q = np.atleast_1d(real_array(amplitudes, "the amplitudes"))
        if q.ndim != 1 or not 0 < len(q) <= len(self):
            raise arguments.wrong(f"expected 1 to {len(self)} amplitudes", amplitudes)
        moved = self.field._field.moved(q @ self._modes.vectors[: len(q)])
        require_degree(moved, self.field.baryons)
        return SkyrmeField(moved, self.field._setting, self.field.baryons)
