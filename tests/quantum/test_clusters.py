"""The solver on real paths, where symmetries and signs come from the coordinates."""

from functools import cache

import numpy as np
import pytest
from support import SURFACE, explored, saddle_of_seven

from skyrmegraph.model.constants import Constants
from skyrmegraph.model.operations import Operation
from skyrmegraph.model.quaternions import from_rotation_vector
from skyrmegraph.model.structure import mirrored
from skyrmegraph.model.symmetry import SAME_PLACE, is_chiral, operations_between, proper, symmetries
from skyrmegraph.network.landscape import Landscape
from skyrmegraph.quantum.graph import QuantumGraph
from skyrmegraph.quantum.pieces import GraphBuilder, Pieces
from skyrmegraph.quantum.region import Region, network_under
from skyrmegraph.quantum.solver import Solver
from skyrmegraph.quantum.spin import Sector, sectors
from skyrmegraph.search.descent import Path
from skyrmegraph.search.stationary import Point

CONSTANTS = Constants()
BUILDER = GraphBuilder(CONSTANTS, with_parity=False)
SECTORS = {5: [(0.5, 0.5), (0.5, 1.5)], 6: [(0, 0), (0, 1), (1, 1)]}
SADDLES = 14


def hands(x):
    return [x, mirrored(x)] if is_chiral(symmetries(x)) else [x]


@cache
def with_mirror_copies(baryons):
    """The lowest saddles' network, with each class of points and descents under G listed once."""
    ranked = explored(baryons)
    saddles = list(ranked.saddles)[:SADDLES]
    minima = [ranked.minima[place] for place in sorted({end for s in saddles for end in s.ends})]
    points = [
        Point(point.energy, x) for point in minima + saddles for x in hands(point.coordinates)
    ]
    paths = []
    for saddle in saddles:
        first, second = ranked.descents(saddle)
        top = first.images[0]
        leaving = [side.images[1] - top for side in (first, second)]
        swapped = any(np.vdot(k(leaving[0]), leaving[1]) > 0 for k in symmetries(top))
        for side in [first] if swapped else [first, second]:
            paths.append(side)
            image = mirrored(side.images)
            moves = proper(operations_between(side.images[0], image[0]))
            if not any(np.abs(move(side.images) - image).max() < SAME_PLACE for move in moves):
                paths.append(Path(image, side.energies))
    return points, paths


def levels_of(points, paths, baryons, count=5):
    def place(x):
        return next(
            i for i, point in enumerate(points) if proper(operations_between(point.coordinates, x))
        )

    edges = [
        BUILDER.edge(path, (place(path.images[0]), place(path.images[-1])), points)
        for path in paths
    ]
    solver = Solver(
        QuantumGraph([BUILDER.vertex(point) for point in points], edges), 5.0, CONSTANTS.hbar
    )
    return np.array(
        [
            [state.energy for state, _ in solver.solve(Sector(*sector), count)]
            for sector in SECTORS[baryons]
        ]
    )


@pytest.mark.parametrize("baryons", [5, 6])
def test_mirror_copies_equal_the_two_parities_together(baryons):
    region = Region(
        Pieces(explored(baryons), CONSTANTS, True), [], range(SADDLES), 5.0 / np.sqrt(CONSTANTS.M)
    )
    together = [
        sorted(
            level.energy
            for parity in (1, -1)
            for level in region.levels(Sector(*sector, parity), 5)
        )[:5]
        for sector in SECTORS[baryons]
    ]
    assert levels_of(*with_mirror_copies(baryons), baryons) == pytest.approx(
        np.array(together), abs=1e-7
    )


@pytest.mark.parametrize("baryons", [5, 6])
def test_levels_do_not_depend_on_how_edges_are_placed_or_directed(rng, baryons):
    points, paths = with_mirror_copies(baryons)
    moved = [Path(Operation.random(rng, baryons)(path.images), path.energies) for path in paths]
    moved = [path.reversed() if rng.random() < 0.5 else path for path in moved]
    turned = [
        Point(point.energy, Operation.random(rng, baryons)(point.coordinates)) for point in points
    ]
    assert levels_of(turned, moved, baryons) == pytest.approx(
        levels_of(points, paths, baryons), abs=1e-7
    )


