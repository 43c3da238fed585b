import contextlib
import io
import re
from types import SimpleNamespace

import numpy as np
import pytest
from matplotlib.image import imread
from scipy.spatial.transform import Rotation
from support import ROOT, minimum

from skyrmegraph import FieldModel, Model, UserError
from skyrmegraph.field.failure import Remark
from skyrmegraph.library.fields.connection import connection

MODEL = FieldModel(threads=1)


@pytest.fixture(scope="module")
def triangle():
    return MODEL.relax(MODEL.start(minimum("3a")))


@pytest.fixture(scope="module")
def examples(tmp_path_factory):
    """What the page's examples leave behind, and what each prints beside what it claims to."""
    page = (ROOT / "docs/library.md").read_text().partition("## Fields")[2]
    folder, names, outputs = tmp_path_factory.mktemp("page"), {}, []
    for code, claimed in re.findall(r"```python\n(.*?)```.*?```text\n(.*?)```", page, re.S):
        with contextlib.chdir(folder), contextlib.redirect_stdout(io.StringIO()) as printed:
            exec(code, names)
        outputs.append((printed.getvalue(), claimed))
    return SimpleNamespace(folder=folder, outputs=outputs, **names)


def test_the_examples_in_the_docs_run_and_say_what_they_print(examples):
    printed, claimed = zip(*examples.outputs, strict=True)
    assert printed == claimed
    assert imread(examples.folder / "4a.png")[..., :3].std() > 0.2


def test_a_connection_runs_over_its_saddle_from_source_to_target(examples):
    way = examples.way
    (saddle,), (source, target) = way.saddles, way.minima
    assert source.energy == pytest.approx(-1.688, abs=0.015)
    assert Model().relax(target.particles()).energy == pytest.approx(examples.flat.energy)
    assert way.energies[[0, -1]] == pytest.approx([source.energy, target.energy], abs=0.02)
    assert way.energies.max() == pytest.approx(saddle.energy)
    assert way.distances[0] == 0
    assert (np.diff(way.distances) > 0).all()
    assert not saddle.is_minimum
    assert 0 < way.barrier_error < 0.03
    assert len(way.plot().axes) == 3
    with pytest.raises(UserError, match="belongs to the model"):
        MODEL.quantize(way, isospin=0, spin=0)


def test_the_geometry_of_a_route_of_fields_has_its_minimas_inertia(examples):
    way, table = examples.way, examples.coarse.geometry(examples.way)
    assert list(table["energy"]) == pytest.approx(way.energies)
    for end, field in zip((0, -1), way.minima, strict=True):
        moments = np.linalg.eigvalsh(table["inertia"].iloc[end])
        assert moments == pytest.approx(np.linalg.eigvalsh(field.inertia), rel=0.03)
    # A distance of 1 is that of moving one Skyrmion by 1, so the mass is the Skyrmion's.
    assert table["mass"].median() == pytest.approx(87.5, rel=0.03)
    assert [field.point_group for field in (way.minima[0], examples.torus)] == ["Td", "Dinfh"]


def test_a_route_is_given_from_either_end_and_failures_are_told(examples):
    way, lost = examples.way, Remark("lost_degree", "lower the model's spacing")
    setting, ends = way.minima[0]._setting, tuple(field._point for field in way.minima[::-1])
    with pytest.warns(UserWarning, match="may have been missed: lower the model's spacing"):
        back = connection(setting, ends, [lost, *way._transition_states])
    assert back.energies == pytest.approx(way.energies[::-1])
    assert back.barrier == pytest.approx(way.saddle_energy - way.minima[1].energy)
    with pytest.raises(UserError, match=r"no route.*lower the model's spacing"):
        connection(setting, ends, [lost])


def test_a_saddle_has_its_own_frequencies_with_one_unstable(examples, tmp_path):
    model, (saddle,) = examples.coarse, examples.way.saddles
    saddle.save(tmp_path / "saddle.parquet")
    modes = model.frequencies(model.start(tmp_path / "saddle.parquet"), 3)
    assert list(modes["unstable"]) == [True, False, False]
    # Near the top, the path falls as frequency^2 distance^2 / 2.
    segment = examples.way._transition_states[0].descents[0].segments[0]
    fall = 2 * (segment.energies[0] - segment.energies[1]) / segment.distances[1] ** 2
    assert modes["frequency"][0] == pytest.approx(-(fall**0.5), rel=0.25)


def test_a_connection_removes_the_levels_whose_quantum_is_above_its_barrier(examples):
    model, way = FieldModel(spacing=0.5, fields={"modes": 3}, threads=1), examples.way
    flat = way.minima[1]
    along = model.vibrations(flat, way).dropna(subset="barrier")
    assert along["barrier"].max() == pytest.approx(way.saddle_energy - flat.energy, abs=0.02)
    levels = model.harmonic_levels(flat, way)
    assert not levels["frequency"].isin(along["frequency"]).any()
    unchecked = model.harmonic_levels(flat)
    assert unchecked["frequency"].isin(along["frequency"]).any()
    assert unchecked["above_barrier"].isna().all()


