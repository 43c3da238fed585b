"""A minimum's vibrations under the pion mass, as whole multiplets of its symmetry group."""

import dataclasses
import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import linalg

from skyrmegraph.field import tolerances
from skyrmegraph.field.energy import degree_of, momenta_of
from skyrmegraph.field.failure import FieldFailure
from skyrmegraph.field.field import Field
from skyrmegraph.field.levels.bound_modes import bound_modes
from skyrmegraph.field.levels.coriolis import averaged_coupling, centred_turns, coriolis_coupling
from skyrmegraph.field.metric import Frozen
from skyrmegraph.field.optimize.modes import (
    Modes,
    frequencies_of,
    lowest_modes,
)
from skyrmegraph.field.optimize.relax import quench_across
from skyrmegraph.field.shape.groups import product_table
from skyrmegraph.field.shape.lumps import bulk_of
from skyrmegraph.field.shape.symmetrising import action_on
from skyrmegraph.field.space import Space
from skyrmegraph.model.arrays import Floats
from skyrmegraph.model.irreps import PointGroup, irrep_name
from skyrmegraph.model.quaternions import rotation_matrix
from skyrmegraph.quantum.graph import SymmetryOperation

# The share of a mode's image under a symmetry that may lie outside the modes that are kept.
# Four modes of a multiplet of five leak a fifth.
_LEAK = 0.1
_DEGENERATE = 1e-7
# A node with less than this share of the fullest node's bulk adds nothing to a minimum's shape.
_EMPTY = 1e-6
# On a grid this much coarser, an error that falls as spacing^3 or faster has at least doubled.
_COARSER = 1.26


@dataclass(frozen=True, eq=False)
class Multiplet:
    """Degenerate `modes`, which no table keeps, and the group's `matrices` (elements, d, d).

    `coriolis` (6, d, d) is its coupling to isorotations and rotations, and `barrier` the lowest
    that is known along it.
    """

    frequency: float
    irrep: str
    matrices: Floats
    coriolis: Floats | None = None
    barrier: float | None = None
    frequency_error: float = math.nan
    modes: Floats = dataclasses.field(default_factory=lambda: np.empty((0, 0)))

    @property
    def degeneracy(self) -> int:
        """The number of modes in the multiplet."""
        return int(self.matrices.shape[-1])

    def is_above_barrier(self, hbar: float) -> bool | None:
        """Whether one quantum is more than the barrier along it; None if no barrier is known."""
        return None if self.barrier is None else hbar * self.frequency > self.barrier


def multiplets(
    space: Space,
    field: Field,
    group: Sequence[SymmetryOperation],
    most: int,
    rng: np.random.Generator,
    modes: Modes | None = None,
) -> list[Multiplet]:
    """The multiplets under the pion mass, ascending, up to the one that holds mode number `most`.

    The grid splits a multiplet and mixes close ones. Averaging over the group undoes both.
    `modes` are those of `bound_modes`, if they are known.
    """
    if not (most and field.theory.m):
        return []
    modes = modes or bound_modes(space, field, most, rng, group)
    matrices, leaks = action_on(field, group, modes.vectors, rng)
    count = next(n for n in range(len(leaks), -1, -1) if _is_closed(matrices, leaks, n))
    if not count:
        return []
    matrices = _made_exact(matrices[:, :count, :count], group)
    hessian = np.mean(matrices * modes.curvatures[:count] @ np.swapaxes(matrices, 1, 2), axis=0)
    curvatures, mixtures = linalg.eigh(hessian)
    firsts = np.flatnonzero(np.diff(curvatures, prepend=-np.inf) > _DEGENERATE)
    listed, centred, in_space = [], centred_turns(field), _point_group(field, group)
    for first, basis in zip(firsts, np.split(mixtures, firsts[1:], axis=1), strict=True):
        if first < most and 0 < curvatures[first] < field.theory.m**2:
            own = basis.T @ matrices @ basis
            name = irrep_name(in_space, np.trace(own, axis1=1, axis2=2))
            vectors = basis.T.astype(np.float32) @ modes.vectors[:count]
            coupling = averaged_coupling(coriolis_coupling(field, centred, vectors), group, own)
            frequency = float(curvatures[first] ** 0.5)
            listed.append(Multiplet(frequency, name, own, coupling, modes=vectors))
    try:
        return _with_errors(space.coarser(_COARSER), field, listed)
    except FieldFailure:  # the coarser grid loses this minimum, so the errors stay unknown
        return listed


def _point_group(field: Field, group: Sequence[SymmetryOperation]) -> PointGroup:
    nodes, _, bulk = bulk_of(field)
    turns = np.array([(-1) ** a.mirror * rotation_matrix(a.h) for a in group])
    inside = bulk > _EMPTY * bulk.max()
    return PointGroup(turns, nodes[:, inside] - (nodes @ bulk)[:, None], bulk[inside])


def _with_errors(coarser: Space, field: Field, listed: list[Multiplet]) -> list[Multiplet]:
    """Add each frequency's error: its change on a coarser grid, plus the eigensolver's."""
    if not listed:
        return []
    centre, grid = coarser.placing(field)
    there = field.on(grid, centre)
    guesses = [field.carry(multiplet.modes, there, centre) for multiplet in listed]
    # The coarser grid's ripples could push a soft minimum off its symmetry, and into another basin.
    pairs = zip(listed, guesses, strict=True)
    held = [mode for one, modes in pairs if not np.allclose(one.matrices, 1) for mode in modes]
    frozen = Frozen.roughly(there, *held)
    there = quench_across(there, round(degree_of(field)), frozen, tolerances.NEARLY_AT_REST)
    guesses = [there.tangents(modes) for modes in guesses]
    block = np.vstack(guesses)
    modes = lowest_modes(there, len(block), Frozen.symmetries(there), block, tolerances.LISTED_MODE)
    momenta = momenta_of(there, modes.vectors)

    def error(frequency: float, vectors: Floats) -> float:
        shares = (vectors @ momenta.T) ** 2
        squares = shares @ modes.curvatures / shares.sum(axis=1)
        change = np.abs(frequencies_of(squares) - frequency).max()
        return float(change + tolerances.LISTED_MODE * frequency / 2)

    return [
        dataclasses.replace(multiplet, frequency_error=error(multiplet.frequency, vectors))
        for multiplet, vectors in zip(listed, guesses, strict=True)
    ]


def _is_closed(matrices: Floats, leaks: Floats, count: int) -> bool:
    outside = (matrices[:, count:, :count] ** 2).sum(axis=1).mean(axis=0)
    if (outside + leaks[:count]).max(initial=0) >= _LEAK:
        return False
    # A fit can hide a missing mode, but then some element shrinks a mixture of the others.
    return not count or np.linalg.svd(matrices[:, :count, :count])[1].min() > 1 - 2 * _LEAK


def _made_exact(matrices: Floats, group: Sequence[SymmetryOperation]) -> Floats:
    """Make the matrices a representation: D(a) <- mean of D(a b) D(b)^-1 squares their error."""
    table = product_table(group)
    for _ in range(5):
        left, _, right = np.linalg.svd(matrices)
        orthogonal = left @ right
        sums = [np.tensordot(orthogonal[row], orthogonal, ((0, 2), (0, 2))) for row in table]
        matrices = np.array(sums) / len(table)
    return matrices