def test_levels_do_not_change_when_edges_are_split():
    points, paths = with_mirror_copies(5)
    cuts, pieces = [], []
    for path in paths:
        i = int(np.searchsorted(-path.energies, -(path.energies[0] + path.energies[-1]) / 2))
        # A path and its mirror copy can share a stretch, and one cut for both would join them.
        shared = any(proper(operations_between(cut.coordinates, path.images[i])) for cut in cuts)
        if not shared and len(BUILDER.group(path.images[i])) == len(
            BUILDER.edge(path, (0, 1), [Point(0, x) for x in path.images[[0, -1]]]).group
        ):
            cuts.append(Point(path.energies[i], path.images[i]))
            pieces += [
                Path(path.images[part], path.energies[part])
                for part in (slice(i + 1), slice(i, None))
            ]
        else:
            pieces.append(path)
    assert len(cuts) > SADDLES
    # The two meshes differ, so the levels agree to the mesh error.
    assert levels_of(points + cuts, pieces, 5) == pytest.approx(
        levels_of(points, paths, 5), abs=1e-5
    )


def test_levels_do_not_change_when_an_edge_is_twisted_along_its_length(rng):
    def twisted(path):
        lengths, twist = SURFACE.arc_lengths(path.images), 0.4 * rng.normal(size=(2, 3))
        moves = [
            Operation(
                *from_rotation_vector(s / lengths[-1] * twist), False, np.arange(5), np.ones(5)
            )
            for s in lengths
        ]
        return Path(
            np.array([move(x) for move, x in zip(moves, path.images, strict=True)]), path.energies
        )

    points, paths = with_mirror_copies(5)
    plain = [len(BUILDER.group(path.images[len(path.images) // 3])) == 1 for path in paths]
    changed = [
        twisted(path) if no_symmetry else path
        for path, no_symmetry in zip(paths, plain, strict=True)
    ]
    assert any(plain)
    assert levels_of(points, changed, 5) == pytest.approx(levels_of(points, paths, 5), abs=1e-4)


def test_the_test_networks_have_loops_and_edges_with_symmetry():
    region = Region(Pieces(explored(5), CONSTANTS, True), [], range(SADDLES), 2.0)
    assert len(region.graph.edges) < 2 * SADDLES
    assert any(len(edge.group) > 1 for edge in region.graph.edges)


def test_no_level_is_under_the_isospin_bound_and_probabilities_add_up():
    ranked = explored(6)
    region = network_under(Pieces(ranked, CONSTANTS, True), ranked.saddles[10].energy, 2.0)
    for sector in sectors(6, 2, 2, (1, -1)):
        for level in region.levels(sector, 2):
            least = 2 * CONSTANTS.hbar**2 * sector.isospin * (sector.isospin + 1) / 6 / CONSTANTS.L
            assert level.energy >= ranked.minima[0].energy + least
            assert sum(level.near_minima.values()) == pytest.approx(1)
            assert sum(level.on_saddles.values()) + level.state.on_vertices.sum() == pytest.approx(
                1
            )


def test_the_density_along_a_path_integrates_to_its_probability():
    region = Region(Pieces(explored(5), CONSTANTS, False), [], range(SADDLES), 2.0)
    level = region.levels(Sector(0.5, 0.5), 1)[0]
    for saddle in range(SADDLES):
        fractions, density = region.density_along(saddle, level)
        assert np.trapezoid(density, fractions) == pytest.approx(level.on_saddles[saddle], rel=1e-3)


def edge_of_seven(constants, element_length):
    """The paper's graph of B = 7: the lowest direct saddle from 7a to 7b."""
    landscape = Landscape(SURFACE)
    saddle = landscape.add_saddle(saddle_of_seven())
    return Region(Pieces(landscape, constants, False), [], [saddle], element_length)


@pytest.mark.parametrize("hbar", [10, 3, 1])
def test_the_mesh_follows_the_wavelength_so_that_its_error_holds(hbar):
    usual, exact = (
        edge_of_seven(Constants(hbar=hbar), length).levels(Sector(0.5, 0.5), 4)
        for length in (2.0, 0.02)
    )
    for level, reference in zip(usual, exact, strict=True):
        assert 0.5 < (level.energy - reference.energy) / level.mesh_error < 2


def test_b7_levels_match_a_separate_calculation_and_converge():
    meshes = [edge_of_seven(CONSTANTS, length) for length in (2.0, 0.5, 0.1)]
    for spin, expected in zip(
        (0.5, 1.5, 2.5, 3.5), (6955.18, 6957.14, 6960.30, 6964.88), strict=True
    ):
        coarse, fine, finest = (region.levels(Sector(0.5, spin), 1)[0] for region in meshes)
        assert CONSTANTS.total_mev(7, coarse.energy) == pytest.approx(expected, abs=0.01)
        assert abs(fine.energy - finest.energy) < abs(coarse.energy - finest.energy) / 20
        assert coarse.mesh_error == pytest.approx(coarse.energy - finest.energy, rel=0.7)
