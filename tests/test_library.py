import re

import numpy as np
import pytest
from support import ROOT

import skyrmegraph
from skyrmegraph import Model, UserError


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


def test_imports_run_one_way():
    layers = ["errors", "model", "search", "network", "quantum"]
    for depth, layer in enumerate(layers[1:], start=2):
        text = "".join(path.read_text() for path in (ROOT / "src/skyrmegraph" / layer).glob("*.py"))
        assert set(re.findall(r"(?:from|import) skyrmegraph[. ](\w+)", text)) <= set(layers[:depth])
        assert not re.search(r"(from|import) (pandas|pyarrow|matplotlib|snakemake)", text)
