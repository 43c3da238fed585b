"""A quantum graph: vertices and edges with their symmetries, and how the edges are glued on."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import lru_cache

import numpy as np

from skyrmegraph.model.arrays import Floats
from skyrmegraph.model.operations import Operation
from skyrmegraph.model.quaternions import ONE, multiply
from skyrmegraph.quantum.profile import Profile
from skyrmegraph.quantum.spin import Matrix, Sector, representation


@dataclass(frozen=True, eq=False)
class SymmetryOperation:
    """An isorotation g and a rotation h, perhaps parity, and a Finkelstein-Rubinstein sign."""

    g: Floats = field(default_factory=ONE.copy)
    h: Floats = field(default_factory=ONE.copy)
    sign: int = 1
    mirror: bool = False

    @classmethod
    def of(cls, operation: Operation) -> "SymmetryOperation":
        """How a symmetry of particles acts on states: its perm-flip becomes a sign."""
        return cls(operation.g, operation.h, operation.sign, operation.mirror)

    def then(self, g: Floats, h: Floats) -> "SymmetryOperation":
        """This operation followed by the isorotation g and the rotation h."""
        return SymmetryOperation(multiply(g, self.g), multiply(h, self.h), self.sign, self.mirror)


IDENTITY = SymmetryOperation()


def allowed_states(
    group: Sequence[SymmetryOperation], sector: Sector, vibration: Floats | None = None
) -> Matrix:
    """The states, as orthonormal columns, that Finkelstein and Rubinstein (1968) allow a group.

    With one quantum of a `vibration`, the group's matrices on it are a further, faster factor.
    """
    if len(group) == 1 and vibration is None:
        return np.eye(sector.size)
    signs = np.array([a.sign * (sector.parity or 1) ** a.mirror for a in group])
    factors = signs[:, None, None] * (1 if vibration is None else vibration) / len(group)
    of_g, of_h = _wigner_matrices(tuple(group), sector.isospin, sector.spin)
    projector = sector.weighted_sum(factors, of_g, of_h).transpose(2, 0, 3, 1)
    weights, states = np.linalg.eigh(projector.reshape(2 * [sector.size * len(factors[0])]))
    return states[:, weights > 0.5]


@lru_cache(64)
def _wigner_matrices(
    group: tuple[SymmetryOperation, ...], isospin: float, spin: float
) -> tuple[Matrix, Matrix]:
    """Kept, since each parity, multiplet and estimate of an error asks for them again."""
    g, h = np.array([a.g for a in group]), np.array([a.h for a in group])
    return representation(isospin, g), representation(spin, h)


@dataclass(frozen=True, eq=False)
class Vertex:
    """A point where edges meet. With no edge it is a rigid body of this energy and inertia."""

    group: Sequence[SymmetryOperation] = (IDENTITY,)
    energy: float = 0.0
    inverse_inertia: Floats = field(default_factory=lambda: np.zeros((6, 6)))
    multipoles: Matrix | None = None


@dataclass(frozen=True, eq=False)
class End:
    """An edge's end, where the state is that of the vertex with this index under `operation`."""

    vertex: int
    operation: SymmetryOperation = IDENTITY


@dataclass(frozen=True, eq=False)
class Edge:
    """One edge for its whole class under the symmetries. `group` is its pointwise stabiliser."""

    profile: Profile
    start: End
    end: End
    group: Sequence[SymmetryOperation] = (IDENTITY,)


@dataclass(frozen=True, eq=False)
class QuantumGraph:
    """Vertices and edges, with any number of components, cycles, loops and parallel edges."""

    vertices: Sequence[Vertex]
    edges: Sequence[Edge]

    def lone_vertices(self) -> list[int]:
        """The indices of the vertices that no edge meets."""
        met = {end.vertex for edge in self.edges for end in (edge.start, edge.end)}
        return [index for index in range(len(self.vertices)) if index not in met]
