"""Modes that are found parity by parity, against those found with no use of symmetry."""

from functools import partial

import numpy as np
import pytest

from skyrmegraph import FieldModel
from skyrmegraph.field.energy import (
    energy_and_gradient,
    energy_of,
    hessian_times,
    momenta_of,
)
from skyrmegraph.field.levels.bound_modes import _not_among, bound_modes
from skyrmegraph.field.levels.multiplets import multiplets
from skyrmegraph.field.optimize.parities import Parities
from skyrmegraph.field.optimize.relax import quench_across
from skyrmegraph.field.shape.identity import Shape
from skyrmegraph.field.shape.mirror_frame import MirrorFrame

MODEL = FieldModel("standard", threads=1)
SPACE = MODEL._space


@pytest.fixture(scope="module", params=[(3, 2), (4, 3)], ids=["tetrahedron", "cube"])
def askew(request):
    """A minimum in a random orientation, its group, and how many reflections it has at most."""
    baryons, reflections = request.param
    g, h = np.random.default_rng(baryons).normal(size=(2, 3))
    start = MODEL.rational_map(baryons).transformed(rotation=h, isorotation=g)
    field = MODEL.relax(start)._field
    return field, Shape(field, baryons).group, reflections


def test_splitting_loses_nothing_and_the_hessian_keeps_each_parity(askew, rng):
    field, group, reflections = askew
    frame = MirrorFrame.of(SPACE, field, group)
    assert len(frame.reflections) == reflections
    assert energy_of(frame.field) == pytest.approx(energy_of(field), rel=1e-4)
    turned, parities = frame.field, Parities(frame.field.grid, frame.reflections)
    gradient = energy_and_gradient(turned)[1]
    vector = turned.tangent(rng.normal(size=len(gradient)).astype("f4"))[None]
    parts = parities.split(vector)
    assert parities.join(parts) == pytest.approx(vector, abs=1e-5)
    assert np.linalg.norm(parts) == pytest.approx(np.linalg.norm(vector), rel=1e-4)
    (pure,) = parities.join([part[: number == 1] for number, part in enumerate(parts)])
    forces = parities.split(hessian_times(turned, gradient, pure)[None])
    assert np.abs(np.delete(forces, 1, axis=0)).max() < 1e-5 * np.abs(forces[1]).max()


def test_the_modes_are_those_found_without_symmetry(askew, rng):
    field, group, _ = askew
    split, whole = (bound_modes(SPACE, field, 6, rng, known) for known in (group, ()))
    # The two grids lie differently, and each errs by up to 1% in a frequency.
    assert split.curvatures[:8] ** 0.5 == pytest.approx(whole.curvatures[:8] ** 0.5, rel=0.01)
    shares = (split.vectors[:5] @ momenta_of(field, whole.vectors).T) ** 2
    assert shares.sum(axis=1) == pytest.approx(1, abs=0.01)


def test_a_soft_minimum_keeps_its_symmetry_while_its_errors_are_found():
    """On the coarser grid, the tetrahedral shell of B = 12 would fall into a lower minimum."""
    model = FieldModel("standard", threads=1, fields={"modes": 8})
    found = model.vibrations(model.relax(model.rational_map(12)))
    assert len(found) >= 3
    assert (found["frequency_error"] < 0.02).all()


def test_no_hint_is_lost_when_a_batch_has_used_them_out_of_order():
    hints = np.eye(6, dtype="f4")
    # Of a multiplet of three hints, two mixtures are known. So is the last hint, but not the first.
    known = [
        (hints[1] - hints[2]) / 2**0.5,
        (hints[1] + hints[2] - 2 * hints[3]) / 6**0.5,
        hints[5],
    ]
    assert [hint.argmax() for hint in _not_among(hints, hints, known)] == [0, 1, 4]


def test_a_minimum_that_does_not_come_to_rest_on_other_grids_lends_nothing_to_its_modes(
    askew, monkeypatch
):
    """The modes are then found as the minimum lies, and their errors are left unknown."""
    field, group, _ = askew
    hasty = partial(quench_across, max_steps=1)
    for module in ("bound_modes", "multiplets"):
        monkeypatch.setattr(f"skyrmegraph.field.levels.{module}.quench_across", hasty)
    found, plain = (bound_modes(SPACE, field, 3, np.random.default_rng(0), g) for g in (group, ()))
    assert np.array_equal(found.curvatures, plain.curvatures)
    listed = multiplets(SPACE, field, group, 3, np.random.default_rng(0), found)
    assert listed
    assert all(np.isnan(multiplet.frequency_error) for multiplet in listed)
