"""Minima of particles: the one next to a configuration, and searches for many.

The searches quench lattice clusters and random starts, and hop between basins (Wales and Doye,
1997).
"""

from collections.abc import Callable, Iterator

import numpy as np

from skyrmegraph.model import lattice
from skyrmegraph.model.arrays import Floats
from skyrmegraph.model.energy import displaced
from skyrmegraph.model.potential import Potential
from skyrmegraph.model.quaternions import (
    from_rotation_vector,
    multiply,
    normalised,
    random_quaternions,
    rotation_matrix,
)
from skyrmegraph.model.structure import BONDED, centred, distances, is_one_cluster
from skyrmegraph.search.descent import descend
from skyrmegraph.search.lbfgs import minimise
from skyrmegraph.search.stationary import Point, verified
from skyrmegraph.search.surface import Surface

# Enough to recognise a known minimum; a new one is then converged by Newton's method.
_TOLERANCE = 1e-7
_NEARLY_AT_REST = 2e-4  # a force, in bond energies
_MOST_STEPS = 3000
_OFF_A_SADDLE = 1e-3

# Walks are short and differ in temperature (in bond energies): cold ones find the lowest
# minima, and warm ones the many above them.
_HOPS_PER_WALK = 100
_TEMPERATURES = (0.15, 1.2)


def kicked(x: Floats, rng: np.random.Generator, size: float = 0.01) -> Floats:
    """A small random displacement of x, since a symmetric start can relax onto a saddle."""
    return displaced(x, rng.normal(scale=size, size=6 * len(x)))


def quench(potential: Potential, x: Floats) -> Point | None:
    """Minimise from x by L-BFGS, to a centred but unverified minimum.

    None if it does not converge, or if it comes nearly to rest in fragments. Those would drift
    for thousands of steps, and seldom meet.
    """
    x, free = x.copy(), np.zeros(6 * len(x))
    minimise(potential.table, x, free, _NEARLY_AT_REST * potential.bond_energy, _MOST_STEPS)
    if not is_one_cluster(x, potential.bond_length):
        return None
    energy, residual = minimise(potential.table, x, free, _TOLERANCE, _MOST_STEPS)
    return Point(energy, centred(x)) if residual <= _TOLERANCE else None


def relax(surface: Surface, x: Floats, rng: np.random.Generator) -> Point | None:
    """The verified minimum of the basin that x is in, or None if there is none.

    A kick can change the basin, so a start gets one only if its descent stalls on a saddle, as that
    of a symmetric start can.
    """
    descent = descend(surface, x, most_saddles=0) or descend(surface, kicked(x, rng, _OFF_A_SADDLE))
    return verified(surface.potential, descent.images[-1], index=0) if descent else None


def lattice_quenches(
    potential: Potential, baryons: int, count: int, rng: np.random.Generator
) -> Iterator[Point | None]:
    """Quench each of the most compact lattice clusters; yield its minimum, or None on failure."""
    for sites in lattice.compact_clusters(baryons, count) if count else []:
        yield quench(potential, kicked(lattice.configuration(sites, potential.bond_length), rng))


def random_quenches(
    potential: Potential, baryons: int, count: int, rng: np.random.Generator
) -> Iterator[Point | None]:
    """Quench `count` random clouds of particles; yield each minimum, or None on failure."""
    for _ in range(count):
        spread = potential.bond_length * baryons ** (1 / 3) * rng.uniform(0.2, 0.4)
        cloud = rng.normal(scale=spread, size=(baryons, 3))
        yield quench(potential, np.hstack([cloud, random_quaternions(rng, baryons)]))


def hopping_quenches(
    potential: Potential, choose_start: Callable[[], Point], count: int, rng: np.random.Generator
) -> Iterator[Point | None]:
    """Basin hopping: yield the minimum of each hop, on Metropolis walks from chosen minima."""
    for first_hop in range(0, count, _HOPS_PER_WALK):
        here = choose_start()
        temperature = potential.bond_energy * rng.uniform(*_TEMPERATURES)
        for _ in range(min(_HOPS_PER_WALK, count - first_hop)):
            move = _MOVES[rng.integers(len(_MOVES))]
            there = quench(potential, move(here.coordinates, potential.bond_length, rng))
            yield there
            if there and there.energy - here.energy < temperature * rng.exponential():
                here = there


def _displace_all(x: Floats, bond_length: float, rng: np.random.Generator) -> Floats:
    return kicked(x, rng, size=bond_length * rng.uniform(0.05, 0.2))


def _move_one(x: Floats, bond_length: float, rng: np.random.Generator) -> Floats:
    """Lift a particle, more often a loosely held one, and set it down elsewhere on the surface."""
    neighbours = (distances(x) < BONDED * bond_length).sum(axis=1)
    mover = np.argmin(neighbours + 2 * rng.gumbel(size=len(x)))
    rest = np.delete(x, mover, axis=0)
    outward = normalised(rng.normal(size=3))
    heights = rest[:, :3] @ outward
    clearance = bond_length**2 - (rest[:, :3] ** 2).sum(axis=1) + heights**2
    reach = np.where(clearance > 0, heights + np.sqrt(np.abs(clearance)), 0.0).max()
    return np.vstack([rest, np.concatenate([reach * outward, random_quaternions(rng)])])


def _twist(x: Floats, bond_length: float, rng: np.random.Generator) -> Floats:
    """Turn the part beyond a plane about the plane's normal, which leads off the lattice."""
    normal = normalised(rng.normal(size=3))
    part = np.argsort(x[:, :3] @ normal)[rng.integers(1, len(x)) :]
    turn = from_rotation_vector(normal * rng.uniform(0, 2 * np.pi))
    x = x.copy()
    x[part, :3] = x[part, :3] @ rotation_matrix(turn).T + 0.2 * bond_length * normal
    x[part, 3:] = multiply(turn if rng.random() < 0.5 else random_quaternions(rng), x[part, 3:])
    return x


_MOVES = (_displace_all, _move_one, _twist)