def test_a_saddle_is_not_relaxed_without_a_word(examples):
    with pytest.warns(UserWarning, match="saddle of B = 4.*relaxed first.*model.frequencies"):
        examples.coarse.quantize(*examples.way.saddles, isospin=0, spin=0)


@pytest.mark.parametrize(
    "call",
    [
        lambda model, field: model.quantize(field, isospin=0, spin=1),
        lambda model, field: model.calibrated(field, "2H"),
        *(FieldModel.moments, FieldModel.transitions),
        *(FieldModel.vibrations, FieldModel.harmonic_levels),
    ],
)
def test_a_field_that_is_relaxed_first_gets_one_warning_at_the_callers_line(call):
    model = FieldModel("standard", spacing=0.35, margin=5, fields={"modes": 0}, threads=1)
    with pytest.warns(UserWarning, match="relaxed first") as caught:
        call(model, model.rational_map(2))
    assert [warning.filename for warning in caught] == [__file__]


@pytest.mark.filterwarnings("error")
def test_a_verified_minimum_has_frequencies_whatever_gradient_is_left(triangle, monkeypatch):
    monkeypatch.setattr("skyrmegraph.library.fields.classical._AT_REST", 0)
    assert not MODEL.frequencies(triangle, 1)["unstable"].any()
    with pytest.raises(UserError, match="relax it first"):
        MODEL.frequencies(MODEL.start(triangle), 1)


def test_a_minimum_gets_no_warning(triangle):
    assert len(MODEL.quantize(triangle, isospin=0.5, spin=0.5))


def test_fields_without_particles_are_joined_from_both_ends(examples):
    search = {"images": 7, "vibrations": 2, "ascents": 0, "pairs": 1}
    model = FieldModel(alpha=0.89, spacing=0.45, fields=search, threads=1)
    with pytest.warns(UserWarning, match="no verified minimum of this model"):
        way = model.connect(*examples.way.minima[::-1])
    flat, tetrahedron = way.minima
    assert tetrahedron.energy < flat.energy - 0.3
    assert tetrahedron.radius < flat.radius
    assert way.barrier > 3 * way.barrier_error


def test_the_torus_is_a_rigid_body_of_spin_one(examples):
    torus, model = examples.torus, FieldModel("standard", hbar=10, threads=1)
    assert model.quantize(torus, isospin=0, spin=0).empty
    (level,) = model.quantize(torus, isospin=0, spin=1, parity=1)["energy"]
    across = np.linalg.eigvalsh(torus.inertia[3:, 3:])[1]
    assert level - torus.energy == pytest.approx(10**2 / across, rel=0.01)


def test_a_minimum_measures_as_a_separate_calculation_did(triangle):
    assert triangle.energy == pytest.approx(-0.898, abs=0.008)
    assert 0 < triangle.energy_error < triangle.total_energy_error < 0.2
    assert triangle.energy_error < 0.01
    assert triangle.degree == pytest.approx(3, abs=0.01)
    assert Model().relax(triangle.particles()).energy == pytest.approx(minimum("3a").energy)
    assert triangle.at(triangle.particles()[:, :3])[:, 0] == pytest.approx(-1)


@pytest.mark.parametrize("mirror", [False, True])
def test_a_transformed_field_is_the_same_field_turned(triangle, rng, mirror):
    space, isospace = (Rotation.from_quat(rng.normal(size=4)) for _ in range(2))
    turned = triangle.transformed(rotation=space, isorotation=isospace.as_rotvec(), mirror=mirror)
    hand, points = -1 if mirror else 1, 1.5 * rng.normal(size=(50, 3))
    before, after = triangle.at(points), turned.at(hand * space.apply(points))
    assert after[:, 1:] == pytest.approx(hand * isospace.apply(before[:, 1:]), abs=0.02)
    assert turned.energy == pytest.approx(triangle.energy, abs=0.03)
    both = np.zeros((6, 6))
    both[:3, :3], both[3:, 3:] = isospace.as_matrix(), space.as_matrix()
    assert turned.inertia == pytest.approx(both @ triangle.inertia @ both.T, abs=3)


def test_saved_fields_start_again(triangle, tmp_path):
    triangle.save(tmp_path / "3a.parquet")
    assert MODEL.start(tmp_path / "3a.parquet").energy == triangle.energy
    triangle.save(tmp_path / "3a.npz", spacing=0.25)
    with np.load(tmp_path / "3a.npz") as saved:
        starts = MODEL.start(tmp_path / "3a.npz"), MODEL.start(saved["field"], spacing=0.25)
    for start in starts:
        assert MODEL.relax(start).energy == pytest.approx(triangle.energy, abs=0.003)


