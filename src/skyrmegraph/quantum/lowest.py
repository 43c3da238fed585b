"""Which sectors hold the lowest levels, so that a list of these lacks none under its top.

Sectors are tried in the order of a lower bound on their energy, until it passes the list's top.
"""

import heapq
import itertools
import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Generic, TypeVar

import numpy as np

from skyrmegraph.model.arrays import Floats
from skyrmegraph.quantum.graph import Vertex
from skyrmegraph.quantum.region import Level, Region
from skyrmegraph.quantum.rigid import RigidState, Vibration, rigid_states
from skyrmegraph.quantum.spin import Sector, least_spin

AnyLevel = TypeVar("AnyLevel", RigidState, Level)

# A direction with less than this share of the largest inverse inertia is one that moves nothing.
_NULL = 1e-10
# Near a double root, a cubic's solution keeps only half of its digits.
_ROUNDING = 1e-7
# The values of t that `RotorBound` tries. Each of them gives a true bound.
_SPLITS = np.geomspace(1e-3, 1e3, 13)[:, None]


class RotorBound:
    """A lower bound on the levels of each sector, which rises with the isospin and with the spin.

    Let c be the largest canonical correlation between the two blocks of the inertia tensor. For any
    t > 0, that tensor is at most its isospin block times 1 + c t, beside its spin block times
    1 + c / t. No block is more than its largest moment, and a spherical top's levels are known.
    `floor` is the least energy without the rotor, which has any of the `inertias`.
    """

    def __init__(
        self, floor: float, inertias: Floats, hbar: float, coriolis: Floats | None = None
    ) -> None:
        isospace, space, mixed = inertias[:, :3, :3], inertias[:, 3:, 3:], inertias[:, :3, 3:]
        overlap = np.linalg.solve(isospace, mixed) @ np.linalg.solve(space, mixed.swapaxes(1, 2))
        correlation = np.sqrt(np.abs(_largest_eigenvalue(overlap)))
        self._floor = floor
        self._rotational_constants = [
            hbar**2 / (2 * _largest_eigenvalue(block) * (1 + correlation * split))
            for block, split in ((isospace, _SPLITS), (space, 1 / _SPLITS))
        ]
        # A vibration can carry this much of the isospin and of the spin, in place of the rotor.
        parts = (
            np.zeros((2, 1, 1)) if coriolis is None else coriolis.reshape(2, -1, len(coriolis[0]))
        )
        self._carried = np.linalg.norm(parts, 2, axis=(1, 2))

    def __call__(self, sector: Sector) -> float:
        lengths = np.sqrt([n * (n + 1) for n in (sector.isospin, sector.spin)])
        squares = np.maximum(lengths - self._carried, 0) ** 2
        energies = np.tensordot(squares, self._rotational_constants, 1)
        return self._floor + float(energies.max(axis=0).min())


def _largest_eigenvalue(matrices: Floats) -> Floats:
    """A close upper bound for 3 x 3 matrices with real eigenvalues, by Viete's formula."""
    mean = np.einsum("nii->n", matrices) / 3
    rest = matrices - mean[:, None, None] * np.eye(3)
    square = rest @ rest
    spread = np.sqrt(np.abs(np.einsum("nii->n", square)) / 6)
    cosine = np.einsum("nij,nji->n", square, rest) / np.maximum(6 * spread**3, 1e-300)
    largest = mean + 2 * spread * np.cos(np.arccos(np.clip(cosine, -1, 1)) / 3)
    return largest + _ROUNDING * spread


def _inertia_of(body: Vertex) -> Floats:
    return np.linalg.pinv(body.inverse_inertia[None], _NULL, hermitian=True)


def in_order(sectors: Iterable[Sector]) -> list[Sector]:
    """Sectors by isospin, then by spin, and with positive parity first."""
    return sorted(sectors, key=lambda sector: (sector.isospin, sector.spin, -(sector.parity or 0)))


