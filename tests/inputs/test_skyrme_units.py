"""The folder of Skyrmions3D.jl, read as that program reads it: c2 = c4 = 1, with Fpi and ee."""

import re
import tomllib
from contextlib import nullcontext

import h5py
import numpy as np
import pytest
from scipy.ndimage import correlate1d

from skyrmegraph import FieldModel, UserError
from skyrmegraph.model.constants import HBAR_C
from skyrmegraph.tables.fields import vti

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

OTHER_UNITS = {"c2": 2, "c4": 0.5, "potential": [9], "hbar": 30, "energy_unit_mev": 7}


def saved(folder, model, spacing=None):
    field = model.rational_map([0, 1], [1])
    field.save(folder, spacing=spacing)
    return field, tomllib.loads((folder / "metadata.toml").read_text())


def degree_and_energy(folder, about):
    """In Skyrme units, by that program's differences of fourth order."""
    with h5py.File(folder / "pion_field.h5") as file:
        phi = file["pion_field"][...].T
    steps, inner = about["grid"]["ls"], (slice(2, -2),) * 3
    stencil = np.array([1, -8, 0, 8, -1]) / 12
    slopes = np.array([correlate1d(phi, stencil / h, i)[inner] for i, h in enumerate(steps)])
    strain = np.einsum("i...a,j...a->ij...", slopes, slopes)
    trace = np.trace(strain)
    quartic = (trace**2 - (strain**2).sum(axis=(0, 1))) / 2
    energy = trace + quartic + 2 * about["mpi"] ** 2 * (1 - phi[inner][..., 3])
    degree = np.linalg.det(np.stack([phi[inner], *slopes], -1)) / (2 * np.pi**2)
    return abs(degree.sum()) * np.prod(steps), energy.sum() * np.prod(steps)


def test_the_default_lattice_is_fine_enough_for_that_program(tmp_path):
    model = FieldModel("standard", threads=1)
    torus = model.relax(model.rational_map([0, 0, 1], [1]))
    torus.save(tmp_path)
    about = tomllib.loads((tmp_path / "metadata.toml").read_text())
    assert degree_and_energy(tmp_path, about) == pytest.approx((2, torus.total_energy), rel=0.0015)


def test_a_large_file_loses_tail_and_never_resolution(tmp_path, monkeypatch):
    monkeypatch.setattr(vti, "_MOST_POINTS", 70**3)
    field, about = saved(tmp_path, FieldModel("standard", threads=1))
    assert np.prod(about["grid"]["lp"]) < 74**3
    assert degree_and_energy(tmp_path, about) == pytest.approx((1, field.total_energy), rel=0.002)
    monkeypatch.setattr(vti, "_MOST_POINTS", 40**3)
    with pytest.raises(UserError, match="too large a file; for a coarser copy"):
        field.save(tmp_path)


def test_the_program_finds_the_models_own_mass_and_size(tmp_path):
    model = FieldModel("mine", threads=1, **OTHER_UNITS)
    field, about = saved(tmp_path, model, 0.06)
    mass = degree_and_energy(tmp_path, about)[1] * about["Fpi"] / (4 * about["ee"])
    assert mass == pytest.approx(7 * field.total_energy, rel=0.003)
    step_fm = about["grid"]["ls"][0] * 2 * HBAR_C / (about["ee"] * about["Fpi"])
    assert step_fm == pytest.approx(0.06 * HBAR_C / (30 * 7))
    assert about["mpi"] == pytest.approx(0.75)


def test_couplings_that_were_given_are_written(tmp_path):
    _, about = saved(tmp_path, FieldModel("standard", F_pi=108, e=4.84, threads=1))
    assert (about["Fpi"], about["ee"], about["mpi"]) == (108, 4.84, 1)


def test_a_model_without_units_says_so(tmp_path):
    FieldModel("mine", alpha=0, m=1, threads=1).rational_map([0, 1], [1]).save(tmp_path)
    assert "The model fixes no F_pi and e" in (tmp_path / "metadata.toml").read_text()


@pytest.mark.parametrize("keys", [OTHER_UNITS, {"alpha": 0.95, "m": 1}])
@pytest.mark.parametrize("writer", ["this release", "an earlier release", "Julia"])
def test_a_folder_opens_at_the_size_that_it_was_saved_at(tmp_path, keys, writer):
    model = FieldModel("mine", threads=1, **keys)
    with pytest.warns(UserWarning, match="cannot hold") if "alpha" in keys else nullcontext():
        field, _ = saved(tmp_path, model, 0.2)
    text = (tmp_path / "metadata.toml").read_text()
    if writer == "Julia":
        text = text.partition("[additional_metadata]")[0]
    elif writer == "an earlier release":  # which wrote the model's own lengths
        text = re.sub("ls = .*", "ls = [0.2, 0.2, 0.2]", re.sub("length_unit.*", "", text))
        text = re.sub("mpi = .*", f"mpi = {model._space.theory.m}", text)
    (tmp_path / "metadata.toml").write_text(text)
    if writer == "Julia" and "alpha" in keys:
        with pytest.warns(UserWarning, match="saved with alpha = 0, but"):
            again = model.start(tmp_path)
    else:
        again = model.start(tmp_path)
    assert again.radius == pytest.approx(field.radius, rel=0.005)
