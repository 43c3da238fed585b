"""The standard model through Snakemake, on a coarse grid, and a user's own fields."""

import shutil

import numpy as np
import pytest
import yaml
from support import snakemake, through_a_cluster, worked

from skyrmegraph import FieldModel, read_table

CONFIG = """
fields: {B: 2, model: standard, starts_per_skyrmion: 2, rounds: 1, vibrations: 2,
         ascents: 2, pairs: 0, modes: 2}
models:
  standard: {spacing: 0.3, margin: 4}
"""
FOLDER = "results/fields/standard"


def test_random_starts_give_the_deuteron_here_and_on_a_cluster(tmp_path, monkeypatch):
    (tmp_path / "config.yaml").write_text(CONFIG)
    snakemake(tmp_path, "--cores=1", "fields")
    (torus,) = read_table(tmp_path / FOLDER / "B2/minima.parquet").itertuples()
    assert (torus.symmetry_group, len(torus.starts)) == ("Dinf", 4)
    (same,) = FieldModel("standard", threads=1, **yaml.safe_load(CONFIG)).search(2)
    assert (same.energy, same.symmetry_group) == (pytest.approx(torus.energy, abs=1e-9), "Dinf")
    levels = read_table(tmp_path / FOLDER / "B2/spectrum.parquet")
    ground = levels.loc[levels["energy"].idxmin()]
    assert (ground["isospin"], ground["spin"], ground["rigid_parity"]) == (0, 1, 1)
    comparison = read_table(tmp_path / FOLDER / "comparison.parquet")
    found = comparison.dropna(subset="computed")
    assert list(found["quantity"]) == ["binding_fraction", "vibration", "vibration", "multiplet"]
    assert (np.abs(found["difference"]) < [1e-3, 0.01, 0.01, 0.01]).all()
    assert not (tmp_path / "results/B2").exists()
    # This rule asks for a share of the cores, of which a cluster has no total.
    multiplets = f"{FOLDER}/B2/work/multiplets.parquet"
    local = (tmp_path / multiplets).read_bytes()
    asked = through_a_cluster(tmp_path, monkeypatch, multiplets, "--forcerun=field_vibrations")
    assert asked.count("ncpus=") == 1
    assert (tmp_path / multiplets).read_bytes() == local


def test_a_sextic_model_takes_its_units_from_a_nucleus_and_repeats_no_search(tmp_path):
    def deuteron():
        nuclei = read_table(tmp_path / "results/fields/mine/B2/nuclei.parquet")
        return nuclei.query("method == 'rigid'").iloc[0]

    config = CONFIG.replace("model: standard", "model: mine")
    config += "  mine: {c2: 1, c4: 1, c6: 1, potential: [2, 0.5], margin: 5, %s}"
    (tmp_path / "config.yaml").write_text(config % "nucleus: 2H")
    snakemake(tmp_path, "--cores=1", "fields", "export_fields")
    assert deuteron()["energy_mev"] == pytest.approx(1875.6, abs=0.1)
    assert deuteron()["charge_radius_fm"] == pytest.approx(2.13, abs=0.02)
    (stored,) = read_table(tmp_path / "results/fields/mine/B2/fields.parquet").itertuples()
    assert (stored.c6, list(stored.potential), np.isnan(stored.alpha)) == (1, [2, 0.5], True)
    (tmp_path / "config.yaml").write_text(config % "F_pi: 108, e: 4.84")
    printed = snakemake(tmp_path, "--cores=1", "results/fields/mine/B2/nuclei.parquet")
    assert worked(printed) == ["field_catalogue", "field_quantize"]
    assert deuteron()["charge_radius_fm"] < 1.5


def test_a_model_near_the_bps_limit_is_refused_before_any_job(tmp_path):
    changes = "models={mine: {c2: 0.01, c4: 0.01, c6: 1, potential: [2]}}", "fields={model: mine}"
    printed = snakemake(tmp_path, "--cores=1", "fields", "--config", *changes, succeeds=False)
    assert "models.mine: it is too close to the BPS limit" in printed
    assert "Traceback" not in printed
    assert not (tmp_path / "results").exists()


@pytest.fixture(scope="module")
def saved_fields(tmp_path_factory):
    folder = tmp_path_factory.mktemp("saved")
    model = FieldModel("standard", spacing=0.3, margin=4, threads=1)
    model.rational_map([0, 0, 1], [1]).save(folder / "torus.vti")
    model.rational_map([0, 0.3, 1], [1, 0.2j]).save(folder / "bent.npz")
    model.rational_map([0, 1], [1]).save(folder / "one.npz")
    return folder


@pytest.fixture
def own_fields(saved_fields, tmp_path):
    return shutil.copytree(saved_fields, tmp_path, dirs_exist_ok=True)


def configure(folder, files, more=""):
    changed = CONFIG.replace("B: 2", f"end_points: [{files}]{more}")
    (folder / "config.yaml").write_text(changed)


def test_own_fields_replace_the_starts_and_give_their_degree(own_fields):
    configure(own_fields, "torus.vti, bent.npz")
    printed = snakemake(own_fields, "--cores=1", f"{FOLDER}/B2/minima.parquet")
    (minimum,) = read_table(own_fields / FOLDER / "B2/minima.parquet").itertuples()
    assert list(minimum.starts) == ["torus.vti", "bent.npz"]
    assert "bent.npz relaxes to the same minimum as torus.vti" in printed


@pytest.mark.filterwarnings("ignore:.*margin")
def test_a_folder_is_an_end_point_that_is_tracked_by_its_content(own_fields):
    massless = FieldModel("massless", margin=5, threads=1)  # its usual box makes a large file
    massless.rational_map([0, 0, 1], [1]).save(own_fields / "julia")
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
    assert "Out of date: field_given_starts" in snakemake(*run, "--dry-run")


def test_end_points_among_the_models_own_results_are_refused(own_fields):
    exported = f"{FOLDER}/B2/export/fields/2-1.vti"
    (own_fields / exported).parent.mkdir(parents=True)
    (own_fields / "torus.vti").rename(own_fields / exported)
    configure(own_fields, f"{exported}, bent.npz")
    printed = snakemake(own_fields, "--cores=1", "fields", "export_fields", succeeds=False)
    assert f"{exported} lies in {FOLDER}/B2, which this run would overwrite" in printed
    assert "field_given_starts" in snakemake(
        own_fields, "-n", "results/fields/massless/B2/minima.parquet"
    )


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
