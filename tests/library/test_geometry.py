"""A field's modes and the geometry along a route, against finite differences."""

import numpy as np
import pytest
from scipy.spatial.transform import Rotation
from support import minimum

from skyrmegraph import FieldModel, Model, UserError
from skyrmegraph.model.operations import Operation

STEP = 1e-5


@pytest.fixture(scope="module")
def modes():
    model = FieldModel("standard", spacing=0.3, margin=5, threads=1)
    return model.modes(model.relax(model.rational_map(2)), 3)


def test_the_energy_along_the_modes_is_that_of_independent_oscillators(modes, rng):
    for q in (*np.eye(3), rng.normal(size=3)):
        rise = np.mean([modes.displaced(0.2 * way * q).energy for way in (1, -1)])
        expected = ((0.2 * q * modes.frequencies) ** 2).sum() / 2
        assert rise - modes.field.energy == pytest.approx(expected, rel=0.02)


def test_a_mode_is_the_derivative_of_the_displaced_field(modes, rng):
    points = rng.normal(size=(4, 5, 3))
    ahead, behind = (modes.displaced([0, way * STEP]).at(points) for way in (1, -1))
    assert modes.at(points)[1] == pytest.approx((ahead - behind) / (2 * STEP), abs=1e-7)
    assert np.abs(ahead - behind).max() > 0.01 * STEP


@pytest.mark.parametrize("amplitudes", [[1, 2, 3, 4], [], [[1]], "soft", np.nan])
def test_wrong_amplitudes_are_refused(modes, amplitudes):
    with pytest.raises(UserError, match="amplitudes"):
        modes.displaced(amplitudes)


@pytest.fixture(scope="module")
def route():
    model = Model(labellings={"keep": 20})
    return model, model.connect(minimum("7a"), minimum("7b"), lowest=True)


def turning_velocities(x):
    """The velocities of a cluster that turns about each axis of isospace, and then of space."""
    same, rest = np.array([1.0, 0, 0, 0]), (False, np.arange(len(x)), np.ones(len(x)))
    turns = Rotation.from_rotvec(STEP * np.eye(3)).as_quat()[:, [3, 0, 1, 2]]
    pairs = [(turn, same) for turn in turns] + [(same, turn) for turn in turns]
    return [(Operation(g, h, *rest)(x) - x) / STEP for g, h in pairs]


def test_the_geometry_gives_the_kinetic_energy_of_a_cluster_that_moves_and_turns(route, rng):
    model, way = route
    table, weights = model.geometry(way), [model.constants.M] * 3 + [model.constants.L] * 4
    for image in (5, 12):
        row, x, turning = table.iloc[image], way.images[image], rng.normal(size=6) / 10
        along = np.gradient(way.images, way.distances, axis=0)[image]
        velocity = along + np.tensordot(turning, turning_velocities(x), 1)
        in_frame = turning + row["connection"]
        twice_kinetic = row["mass"] + in_frame @ row["inertia"] @ in_frame
        assert twice_kinetic == pytest.approx((weights * velocity**2).sum(), rel=1e-4)


def test_the_volume_fraction_is_that_of_the_wavefunction(route):
    model, way = route
    table, state = model.geometry(way), model.wavefunction(way, isospin=0.5, spin=0.5)
    assert table["saddle"].nunique() == len(way.saddles) > 1
    for _, over in table.groupby("saddle"):
        assert (np.diff(over["volume_fraction"]) > 0).all()
        assert list(over["volume_fraction"].iloc[[0, -1]]) == [0, 1]
        top = over.loc[over["energy"].idxmax()]
        ours = state.loc[(state["energy"] - top["energy"]).abs().idxmin(), "volume_fraction"]
        # The wavefunction counts from the lower minimum, and the route in its own direction.
        assert abs(ours - 0.5) == pytest.approx(abs(top["volume_fraction"] - 0.5), abs=0.02)
    for _, over in state.sort_values("volume_fraction").groupby("saddle"):
        area = np.trapezoid(over["volume_density"], over["volume_fraction"])
        assert area == pytest.approx(over["probability"].sum(), rel=0.03)
