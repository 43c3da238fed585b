"""Given the point model's metric along its own descents, the fields' graph has its levels.

That tests the legs, their symmetries, the gluing and the signs, apart from any grid.
"""

from collections import defaultdict
from dataclasses import replace
from functools import cache
from types import SimpleNamespace

import numpy as np
import pytest
from support import SURFACE, explored

from skyrmegraph.field.explore.catalogue import Catalogue
from skyrmegraph.field.explore.stationary_point import StationaryPoint
from skyrmegraph.field.explore.transition_states import DescentPath, TransitionState
from skyrmegraph.field.extrapolation import Body
from skyrmegraph.field.levels.graph import FieldPieces, level_error, points_of, spread_level_error
from skyrmegraph.field.levels.zero_point import half_length
from skyrmegraph.field.paths import segments
from skyrmegraph.field.paths.steepest_descent import Stage
from skyrmegraph.field.shape.particles import ParticleShape, followed
from skyrmegraph.field.theory import LIGHTLY_BOUND
from skyrmegraph.model.constants import Constants
from skyrmegraph.model.operations import Operation
from skyrmegraph.model.quaternions import from_rotation_vector, normalised
from skyrmegraph.model.structure import centred
from skyrmegraph.model.symmetry import symmetries
from skyrmegraph.network.catalogue import Minimum
from skyrmegraph.quantum.graph import SymmetryOperation
from skyrmegraph.quantum.inertia import inertia_tensor, momentum, squared_speed
from skyrmegraph.quantum.pieces import Pieces
from skyrmegraph.quantum.profile import path_profile
from skyrmegraph.quantum.region import Region
from skyrmegraph.quantum.spin import Sector, sectors
from skyrmegraph.quantum.symmetric_descent import DescentTracer
from skyrmegraph.search.descent import descend_both_sides

CONSTANTS = Constants()


def stand_in(x):
    return SimpleNamespace(theory=LIGHTLY_BOUND, grid=SimpleNamespace(spacing=0.4), x=x)


def point_measures(images, distances):
    x = np.array([image.x for image in images])
    velocity = np.gradient(x, distances, axis=0, edge_order=2)
    kinetic = np.empty((len(x), 7, 7))
    kinetic[:, :6, :6] = inertia_tensor(x, CONSTANTS)
    kinetic[:, 6, :6] = kinetic[:, :6, 6] = momentum(x, velocity, CONSTANTS)
    kinetic[:, 6, 6] = squared_speed(velocity, CONSTANTS)
    charges, shells = np.ones((len(x), 1 + 81 * 16)), np.ones((len(x), 81))
    return kinetic, np.zeros((len(x), 1, 16, 8), complex), charges, shells


@pytest.fixture(autouse=True)
def _point_metric(monkeypatch):
    monkeypatch.setattr(segments, "measured_along", point_measures)


def found(x, energy):
    body = Body(np.concatenate([[1], inertia_tensor(x, CONSTANTS).ravel(), np.zeros(1024)]))
    return StationaryPoint(
        stand_in(x), energy, energy, energy, 0, 0, len(x), 0, np.ones(2), [body], x
    )


def segment_along(path, spin=0.0):
    """Evenly sampled, and turning as it goes, so that the connection is far from zero."""
    lengths = 93**0.5 * SURFACE.arc_lengths(path.images)
    distances, baryons = np.linspace(0, lengths[-1], 150), path.images.shape[1]
    columns = centred(path.images).reshape(len(lengths), -1).T
    x = np.array([np.interp(distances, lengths, c) for c in columns]).T.reshape(150, -1, 7)
    x[..., 3:] = normalised(x[..., 3:])
    group = symmetries(x[0])
    kept = [k for k in group if np.abs(k(x) - x).max() < 0.01]
    for i, distance in enumerate(distances):
        g, h = from_rotation_vector(spin * distance + np.zeros((2, 3)))
        x[i] = Operation(g, h, False, np.arange(baryons), np.ones(baryons))(x[i])
    groups = ([SymmetryOperation.of(k) for k in some] for some in (group, kept))
    stage = Stage(list(map(stand_in, x)), *groups)
    return segments.segment_of(stage, distances, np.interp(distances, lengths, path.energies), x)


def way_down(tracer, descent, spin=0.0):
    """The segments of one of the point model's symmetric descents, and of one way on from there."""
    first = segment_along(descent.path, spin)
    if isinstance(descent.foot, Minimum):
        return [first]
    foot = replace(descent.foot, coordinates=first.coordinates[-1])
    second, *rest = way_down(tracer, tracer.descents(foot, with_parity=True)[0])
    onward = [replace(second, top=stand_in(foot.coordinates)), *rest]
    return [first, *(replace(s, distances=s.distances + first.distances[-1]) for s in onward)]


def transition(saddle, rng, turning):
    baryons = len(saddle.coordinates)
    top = replace(saddle, coordinates=Operation.random(rng, baryons)(saddle.coordinates))
    tracer = DescentTracer(explored(baryons))
    traced = tracer.descents(top, with_parity=False)
    ways = [way_down(tracer, d, turning * rng.normal(size=(2, 3))) for d in (traced[0], traced[-1])]
    paths = (DescentPath(w, found(w[-1].coordinates[-1], w[-1].energies[-1]), []) for w in ways)
    return TransitionState(found(top.coordinates, saddle.energy), tuple(paths))


