"""Settings that nothing could run are refused at once, with their name and their limit."""

import numpy as np
import pytest

import skyrmegraph
from skyrmegraph import FieldModel, Model, UserError
from skyrmegraph.inputs.config import load_config
from skyrmegraph.inputs.fields.lattices import Lattice
from skyrmegraph.inputs.units import nucleus_of

VACUUM = np.broadcast_to([1.0, 0, 0, 0], (9, 9, 9, 4))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Model(fields={"pairs": 10**9}), "fields.pairs: .* maximum of 6000"),
        (lambda: Model(fields={"ascents": 3000}), "fields.ascents: .* maximum of 2500"),
        (lambda: Model(fields={"B": 128}), "fields.B: .* maximum of 100"),
        (lambda: Model(constants={"hbar": 1e300}), r"constants.hbar: .* maximum of 1e\+36"),
        (lambda: Model(constants={"M": 1e-300}), "constants.M: .* minimum of 1e-36"),
        (lambda: FieldModel(hbar=1e300), r"hbar: .* maximum of 1e\+36"),
        (lambda: FieldModel(F_pi=108, e=1e-200), r"\.e: .* minimum of 1e-36"),
        (lambda: FieldModel(spacing=1e-320), "spacing: .* minimum of 1e-06"),
        (lambda: FieldModel(margin=1e300), "margin: .* maximum of"),
        (lambda: FieldModel("standard", m=1e-30), "fits in no box; give m = 0"),
        (lambda: FieldModel(c2=1e-320), "give c2 > 1e-100"),
        (lambda: Lattice.checked(VACUUM, 1e-320), "spacing must be from 1e-06"),
        (lambda: FieldModel().rational_map([0] * 500 + [1], [1]), "at most 128, not 500"),
        (lambda: Model(models={1: {"c6": 1}}), "models: a name is a letter.* not 1"),
        (lambda: FieldModel("mine\n", c6=1), r"models: a name is a letter.* not 'mine\\n'"),
        (lambda: FieldModel("a" * 300, c6=1), "models: a name has at most 200 characters"),
        (lambda: FieldModel("ab" * 20, c6=1), "models: a name must not end in 20 copies"),
        (lambda: FieldModel(nucleus="carbon"), "write it with its B"),
    ],
)
def test_a_setting_beyond_its_limit(call, message):
    with pytest.raises(UserError, match=message):
        call()


@pytest.mark.parametrize("call", [lambda: skyrmegraph.Model, lambda: load_config(None)])
def test_numba_must_be_switched_on(monkeypatch, call):
    monkeypatch.setenv("NUMBA_DISABLE_JIT", "0")
    call()
    monkeypatch.setenv("NUMBA_DISABLE_JIT", "1")
    with pytest.raises(UserError, match=r"NUMBA_DISABLE_JIT=1 .* unset it"):
        call()


@pytest.mark.parametrize(
    ("name", "usual"),
    [("deuterium", "2H"), ("Deuteron", "2H"), ("triton", "3H"), ("alpha", "4He"), ("¹²C", "12C")],
)
def test_a_nucleus_by_its_other_names(name, usual):
    assert nucleus_of({"nucleus": name}).name == usual
