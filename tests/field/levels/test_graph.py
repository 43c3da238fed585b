"""Given the point model's metric along its own descents, the fields' graph has its levels.

That tests the legs, their symmetries, the gluing and the signs, apart from any grid.
"""

from dataclasses import replace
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
from skyrmegraph.field.paths.steepest_descent import Descent
from skyrmegraph.field.shape.particles import ParticleShape, followed
from skyrmegraph.field.theory import LIGHTLY_BOUND
from skyrmegraph.model.constants import Constants
from skyrmegraph.model.operations import Operation
from skyrmegraph.model.quaternions import from_rotation_vector, normalised
from skyrmegraph.model.structure import centred
from skyrmegraph.model.symmetry import symmetries
from skyrmegraph.quantum.inertia import inertia_tensor, momentum, squared_speed
from skyrmegraph.quantum.pieces import Pieces
from skyrmegraph.quantum.profile import path_profile
from skyrmegraph.quantum.region import Region
from skyrmegraph.quantum.spin import sectors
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


def side_along(path, spin):
    """Evenly sampled, and turning as it goes, so that the connection is far from zero."""
    lengths = 93**0.5 * SURFACE.arc_lengths(path.images)
    distances, baryons = np.linspace(0, lengths[-1], 150), path.images.shape[1]
    columns = centred(path.images).reshape(len(lengths), -1).T
    x = np.array([np.interp(distances, lengths, c) for c in columns]).T.reshape(150, -1, 7)
    x[..., 3:] = normalised(x[..., 3:])
    for i, distance in enumerate(distances):
        g, h = from_rotation_vector(spin * distance)
        x[i] = Operation(g, h, False, np.arange(baryons), np.ones(baryons))(x[i])
    energies = np.interp(distances, lengths, path.energies)
    descent = Descent(list(map(stand_in, x)), energies, [], SimpleNamespace(baryons=baryons))
    pieces = segments.segments_of(descent, found(x[0], energies[0]), distances, energies, x)
    return DescentPath(pieces, found(x[-1], energies[-1]), [])


def transition(saddle, rng, turning):
    x = Operation.random(rng, len(saddle.coordinates))(saddle.coordinates)
    paths = descend_both_sides(SURFACE, x)
    descents = [side_along(path, turning * rng.normal(size=(2, 3))) for path in paths]
    return TransitionState(found(x, saddle.energy), tuple(descents))


def keeps_its_symmetries(saddle):
    descents = transition(saddle, np.random.default_rng(0), 0).descents
    return all(len(side.segments) == 1 for side in descents)


@pytest.mark.parametrize("baryons", [4, 5])
def test_levels_agree_with_the_point_models_own(baryons):
    points, rng = explored(baryons), np.random.default_rng(baryons)
    places = [i for i in range(6) if keeps_its_symmetries(points.saddles[i])]
    orders = [len(symmetries(points.saddles[i].coordinates)) for i in places]
    assert len(places) >= len({end for i in places for end in points.saddles[i].ends}), "no cycle"
    assert max(orders) > 1
    transitions = [
        transition(points.saddles[i], rng, 0.03 * (order == 1))
        for i, order in zip(places, orders, strict=True)
    ]
    fields = Catalogue.of(transitions).landscape
    solver = Region(FieldPieces(fields, CONSTANTS, True), [], range(len(places)), 1.0).solver
    region = Region(Pieces(points, CONSTANTS, True), [], places, 1.0)
    for sector in sectors(baryons, 1, 1.5, (1, -1)):
        ours = [state.energy for state, _ in solver.solve(sector, 2)]
        theirs = [level.energy for level in region.levels(sector, 2)]
        assert ours == pytest.approx(theirs, rel=2e-3, abs=3e-3)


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
            error = spread_level_error(landscape, level)
            assert 0 < abs(moved.energy - level.energy) < error
            shares.append(error / level_error(points_of(landscape, region), level.energy))
    assert min(shares) < 0.2


def test_half_a_paths_length_is_the_mean_of_the_point_models_own_descents():
    saddle = explored(5).saddles[0]
    (known,) = Catalogue.of([transition(saddle, np.random.default_rng(0), 0)]).landscape.saddles
    paths = descend_both_sides(SURFACE, saddle.coordinates)
    lengths = [path_profile(path, CONSTANTS)[0].lengths.sum() for path in paths]
    assert half_length(known) == pytest.approx(np.mean(lengths), rel=0.005)


def test_a_descent_is_cut_where_it_loses_a_symmetry():
    points, rng = explored(4), np.random.default_rng(0)
    descents = [side for saddle in points.saddles for side in transition(saddle, rng, 0).descents]
    cut = [side.segments for side in descents if len(side.segments) > 1]
    assert cut
    for first, second, *_ in cut:
        assert len(second.stabiliser) < len(first.stabiliser)
        assert first.distances[-1] == second.distances[0]


def test_noisy_particles_keep_their_group_and_their_labels():
    rng, x = np.random.default_rng(3), explored(4).minima[0].coordinates
    noisy = x + rng.normal(scale=0.01, size=x.shape)
    noisy[:, 3:] = normalised(noisy[:, 3:])
    assert len(ParticleShape(noisy).symmetries()) == len(symmetries(x)) == 24
    shuffle = replace(Operation.random(rng, 4), g=np.eye(4)[0], h=np.eye(4)[0])
    np.testing.assert_allclose(followed(shuffle(noisy), x), noisy, atol=1e-14)