def check_the_levels(baryons, places, transitions, with_parity=True):
    fields = Catalogue.of(transitions).landscape
    ours = Region(FieldPieces(fields, CONSTANTS, with_parity), [], range(len(places)), 1.0)
    theirs = Region(Pieces(explored(baryons), CONSTANTS, with_parity), [], places, 1.0)
    assert len(ours.graph.edges) == len(theirs.graph.edges)
    for sector in sectors(baryons, 1, 1.5, (1, -1) if with_parity else (None,)):
        found, wanted = ([x.energy for x in each.levels(sector, 2)] for each in (ours, theirs))
        assert found == pytest.approx(wanted, rel=2e-3, abs=3e-3)


@pytest.mark.parametrize("baryons", [4, 5])
def test_levels_agree_with_the_point_models_own(baryons):
    saddles, rng = explored(baryons).saddles[:6], np.random.default_rng(baryons)
    orders = [len(symmetries(saddle.coordinates)) for saddle in saddles]
    assert len(saddles) >= len({end for saddle in saddles for end in saddle.ends}), "no cycle"
    assert max(orders) > 1
    turnings = (0.03 * (order == 1) for order in orders)
    check_the_levels(baryons, range(6), [*map(transition, saddles, [rng] * 6, turnings)])


@cache
def saddles_that_share_a_second():
    """The lowest two saddles of B = 5 that descend to one other saddle, and that one."""
    saddles, pieces = list(explored(5).saddles), Pieces(explored(5), CONSTANTS, True)
    reaching = defaultdict(list)
    for index, saddle in enumerate(saddles):
        for foot in {descent.foot for descent in pieces.descents(saddle)} & set(saddles):
            reaching[foot].append(index)
            if len(reaching[foot]) == 2:
                return *reaching[foot], saddles.index(foot)
    raise AssertionError("no two saddles descend to the same one")


@pytest.mark.parametrize("with_parity", [True, False])
@pytest.mark.parametrize("listed", [True, False])
def test_a_second_saddle_is_one_vertex_for_all_that_reach_it(listed, with_parity):
    points, rng = explored(5), np.random.default_rng(0)
    *above, second = saddles_that_share_a_second()
    places = [*above, second] if listed else above
    transitions = [transition(points.saddles[i], rng, 0) for i in places]
    check_the_levels(5, places, transitions, with_parity)


def test_a_levels_error_covers_a_wrong_length_of_its_edges():
    rng = np.random.default_rng(0)
    transitions = [transition(saddle, rng, 0) for saddle in explored(5).saddles[:3]]

    def levels(change):
        def descents(each):
            return [replace(d, segments=list(map(change, d.segments))) for d in each.descents]

        every = [replace(transitions[0], descents=descents(transitions[0])), *transitions[1:]]
        region = Region(
            FieldPieces(Catalogue.of(every).landscape, CONSTANTS, True), [], range(3), 1
        )
        return region.levels(Sector(0.5, 0.5, 1), 3)

    exact = levels(lambda segment: segment)
    unsure = levels(lambda s: replace(s, length_error=0.01 * s.profile[0].lengths.sum()))
    longer = levels(lambda segment: replace(segment, distances=1.01 * segment.distances))
    for level, doubted, moved in zip(exact, unsure, longer, strict=True):
        error = doubted.length_error - level.length_error
        assert 0.2 * error < abs(moved.energy - level.energy) < 1.05 * error


def test_a_levels_error_covers_a_wrong_inertia_only_as_far_as_the_state_feels_it():
    rng = np.random.default_rng(0)
    landscape = Catalogue.of([transition(s, rng, 0) for s in explored(5).saddles[:6]]).landscape
    unsure = landscape.minima[-1].energy

    def with_second_body(point):
        (body,), share = point.bodies, 0.1 if abs(point.energy - unsure) < 1e-6 else 0.001
        return replace(point, bodies=[body, Body(body.numbers * (1 + share))])

    def doubted(saddle):
        descents = [replace(side, end=with_second_body(side.end)) for side in saddle.descents]
        return TransitionState(with_second_body(saddle.point), tuple(descents))

    landscape = Catalogue.of(list(map(doubted, landscape.saddles))).landscape
    saddles = range(len(landscape.saddles))
    region, varied = (
        Region(FieldPieces(landscape, CONSTANTS, True, variation), [], saddles, 1.0)
        for variation in (0, 1)
    )
    shares = []
    for sector in sectors(5, 0.5, 1.5, (1, -1)):
        for level, moved in zip(region.levels(sector, 3), varied.levels(sector, 3), strict=True):
            error = spread_level_error(landscape, level) - level.length_error
            assert 0 < abs(moved.energy - level.energy) < error
            shares.append(error / level_error(points_of(landscape, region), level.energy))
    assert min(shares) < 0.2


def test_half_a_paths_length_is_the_mean_of_the_point_models_own_descents():
    saddle = explored(5).saddles[0]
    (known,) = Catalogue.of([transition(saddle, np.random.default_rng(0), 0)]).landscape.saddles
    paths = descend_both_sides(SURFACE, saddle.coordinates)
    lengths = [path_profile(path, CONSTANTS)[0].lengths.sum() for path in paths]
    assert half_length(known) == pytest.approx(np.mean(lengths), rel=0.005)


def test_noisy_particles_keep_their_group_and_their_labels():
    rng, x = np.random.default_rng(3), explored(4).minima[0].coordinates
    noisy = x + rng.normal(scale=0.01, size=x.shape)
    noisy[:, 3:] = normalised(noisy[:, 3:])
    assert len(ParticleShape(noisy).symmetries()) == len(symmetries(x)) == 24
    shuffle = replace(Operation.random(rng, 4), g=np.eye(4)[0], h=np.eye(4)[0])
    np.testing.assert_allclose(followed(shuffle(noisy), x), noisy, atol=1e-14)
