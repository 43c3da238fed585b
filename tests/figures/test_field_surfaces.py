import networkx as nx
import numpy as np
import pytest
from scipy import optimize
from support import POTENTIAL, random_configuration

from skyrmegraph import FieldModel
from skyrmegraph.field import tolerances
from skyrmegraph.field.hedgehog import hedgehog
from skyrmegraph.field.optimize.relax import quench
from skyrmegraph.field.space import Space
from skyrmegraph.field.theory import LIGHTLY_BOUND
from skyrmegraph.figures import spheres
from skyrmegraph.figures.fields.surfaces import FINE_STEP, enclosed_share, render, surface
from skyrmegraph.model.quaternions import random_quaternions, rotation_matrix
from skyrmegraph.reports.fields.view import STEP_ON_PATH

SPACE = Space.of(LIGHTLY_BOUND)


def test_a_hedgehog_is_a_sphere_round_its_share_of_the_baryon_number(rng):
    x = np.hstack([[[0.5, 0, -0.3]], random_quaternions(rng, 1)])
    mesh = surface(SPACE.start(x))

    def excess(r):
        f = hedgehog(LIGHTLY_BOUND)(r)
        return 1 - (f - np.sin(f) * np.cos(f)) / np.pi - enclosed_share(LIGHTLY_BOUND)

    outward = (mesh.points - x[0, :3]) / optimize.brentq(excess, 0.1, 5)
    assert np.linalg.norm(outward, axis=1) == pytest.approx(1, abs=0.02)
    assert mesh.normals == pytest.approx(outward, abs=0.03)
    assert mesh.pions == pytest.approx(outward @ rotation_matrix(x[0, 3:]), abs=0.03)


def test_skyrmions_have_the_places_and_colours_of_their_particles(rng):
    x = random_configuration(rng, 3) * [2, 2, 2, 1, 1, 1, 1]
    x[:, :3] -= x[:, :3].mean(axis=0)
    view, mesh = spheres.clearest_view(x[None]), surface(SPACE.start(x))
    radius = np.linalg.norm(mesh.points[:, None] - x[:, :3], axis=2).min(axis=1).mean()
    reach = 2 * POTENTIAL.bond_length
    picture = render(mesh, view, reach, 200)
    balls = spheres.render(x, view, radius / spheres.RADIUS, reach, 200)
    covered = (balls < 1).any(axis=2)
    assert ((picture < 1).any(axis=2) != covered).sum() < 0.15 * covered.sum()
    assert np.median(np.abs(picture - balls).max(axis=2)[covered]) < 0.08


def test_the_nearer_of_two_skyrmions_hides_the_other():
    near, far = [0, 0, 4.0, 1, 0, 0, 0], [0, 0, -4.0, 0, 1, 0, 0]
    mesh = surface(SPACE.start(np.array([near, far])))
    assert render(mesh, np.eye(3), 3, 21)[10, 10].min() > 0.8
    turned = surface(SPACE.start(np.array([near[:3] + far[3:], far[:3] + near[3:]])))
    assert render(turned, np.eye(3), 3, 21)[10, 10].max() < 0.3


def pieces_and_handles(mesh):
    sides = nx.Graph(mesh.triangles[:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2).tolist())
    pieces = nx.number_connected_components(sides)
    return pieces, pieces - (len(sides) - sides.number_of_edges() + len(mesh.triangles)) / 2


def chain_of_three_cubes(model):
    """The middle one turned by a quarter, and all added in stereographic coordinates."""
    root = 2j * 3**0.5
    cube = model.rational_map([1, 0, root, 0, 1], [1, 0, -root, 0, 1])
    points = np.moveaxis(np.mgrid[-9:9:0.25, -6:6:0.25, -6:6:0.25], 0, -1)
    parts = [
        cube.transformed(rotation=[turn, 0, 0]).at(points - [x, 0, 0])
        for x, turn in ((-2.9, 0), (0, np.pi / 2), (2.9, 0))
    ]
    w = sum(phi[..., 1:] / (1 + 1e-9 + phi[..., :1]) for phi in parts)
    square = (w**2).sum(axis=-1, keepdims=True)
    return model.start(np.concatenate([1 - square, 2 * w], axis=-1) / (1 + square), spacing=0.25)


def test_a_standard_skyrmion_is_one_shell_with_all_its_holes():
    model = FieldModel("standard", spacing=0.3, margin=4, threads=1)
    for start in (model.rational_map([0, 0, 1], [1]), chain_of_three_cubes(model)):
        field = quench(start._field, start.baryons, tolerances.IN_A_BASIN, space=model._space).field
        for step in (FINE_STEP, STEP_ON_PATH):
            # A shell with 2B - 2 holes has one handle fewer.
            assert pieces_and_handles(surface(field, step=step)) == (1, 2 * start.baryons - 3)


def test_lightly_bound_skyrmions_stay_apart():
    field = quench(
        FieldModel(threads=1).start("4a")._field, 4, tolerances.IN_A_BASIN, space=SPACE
    ).field
    assert pieces_and_handles(surface(field)) == (4, 0)


def test_a_faint_surface_is_not_cut_off():
    mesh = surface(SPACE.start(np.array([[0.0, 0, 0, 1, 0, 0, 0]])), level=1e-4, step=0.25)
    radii = np.linalg.norm(mesh.points, axis=1)
    assert radii.min() > 2.5
    assert np.ptp(radii) < 0.2