def test_a_wider_margin_reaches_a_field_that_is_taken_over(triangle):
    far = 13
    wider = FieldModel(margin=12, threads=1).relax(triangle)
    assert np.abs(triangle.at([far, 0, 0])[1:]).max() < 1e-30
    assert np.abs(wider.at([far, 0, 0])[1:]).max() > 1e-6


def test_threads_change_no_result():
    models = (FieldModel("standard", threads=count) for count in (1, 2))
    one, two = (model.relax(model.rational_map(1)).total_energy for model in models)
    assert one == two == pytest.approx(167.7308, abs=0.05)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda _: FieldModel("lightly bound"), "one of lightly_bound, standard, massless"),
        (lambda _: FieldModel(alpha=1), "alpha"),
        (lambda _: FieldModel(m="heavy"), r"\bm\b"),
        (lambda _: FieldModel(spacing=0), "spacing"),
        (lambda _: FieldModel(margin=np.nan), "margin"),
        (lambda _: FieldModel(threads=1.5), "threads"),
        (lambda _: FieldModel(sead=1), "did you mean seed"),
        (lambda _: FieldModel(spacing=2).start("4a"), "lower the model's spacing"),
        (lambda _: FieldModel(spacing=0.001), "GB is available"),
        (lambda _: MODEL.start(minimum("4a").coordinates * 1e4), "GB is available"),
        (lambda _: MODEL.start("7z"), "no published minimum"),
        (lambda _: MODEL.start("absent.vti"), "no such file"),
        (lambda _: MODEL.start(None), "configuration"),
        (lambda _: MODEL.start(np.ones((4, 9, 9)), spacing=1), "shape"),
        (lambda _: MODEL.start("4a", spacing=0.2), "spacing is for a field on a lattice"),
        (lambda _: MODEL.rational_map(0), "whole number"),
        (lambda _: MODEL.rational_map([0, 1]), "without a denominator"),
        (lambda _: MODEL.rational_map("z^2", 1), "coefficients"),
        (lambda _: MODEL.rational_map([0, 0, 1], [0, 1]), "share a root"),
        (lambda _: MODEL.relax("4a"), "expected a field"),
        (lambda _: MODEL.start("2a").energy_error, "relax the field first"),
        (lambda _: FieldModel("standard").rational_map(2).particles(), "not 2 separate Skyrmions"),
        (lambda field: MODEL.connect(field, field), "same minimum"),
        (lambda field: MODEL.connect(field, MODEL.start("2a")), "not 3 and 2"),
        (lambda field: MODEL.connect(field, "3a"), "expected fields"),
        (lambda _: MODEL.quantize(isospin=0, spin=0), "expected fields"),
        (lambda field: MODEL.quantize(field, isospin=0, spin=0), "impossible for B = 3"),
        (lambda field: FieldModel("mine", alpha=0, m=2).quantize(field, isospin=0, spin=0), "hbar"),
        (lambda _: MODEL.frequencies(MODEL.start("2a"), 1), "no saddle or minimum"),
        (lambda field: MODEL.frequencies(field, 0), "count"),
        (lambda field: MODEL.vibrations(field, field), "expected connections"),
        (lambda field: field.at([1, 2]), "rows of x y z"),
        (lambda field: field.transformed(rotation=[1, 0, 0, 0]), "rotation vector"),
        (lambda field: field.transformed(isorotation=-np.eye(3)), "mirror=True"),
        (lambda field: field.transformed(mirror="maybe"), "True or False"),
        (lambda field: field.plot("3a.vti"), "must end in"),
        (lambda field: field.plot(level=-1), "level"),
        (lambda field: field.plot(level=50), "nowhere reaches"),
        (lambda field: field.save("3a.npz", spacing=5), "less than a Skyrmion"),
        (lambda field: FieldModel(margin=1).relax(field), "raise the model's margin"),
        (lambda field: field.save("3a.txt"), "must end in"),
        (lambda field: field.save("3a.vti", spacing=0.001), "too large a file"),
        (lambda field: field.save(ROOT / "LICENSE" / "3a.vti"), "cannot be written"),
    ],
)
def test_a_wrong_argument_is_refused_with_the_cause(triangle, call, cause):
    with pytest.raises(UserError, match=cause):
        call(triangle)


def test_a_search_from_particles_gives_distinct_minima_with_their_groups(triangle):
    few = {"lattice_clusters": 20, "random_starts": 20, "hops": 0}
    short = {"discovery": few, "vertices": {"count": 1}, "derivation": {"largest_B": 4}}
    (found,) = FieldModel(threads=1, **short).search(3)
    assert found.symmetry_group == triangle.symmetry_group == "C3"
    assert found.same_shape(triangle)
    assert triangle.same_shape(triangle.transformed(rotation=[0.3, 1, 2], isorotation=[1, 0, 1]))
    assert not triangle.same_shape(MODEL.rational_map(3))
    assert not triangle.same_shape(MODEL.rational_map(2))