class Ladder(Generic[AnyLevel]):
    """The levels of one body or one region, which are solved for sector by sector.

    `kept` has those that go into the tables. `solve` gives the lowest levels of a sector, and at
    least as many as it is asked for, which at first is `count`. A rigid body gives them all.
    """

    def __init__(
        self,
        baryons: int,
        solve: Callable[[Sector, int], list[AnyLevel]],
        bound: RotorBound,
        count: int = 0,
        parities: Sequence[int | None] = (None,),
    ) -> None:
        self._least, self._bound, self._parities = least_spin(baryons), bound, parities
        self._solve: Callable[[Sector, int], list[AnyLevel]] = solve
        self._count = count
        self._solved: dict[Sector, list[AnyLevel]] = {}
        self._may_have_more: set[Sector] = set()
        self.kept: set[Sector] = set()

    @property
    def sectors(self) -> list[Sector]:
        """The kept sectors, in the order of the tables."""
        return in_order(self.kept)

    @property
    def levels(self) -> list[AnyLevel]:
        """The levels of the kept sectors."""
        return [level for sector in self.sectors for level in self.of_sector(sector)]

    def keep(self, sectors: Iterable[Sector]) -> None:
        """Solve these sectors for the tables."""
        for sector in sectors:
            self.of_sector(sector)
            self.kept.add(sector)

    def of_sector(self, sector: Sector) -> list[AnyLevel]:
        """The known levels of a sector, which is solved when it is first asked for."""
        if sector not in self._solved:
            self._solve_for(sector, self._count)
        return self._solved[sector]

    def deepen(self, sector: Sector, count: int, top: float) -> None:
        """Solve for `count` levels of a sector, if it may have unknown ones under `top`."""
        known = self._solved[sector]
        if sector in self._may_have_more and len(known) < count and known[-1].energy < top:
            self._solve_for(sector, count)

    def ascending(self, least_isospin: float = 0) -> Iterator[tuple[float, Sector]]:
        """Every sector from this isospin up, without end, in the order of its lower bound."""
        waiting: list[tuple[float, float, float]] = []

        def offer(isospin: float, spin: float) -> None:
            heapq.heappush(waiting, (self._bound(Sector(isospin, spin)), isospin, spin))

        offer(max(least_isospin, self._least), self._least)
        while True:
            bound, isospin, spin = heapq.heappop(waiting)
            yield from ((bound, Sector(isospin, spin, parity)) for parity in self._parities)
            offer(isospin, spin + 1)
            if spin == self._least:
                offer(isospin + 1, spin)

    def complete_up_to(self) -> float:
        """An energy under which every level is among those kept."""
        top = next(bound for bound, sector in self.ascending() if sector not in self._solved)
        for sector, levels in self._solved.items():
            if levels and sector not in self.kept:
                top = min(top, levels[0].energy)
            elif sector in self._may_have_more:
                top = min(top, levels[-1].energy)
        return top

    def _solve_for(self, sector: Sector, count: int) -> None:
        self._solved[sector] = self._solve(sector, count)
        self._may_have_more.discard(sector)
        if 0 < count == len(self._solved[sector]):
            self._may_have_more.add(sector)


def body_ladder(
    baryons: int, body: Vertex, hbar: float, vibration: Vibration | None = None
) -> Ladder[RigidState]:
    """The ladder of a rigid body, whose energy includes the quantum of any `vibration`."""
    coriolis = vibration.coriolis if vibration else None
    bound = RotorBound(body.energy, _inertia_of(body), hbar, coriolis)
    return Ladder(baryons, lambda sector, _: rigid_states(body, sector, hbar, vibration), bound)


def region_ladder(
    baryons: int, region: Region, hbar: float, count: int, parities: Sequence[int | None]
) -> Ladder[Level]:
    """The ladder of a region, with `count` levels in each sector at first.

    By Kato's inequality, no state moves along the edges for less than one without spin or signs.
    """
    graph = region.graph
    inertias = [np.linalg.inv(edge.profile.inverse_inertias) for edge in graph.edges]
    inertias += [_inertia_of(graph.vertices[index]) for index in graph.lone_vertices()]
    bound = RotorBound(region.solver.spinless_level, np.concatenate(inertias), hbar)
    return Ladder(baryons, region.levels, bound, count, parities)


@dataclass(frozen=True)
class Listing:
    """A list of the `count` lowest levels from some isospin up."""

    count: int
    least_isospin: float = 0

    def complete(self, ladders: Sequence[Ladder[AnyLevel]]) -> None:
        """Make the ladders keep every level that belongs to this list of them all."""
        tried: list[tuple[Ladder[AnyLevel], Sector]] = []
        streams = (zip(x.ascending(self.least_isospin), itertools.repeat(x)) for x in ladders)
        top = math.inf
        for (bound, sector), ladder in heapq.merge(*streams, key=lambda entry: entry[0][0]):
            if bound > top:
                break
            if ladder.of_sector(sector):
                tried.append((ladder, sector))
                top = self._top(tried)
        for ladder, sector in tried:
            ladder.deepen(sector, self.count, top)
        top = self._top(tried)
        for ladder, sector in tried:
            if ladder.of_sector(sector)[0].energy <= top:
                ladder.keep([sector])

    def _top(self, tried: Iterable[tuple[Ladder[AnyLevel], Sector]]) -> float:
        """The energy of the last level of the list, or infinity while too few are known."""
        energies = sorted(x.energy for ladder, sector in tried for x in ladder.of_sector(sector))
        return energies[self.count - 1] if len(energies) >= self.count else math.inf
