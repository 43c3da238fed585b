"""Fields to start from, made of the point model's particles."""

from functools import reduce

import numpy as np

from skyrmegraph.field.field import FREE, Field
from skyrmegraph.field.grid import Grid
from skyrmegraph.field.hedgehog import hedgehog
from skyrmegraph.field.theory import Theory
from skyrmegraph.model.arrays import Floats
from skyrmegraph.model.energy import displaced
from skyrmegraph.model.quaternions import rotation_matrix

# Keeps a node from lying exactly on a centre, where the direction is undefined.
OFF_CENTRE = 1e-9
_NUDGE = 1e-3


def from_particles(theory: Theory, grid: Grid, x: Floats) -> Field:
    """The field of hedgehogs at the particles (B, 7), added in stereographic coordinates."""
    terms = (_hedgehog_at(theory, grid, one) for one in x)
    return from_stereographic(theory, grid, reduce(np.add, terms))


def particle_motions(theory: Theory, grid: Grid, x: Floats) -> Floats:
    """The 6B directions (rows) in which `from_particles` changes as each particle moves or turns.

    They are changes of the values at the nodes, which stand in for those of the coefficients.
    """
    terms = [_hedgehog_at(theory, grid, one) for one in x]
    ratios = np.sum(terms, axis=0)
    values = _on_sphere(ratios)
    motions = np.zeros((len(x), 6, *grid.vector_shape), np.float32)
    for particle, term, own in zip(x, terms, motions, strict=True):
        for step, motion in zip(_NUDGE * np.eye(6), own, strict=True):
            moved = _hedgehog_at(theory, grid, displaced(particle[None], step)[0])
            change = (_on_sphere(ratios - term + moved) - values) / _NUDGE
            motion[...] = change.reshape(4, *grid.shape)[FREE]
    return motions.reshape(6 * len(x), -1)


def from_stereographic(theory: Theory, grid: Grid, ratios: Floats) -> Field:
    """The field with these values (3, nodes) of pi / (1 + sigma)."""
    return Field.through(theory, grid, _on_sphere(ratios).reshape(4, *grid.shape))


def _hedgehog_at(theory: Theory, grid: Grid, particle: Floats) -> Floats:
    """The values (3, nodes) of pi / (1 + sigma) for one particle alone."""
    offset = grid.nodes().reshape(3, -1) + OFF_CENTRE - particle[:3, None]
    r = np.sqrt(np.einsum("in,in->n", offset, offset))
    return rotation_matrix(particle[3:]).T @ offset * (np.tan(hedgehog(theory)(r) / 2) / r)


def _on_sphere(ratios: Floats) -> Floats:
    square = np.einsum("in,in->n", ratios, ratios)
    return np.vstack([1 - square, 2 * ratios]) / (1 + square)
