import re

import numpy as np
import pytest
from support import ROOT

import skyrmegraph
from skyrmegraph import Connection, Model, Point, UserError, read_structures, read_table
from skyrmegraph.settings.tree import Settings


def test_the_example_in_the_docs_runs_and_says_what_it_prints(capsys):
    code, printed = re.search(
        r"```python\n(.*?)```.*?```text\n(.*?)```", (ROOT / "docs/library.md").read_text(), re.S
    ).groups()
    exec(code, {})
    assert capsys.readouterr().out == printed


def test_the_public_names():
    assert all(getattr(skyrmegraph, name) for name in skyrmegraph.__all__)


def test_constants_are_settings():
    models = Model(), Model(constants={"hbar": 2 * 28.2752})
    point = models[0].relax(models[0].lattice_start("3a"))
    once, twice = (
        model.quantize(point, isospin=0.5, spin=0.5)["energy"][0] - point.energy for model in models
    )
    assert twice == pytest.approx(4 * once)


def test_forbidden_and_impossible_sectors():
    model = Model()
    point = model.relax(model.lattice_start("4a"))
    assert model.quantize(point, isospin=0, spin=1).empty
    with pytest.raises(UserError, match="impossible for B = 4"):
        model.quantize(point, isospin=0.5, spin=0.5)


@pytest.mark.parametrize(
    "coordinates",
    [np.zeros((3, 7)), np.ones((3, 7)), np.ones((7, 3)), np.full((2, 7), np.nan), np.ones(7)],
)
def test_bad_coordinates_are_refused(coordinates):
    with pytest.raises(UserError):
        Model().energy(coordinates)


@pytest.fixture(scope="module")
def model():
    return Model()


def test_a_point_stands_for_its_coordinates(model):
    point = model.relax(model.lattice_start("4a"))
    assert model.energy(point) == pytest.approx(point.energy)
    assert np.abs(model.gradient(point)).max() < 1e-8
    assert model.relax(point).energy == pytest.approx(point.energy)


@pytest.mark.parametrize(
    "wrong",
    [
        "wrong",
        b"wrong",
        object(),
        {"a": 1},
        [[0, 0, 0], [1]],
        [None] * 14,
        1j,
        np.nan,
        -(10**400),
        np.arange(14) * 1j,
        np.arange(14) * 1e200,
        np.zeros((2, 3)),
        Point(0.0, "wrong"),
        Point("wrong", np.arange(14)),
        Connection(None, None, None, None, None),
    ],
    ids=lambda wrong: type(wrong).__name__,
)
def test_any_wrong_argument_is_a_user_error(model, wrong):
    point, sector = model.relax(model.lattice_start("2a")), {"isospin": 0, "spin": 1}
    calls = [
        model.lattice_start,
        read_table,
        read_structures,
        lambda value: read_structures("mine.xyz", quaternion_order=value),
        lambda value: model.connect(point, value),
        lambda value: model.connect(value, point),
        lambda value: model.quantize(value, **sector),
        *(
            lambda value, key=key: model.quantize(point, **sector | {key: value})
            for key in ("isospin", "spin", "parity")
        ),
        *(lambda value, key=key: Model(**{key: value}) for key in Settings.model_fields),
    ]
    if not (isinstance(wrong, Point) and wrong.energy == "wrong"):
        calls += [model.energy, model.gradient, model.relax]
    for call in calls:
        with pytest.raises(UserError):
            call(wrong)
    with pytest.raises(UserError, match="lowest must be True or False"):
        model.connect(point, point, lowest=wrong)


@pytest.mark.parametrize("kind", [float, np.array, np.float32, lambda n: np.array([n])])
def test_a_parity_is_any_kind_of_number(model, kind):
    point = model.relax(model.lattice_start("4a"))
    found, expected = (
        [model.quantize(point, isospin=0, spin=0, parity=p).to_dict() for p in parities]
        for parities in ((kind(1), kind(-1)), (1, -1))
    )
    assert found == expected != expected[::-1]


def test_lowest_is_true_or_false():
    model = Model(labellings={"keep": 20})
    a, b = (model.relax(model.lattice_start(name)) for name in ("7a", "7b"))
    direct, lowest = (model.connect(a, b, lowest=flag).barrier for flag in (False, True))
    assert lowest < direct
    assert model.connect(a, b, lowest=np.True_).barrier == lowest
    for flag in ("yes", "no", 1, None):
        with pytest.raises(UserError, match="lowest must be True or False"):
            model.connect(a, b, lowest=flag)


def test_real_coordinates_may_be_of_a_complex_type(model):
    x = model.lattice_start("4a")
    assert model.energy(x + 0j) == model.energy(x)


def test_a_lattice_start_may_be_larger_than_a_search_allows(model):
    assert model.lattice_start([[2 * i, 0, 0] for i in range(200)]).shape == (200, 7)


def test_bands_that_did_not_converge_are_counted():
    model = Model(bands={"max_steps": 1}, labellings={"keep": 3})
    a, b = (model.relax(model.lattice_start(name)) for name in ("5a", "5b"))
    with pytest.raises(UserError, match=r"3 of 3 bands .* raise bands\.max_steps") as refusal:
        model.connect(a, b)
    assert "labellings" not in str(refusal.value)
    with pytest.warns(UserWarning, match=r"\d+ of \d+ bands did not converge"):
        Model(bands={"max_steps": 60}, labellings={"keep": 10}).connect(a, b)
