"""Naming minima, and choosing the vertices among them."""

import re
from collections.abc import Mapping

import numpy as np

from skyrmegraph.errors import UserError
from skyrmegraph.model import lattice
from skyrmegraph.model.arrays import Floats, Integers
from skyrmegraph.model.structure import same_bonds
from skyrmegraph.network.landscape import Landscape
from skyrmegraph.search.minima import relax
from skyrmegraph.settings.points import VertexSettings

_OUR_NAME = re.compile(r"\d+([a-z]|-s?\d+)")


def add_published(
    landscape: Landscape, sites: Mapping[str, Integers], rng: np.random.Generator
) -> list[str]:
    """Relax each published lattice cluster, and name the minimum if it has kept its bonds.

    Names thus follow structure under any potential. Returns the names that found no minimum.
    """
    bond_length, lost = landscape.surface.potential.bond_length, []
    for name, cluster in sites.items():
        start = lattice.configuration(cluster, bond_length)
        point = relax(landscape.surface, start, rng)
        kept = point and same_bonds(point.coordinates, start, bond_length)
        index = landscape.add_minimum(point) if point and kept else None
        if index is None:
            lost.append(name)
        else:
            landscape.minima[index].published_name = name
    return lost


def add_given(
    landscape: Landscape, structures: Mapping[str, Floats], rng: np.random.Generator
) -> dict[str, int]:
    """Relax a user's structures and return their indices. The first to reach a minimum names it."""
    indices = {}
    for name, start in structures.items():
        point = relax(landscape.surface, start, rng)
        index = landscape.add_minimum(point) if point else None
        if index is None:
            raise UserError(f"the structure {name!r} does not relax to one bound cluster")
        minimum = landscape.minima[index]
        minimum.given_name, indices[name] = minimum.given_name or name, index
    return indices


def choose_vertices(landscape: Landscape, settings: VertexSettings) -> list[int]:
    """The indices of the vertices, lowest first. `settings.choose` must not be "auto"."""
    minima = landscape.minima
    ranked = sorted(range(len(minima)), key=lambda index: minima[index].energy)
    if settings.choose == "window":
        ceiling = minima[ranked[0]].energy + settings.window
        return [index for index in ranked[: settings.most] if minima[index].energy <= ceiling]
    if settings.choose == "structures":
        return [index for index in ranked if minima[index].given_name]
    published = [index for index in ranked if minima[index].published_name]
    return published if settings.choose == "published" and published else ranked[: settings.count]


def minimum_names(ranked: Landscape) -> list[str]:
    """Each minimum's name: published, else the user's (unless like ours), else B and its rank."""
    names = []
    for rank, minimum in enumerate(ranked.minima, start=1):
        given = None if _OUR_NAME.fullmatch(minimum.given_name or "") else minimum.given_name
        names.append(minimum.published_name or given or f"{len(minimum.coordinates)}-{rank}")
    return names


def saddle_names(ranked: Landscape) -> list[str]:
    """Each saddle's name, from B and its rank in energy: 7-s1 is the lowest of B = 7."""
    return [f"{len(s.coordinates)}-s{rank}" for rank, s in enumerate(ranked.saddles, start=1)]
