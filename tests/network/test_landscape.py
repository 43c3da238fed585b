from dataclasses import replace

import numpy as np
import pytest
from support import POTENTIAL, SURFACE, explored, minimum, random_configuration

from skyrmegraph import published
from skyrmegraph.model.operations import Operation
from skyrmegraph.model.potential import Potential
from skyrmegraph.model.structure import centred
from skyrmegraph.model.symmetry import proper, symmetries
from skyrmegraph.network.catalogue import Catalogue
from skyrmegraph.network.explore import Effort, find_minima
from skyrmegraph.network.intermediates import END_POINT, VERTEX, PairExaminer
from skyrmegraph.network.landscape import Landscape
from skyrmegraph.network.vertices import add_given, add_published, choose_vertices, minimum_names
from skyrmegraph.search.align import search_labellings
from skyrmegraph.search.band import relax_band, straight_band
from skyrmegraph.search.stationary import Point
from skyrmegraph.search.surface import Surface
from skyrmegraph.settings.points import BandSettings, LabellingSettings, VertexSettings


def test_a_point_is_found_under_any_symmetry_but_not_by_energy_alone(rng):
    catalogue = Catalogue()
    points = [Point(-1.0, centred(random_configuration(rng, 6))) for _ in range(5)]
    for place, point in enumerate(points):
        assert catalogue.find(point) is None
        assert catalogue.append(point) == place
    for place, point in enumerate(points):
        moved = Operation.random(rng, 6, mirror=place % 2)(point.coordinates)
        assert catalogue.find(Point(-1.0 + 7e-7, moved)) == place


@pytest.mark.parametrize(("baryons", "at_least"), [(4, 3), (5, 4), (6, 20), (7, 57)])
def test_discovery_from_nothing(rng, baryons, at_least):
    landscape = Landscape(SURFACE)
    list(find_minima(landscape, baryons, Effort(1000, 1000, 500), rng))
    assert len(landscape.minima) >= at_least
    assert all(
        landscape.minima.find(minimum(name)) is not None for name in published.sites(baryons)
    )
    assert (
        sum(found.hits for found in landscape.minima)
        == landscape.tally["quenches"] - landscape.tally["failed_quenches"]
    )


def test_loops_and_parallel_saddles_are_kept():
    ends = [saddle.ends for saddle in explored(5).saddles]
    assert any(first == second for first, second in ends)
    assert len(set(ends)) < len(ends)


def test_absorbing_a_copy_adds_counts_and_no_points():
    original = explored(5)
    merged = original.sorted_by_energy()
    merged.absorb(
        original.subset(list(range(len(original.minima)))[::-1], list(range(len(original.saddles))))
    )
    assert [s.ends for s in merged.saddles] == [s.ends for s in original.saddles]
    assert [s.hits for s in merged.saddles] == [2 * s.hits for s in original.saddles]
    assert [m.hits for m in merged.minima] == [2 * m.hits for m in original.minima]


def test_bands_report_intermediates_and_restart_from_relabelled_ends(rng):
    landscape = Landscape(SURFACE)
    a, b, c = (landscape.add_minimum(minimum(name)) for name in ("6a", "6b", "6c"))
    source, target, settings = minimum("6a").coordinates, minimum("6b").coordinates, BandSettings()
    examiner = PairExaminer(landscape, (a, b), [a, b, c], settings, rng)
    bands = [
        relax_band(SURFACE, straight_band(source, found.coordinates, 21, rng), settings)
        for found in search_labellings(SURFACE, source, target, LabellingSettings(keep=40), rng)
    ]
    assert not next(examiner.examine(replace(bands[0], status="out_of_steps"))).saddles
    assert not landscape.saddles
    families = [list(examiner.examine(band)) for band in bands]
    assert any(VERTEX in family[0].intermediates for family in families)
    assert len(landscape.minima) > 3
    restarted = [family for family in families if len(family) > 1]
    assert restarted
    for first, second, *_ in restarted:
        assert END_POINT in first.intermediates
        assert second.band.energies[[0, -1]] == pytest.approx(first.band.energies[[0, -1]])


def test_choosing_vertices():
    ranked = explored(7)
    energies = np.array([found.energy for found in ranked.minima])
    names = minimum_names(ranked)
    assert [
        names[place] for place in choose_vertices(ranked, VertexSettings(choose="published"))
    ] == [
        "7a",
        "7b",
    ]
    assert [
        names[place] for place in choose_vertices(ranked, VertexSettings(choose="lowest", count=3))
    ] == ["7a", "7b", "7-3"]
    within = np.flatnonzero(energies <= energies[0] + 0.45).tolist()
    assert choose_vertices(ranked, VertexSettings(choose="window", window=0.45)) == within
    assert choose_vertices(ranked, VertexSettings(choose="window", window=9, most=5)) == [
        0,
        1,
        2,
        3,
        4,
    ]


def test_a_users_name_never_shadows_one_of_ours(rng):
    ranked = explored(6).sorted_by_energy()
    shapes = [found.coordinates for found in ranked.minima]
    add_given(ranked, {"octahedron": shapes[0], "6-9": shapes[4], "boat": shapes[5]}, rng)
    assert minimum_names(ranked)[:6] == ["6a", "6b", "6c", "6-4", "6-5", "boat"]
    assert choose_vertices(ranked, VertexSettings(choose="structures")) == [0, 4, 5]


def test_published_names_follow_structure_when_energies_change_order(rng):
    repulsive = Potential(POTENTIAL.values * [2.5, 1, 1, 1], POTENTIAL.slopes * [2.5, 1, 1, 1])
    landscape = Landscape(Surface(repulsive))
    assert add_published(landscape, published.sites(6), rng) == ["6c"]
    ranked = landscape.sorted_by_energy()
    assert minimum_names(ranked) == ["6b", "6a"]
    assert len(proper(symmetries(ranked.minima[1].coordinates))) == 24
