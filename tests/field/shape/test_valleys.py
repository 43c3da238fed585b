"""Identity along soft valleys.

The stored fields are rounded to 0.01. One is a minimum of B = 12 whose two halves twist with
omega = 0.02. The others are two dodecahedra, which twist almost freely, at two angles.
"""

from dataclasses import replace

import numpy as np
import pytest
from support import stored_fields

from skyrmegraph.field import tolerances
from skyrmegraph.field.explore.attempts import MINIMUM, Attempt, Candidate
from skyrmegraph.field.explore.catalogue import Catalogue
from skyrmegraph.field.explore.closed_valleys import closed_valleys
from skyrmegraph.field.explore.coarse import coarse_space
from skyrmegraph.field.explore.minima import MinimaDatabase
from skyrmegraph.field.explore.stationary_point import StationaryPoint
from skyrmegraph.field.hedgehog import hedgehog
from skyrmegraph.field.metric import Frozen
from skyrmegraph.field.optimize.modes import verifying_modes, vibrations
from skyrmegraph.field.optimize.relax import ConvergedField, quench
from skyrmegraph.field.paths.eigenvector_following import refine_saddle
from skyrmegraph.field.paths.steepest_descent import descend
from skyrmegraph.field.shape.identity import Shape
from skyrmegraph.field.shape.matching import Fit
from skyrmegraph.field.shape.valleys import Verdict, matching, symmetrised, verdict_on
from skyrmegraph.field.space import Space
from skyrmegraph.field.starts.rational_maps import best_map, rational_start
from skyrmegraph.field.theory import STANDARD
from skyrmegraph.inputs.models import shipped_models
from skyrmegraph.model.quaternions import from_rotation_vector, random_quaternions
from skyrmegraph.quantum.graph import IDENTITY
from skyrmegraph.settings.fields import PathSettings
from skyrmegraph.settings.quantum import QuantumSettings
from skyrmegraph.stages.fields.spectrum import FieldSpectrum
from skyrmegraph.stages.fields.units import constants_of
from skyrmegraph.tables.storage import as_frame

SPACE = Space.of(STANDARD)
COARSE = coarse_space(SPACE)
STANDARD_UNITS = constants_of(shipped_models()["standard"])
FEW_LEVELS = QuantumSettings(max_isospin=0.5, rigid_max_spin=3, levels=1, lowest=1, ceiling_steps=1)


@pytest.fixture(scope="module")
def copies():
    """Turned, so that the grid pulls on each in its own way."""
    (field,) = stored_fields("soft_minimum")
    turns = from_rotation_vector(np.array([[0.3, 0, 0], [0, -0.3, 0.8]]))
    isoturns = random_quaternions(np.random.default_rng(0), 2)
    roomy = SPACE.placing(field, room=1.0)[1]
    turned = (field.transformed(roomy, g, h) for g, h in zip(isoturns, turns, strict=True))
    return [quench(SPACE.fitted(copy), 12, tolerances.NEARLY_AT_REST).field for copy in turned]


def test_copies_along_a_valley_are_one_minimum(copies):
    database = MinimaDatabase(12, [Attempt(MINIMUM, "first", [Candidate(copies[0])])])
    assert database.repeat("second", copies[1]) is None
    assert database.repeat("second", copies[1], [Verdict.SAME]).repeats == "first"


def test_copies_along_a_valley_relax_to_one_shape_and_regain_its_symmetry(copies):
    assert 1 in [len(Shape(copy, 12).symmetries()) for copy in copies]
    one, other = (Shape(symmetrised(copy, 12)[0], 12) for copy in copies)
    assert one.same_as(other)
    for shape in (one, other):
        assert [element.mirror for element in shape.symmetries()] == [False, True]


def test_parts_that_twist_freely_make_one_minimum_however_far_they_have_turned():
    fields = (
        quench(SPACE.fitted(field), 14, tolerances.ON_COARSE_GRID).field
        for field in stored_fields("twisted_copies")
    )
    one, other = (Shape(field, 14) for field in fields)
    assert one.best_fit_onto(other).mismatch > tolerances.LOOK_ALIKE[1]
    assert matching(other, [one], [Verdict.SAME, Verdict.UNDECIDED])


def test_minima_of_one_energy_stay_apart_across_a_low_barrier(rng):
    """The two ends of 5-s1, whose barrier is a six-thousandth of their energy."""
    (top,) = map(COARSE.fitted, stored_fields("saddle_of_five"))
    saddle = refine_saddle(top, vibrations(top, 1, rng).vectors[0], 5, rng)
    ends = (descend(saddle, [IDENTITY], side, PathSettings(images=7), rng).end for side in (1, -1))
    one, other = (Shape(end.field, 5) for end in ends)
    assert verdict_on(one, other, Fit(IDENTITY, 0.3)) is Verdict.APART
    assert verdict_on(one, other, other.best_fit_onto(one)) is Verdict.SAME


@pytest.mark.parametrize("spacing", [0.25, 0.4])
def test_the_stated_ripple_is_about_what_turning_on_the_grid_changes(spacing, rng):
    field = quench(rational_start(SPACE, best_map(3, rng, 3)), 3, tolerances.ON_COARSE_GRID).field
    grid = Space.of(STANDARD, spacing, 5).resolution.grid(np.full(3, 0.9))
    turned = (field.transformed(grid, h=h) for h in random_quaternions(rng, 10))
    energies = [quench(copy, 3, 10 * tolerances.AT_REST).value for copy in turned]
    stated = tolerances.ripple(spacing / hedgehog(STANDARD).radius)
    assert 0.25 < np.ptp(energies) / energies[0] / stated < 4


def test_a_free_twist_is_one_minimum_with_a_loop_wherever_it_rests(rng, monkeypatch):
    """The levels are those from a symmetric place in the valley, on the usual grid."""
    monkeypatch.setattr("skyrmegraph.field.explore.closed_valleys._MODES", 1)  # it is not perched
    space = Space.of(STANDARD, 0.32, 4.0)
    field = space.fitted(next(stored_fields("twisted_copies")))
    field = quench(field, 14, tolerances.ON_COARSE_GRID).field
    modes = verifying_modes(field, Frozen.symmetries(field), rng)
    first = StationaryPoint.of(space, ConvergedField.checked(field, 14, modes), 500)
    (valley,) = closed_valleys(space, [first], PathSettings())
    elsewhere = valley.loops[0].saddle.field
    second = replace(first, field=elsewhere, energy=first.energy + 1e-3)
    assert not first.shape.same_as(second.shape)

    landscape = Catalogue.of([first, second], [valley]).landscape
    (minimum,) = landscape.minima
    spectrum = FieldSpectrum(landscape, STANDARD_UNITS, FEW_LEVELS)
    spectrum.add_rigid([minimum])
    spectrum.add_network()
    levels = as_frame("spectrum", spectrum.rows["spectrum"])
    assert set(levels["method"]) == {"network"}
    energies = levels.query("isospin == 0").set_index(["spin", "parity"])["energy_mev"]
    excitations = (energies - energies.min())[[(2, -1), (3, -1), (3, 1), (1, 1)]]
    assert list(excitations) == pytest.approx([0, 1.97, 7.28, 67.4], rel=0.02)
