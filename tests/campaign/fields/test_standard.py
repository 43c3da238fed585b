"""The standard model through Snakemake, on a coarse grid, and a user's own fields."""

import numpy as np
import pytest
from support import snakemake

from skyrmegraph import FieldModel, read_table

CONFIG = """
fields: {B: 2, model: standard, starts_per_skyrmion: 2, rounds: 1, vibrations: 2}
models:
  standard: {spacing: 0.3, margin: 4}
"""
FOLDER = "results/fields/standard"


def test_random_starts_give_the_deuteron(tmp_path):
    (tmp_path / "config.yaml").write_text(CONFIG)
    snakemake(tmp_path, "--cores=1", "fields")
    (torus,) = read_table(tmp_path / FOLDER / "B2/minima.parquet").itertuples()
    assert (torus.symmetry_group, len(torus.starts)) == ("Dinf", 4)
    levels = read_table(tmp_path / FOLDER / "B2/spectrum.parquet")
    ground = levels.loc[levels["energy"].idxmin()]
    assert (ground["isospin"], ground["spin"], ground["rigid_parity"]) == (0, 1, 1)
    comparison = read_table(tmp_path / FOLDER / "comparison.parquet")
    assert list(comparison["quantity"]) == ["binding_fraction", "vibration", "vibration"]
    assert (np.abs(comparison["difference"]) < [1e-3, 0.01, 0.01]).all()
    assert not (tmp_path / "results/B2").exists()


@pytest.fixture
def own_fields(tmp_path):
    model = FieldModel("standard", spacing=0.3, margin=4, threads=1)
    model.rational_map([0, 0, 1], [1]).save(tmp_path / "torus.vti")
    model.rational_map([0, 0.3, 1], [1, 0.2j]).save(tmp_path / "bent.npz")
    model.rational_map([0, 1], [1]).save(tmp_path / "one.npz")
    return tmp_path


def configure(folder, files, more=""):
    changed = CONFIG.replace("B: 2", f"end_points: [{files}]{more}")
    (folder / "config.yaml").write_text(changed)


def test_own_fields_replace_the_starts_and_give_their_degree(own_fields):
    configure(own_fields, "torus.vti, bent.npz")
    printed = snakemake(own_fields, "--cores=1", f"{FOLDER}/B2/minima.parquet")
    (minimum,) = read_table(own_fields / FOLDER / "B2/minima.parquet").itertuples()
    assert list(minimum.starts) == ["torus.vti", "bent.npz"]
    assert "bent.npz relaxes to the same minimum as torus.vti" in printed


def test_a_folder_is_an_end_point_that_is_tracked_by_its_content(own_fields):
    FieldModel("massless", threads=1).rational_map([0, 0, 1], [1]).save(own_fields / "julia")
    configure(own_fields, "julia/, bent.npz")
    run = own_fields, "--cores=1", f"{FOLDER}/B2/minima.parquet"
    assert snakemake(*run).count("julia: it was saved with m = 0.0, but the model has m = 1") == 1
    (minimum,) = read_table(own_fields / FOLDER / "B2/minima.parquet").itertuples()
    assert list(minimum.starts) == ["julia", "bent.npz"]
    metadata = own_fields / "julia/metadata.toml"
    metadata.touch()
    (own_fields / "julia/notes.txt").write_text("from Julia")
    assert "Nothing to be done" in snakemake(*run, "--dry-run")
    metadata.write_text(metadata.read_text().replace("mpi = 0.0", "mpi = 1.0"))
    assert "Out of date: field_shard" in snakemake(*run, "--dry-run")


@pytest.mark.parametrize(
    ("files", "more", "complaint"),
    [
        ("torus.vti, one.npz", "", "one.npz has B = 1"),
        ("torus.vti, lost.npz", "", "lost.npz: there is no such file"),
        ("torus.vti, bent.npz", ", B: 3", "leave fields.B empty"),
    ],
)
def test_fields_that_cannot_be_joined_are_refused_before_any_job(
    own_fields, files, more, complaint
):
    configure(own_fields, files, more)
    printed = snakemake(own_fields, "--cores=1", "fields", succeeds=False)
    assert complaint in printed
    assert "Traceback" not in printed
    assert not (own_fields / "results").exists()
