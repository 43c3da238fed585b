"""A small, coarse campaign of fields through Snakemake."""

import shutil

import numpy as np
import pytest
from support import snakemake, worked

from skyrmegraph import UserError, open_results, read_table
from skyrmegraph.field import tolerances
from skyrmegraph.field.energy import degree_of, energy_of
from skyrmegraph.field.optimize.relax import quench
from skyrmegraph.tables.fields.rows import field_of
from skyrmegraph.tables.storage import read_rows

CONFIG = """
B: 4
vertices: {choose: lowest, count: 2}
discovery: {random_starts: 500, hops: 500}
labellings: {keep: 10}
search: {rounds: 0}
derivation: {largest_B: 4, rounds: 3, shards: 1}
quantum: {max_saddles: 2, ceiling_steps: 1}
fields: {model: coarse, images: 7, modes: 1}
models:
  coarse: {alpha: 0.95, m: 1, spacing: 0.45}
"""
FOLDER = "results/fields/coarse/B4"


@pytest.fixture(scope="module")
def campaign(tmp_path_factory):
    folder = tmp_path_factory.mktemp("fields")
    (folder / "config.yaml").write_text(CONFIG)
    snakemake(folder, "--cores=1", "fields", "export_fields", "results/B4/spectrum.parquet")
    return folder


@pytest.fixture
def copy(campaign, tmp_path):
    shutil.copy(campaign / "config.yaml", tmp_path)
    shutil.copytree(campaign / "results", tmp_path / "results")
    return tmp_path


def table(folder, name):
    return read_table(folder / FOLDER / f"{name}.parquet")


def test_the_two_minima_are_joined_by_a_verified_saddle(campaign):
    minima, (saddle,) = table(campaign, "minima"), table(campaign, "saddles").itertuples()
    assert list(minima["name"]) == ["4a", "4-2"] == [saddle.source, saddle.target]
    assert minima["energy"][0] == pytest.approx(-1.688, abs=0.008)
    assert minima["symmetry_order"][0] == 12
    assert saddle.frequencies[0] < 0 < saddle.frequencies[1]
    assert saddle.gradient_norm < 1e-3
    assert 0 < saddle.energy_error < 0.02
    (barrier,) = table(campaign, "barriers").itertuples()
    assert barrier.barrier == pytest.approx(saddle.energy - minima["energy"][0])
    assert barrier.finer_barrier == pytest.approx(barrier.barrier, abs=0.01)
    assert barrier.barrier == pytest.approx(barrier.point_barrier, abs=0.05)
    assert barrier.barrier < barrier.published_barrier


def test_its_starts_come_from_its_own_point_model_which_is_tested_on_larger_clusters(campaign):
    minima, own = table(campaign, "minima"), open_results(campaign / "results/particles/coarse", 4)
    assert list(minima["point_energy"]) == [own.minima[name].energy for name in minima["name"]]
    assert minima["point_energy"][0] == pytest.approx(minima["energy"][0], rel=0.02)
    assert minima["published_energy"][0] == pytest.approx(-1.862, abs=1e-3)
    tested = read_table(campaign / "results/particles/coarse/held.parquet").query("tested")
    assert set(tested["B"]) == {5, 6}
    page = (campaign / "results/fields/coarse/report.html").read_text()
    worst = tested[tested["kind"] == "minimum"]["relative_error"].abs().max()
    assert f"within {worst:.1%} for the lowest minima" in page


def test_the_point_campaign_runs_on_the_derived_model_without_deriving_it_again(copy):
    printed = snakemake(copy, "--cores=1", "--config", "potential=coarse", "B=3")
    assert not {"field_hold", "field_point_model"} & set(worked(printed))
    results, own = (
        open_results(copy / path) for path in ("results/B3", "results/particles/coarse")
    )
    x = results.minima["3a"]
    assert own.model.energy(x) == pytest.approx(x.energy)
    assert pytest.approx(87.49, abs=0.01) == results.model.constants.M
    assert "The derived point model" in (copy / "results/report.html").read_text()


def test_the_stored_fields_have_their_degree_and_energy(campaign):
    rows = read_rows(campaign / FOLDER / "fields.parquet")[0]
    rests = [energy_of(field_of(row)) - row["energy"] for row in rows]
    assert len(rows) > 5
    assert np.ptp(rests) < 1e-9
    assert [degree_of(field_of(row)) for row in rows] == pytest.approx([4] * len(rows), abs=0.01)


def test_plain_relaxation_from_either_side_reaches_the_same_ends(campaign):
    rows = read_rows(campaign / FOLDER / "fields.parquet")[0]
    rest = energy_of(field_of(rows[0])) - rows[0]["energy"]
    beside = [field_of(row) for row in rows if abs(row["image"]) == 1]
    ends = [quench(field, 4, 10 * tolerances.AT_REST).value - rest for field in beside]
    assert ends == pytest.approx(list(table(campaign, "minima")["energy"]), abs=2e-3)


def test_the_path_rises_to_its_saddle_and_falls_again(campaign):
    path = table(campaign, "paths").query("route == 'edge'").reset_index()
    top = path["energy"].idxmax()
    assert list(path["point"].dropna()) == ["4a", path["point"][top], "4-2"]
    assert (np.diff(path["distance"]) > 0).all()
    assert (np.diff(path["energy"][: top + 1]) > 0).all()
    assert (np.diff(path["energy"][top:]) < 0).all()


def test_the_same_states_are_allowed_as_for_particles(campaign):
    columns = ["minimum", "isospin", "spin", "rigid_parity"]
    both_have = "method == 'rigid' and spin <= 4 and isospin <= 2"
    ours, theirs = (
        sorted(map(str, levels.query(both_have)[columns].to_numpy()))
        for levels in (
            table(campaign, "spectrum"),
            read_table(campaign / "results/B4/spectrum.parquet"),
        )
    )
    assert ours == theirs
    assert len(table(campaign, "spectrum").query("method == 'graph'"))


def test_a_killed_band_resumes_on_two_threads_and_ends_the_same(campaign, copy):
    (band,) = (copy / FOLDER).glob("work/band_*.parquet")
    band.unlink()
    options = ["--cores=2", str(band.relative_to(copy)), "--set-threads", "field_band=2"]
    snakemake(copy, *options, killed_at="results/resume/*/*/band")
    assert not band.exists()
    snakemake(copy, *options)
    assert "resuming after sweep" in next(copy.glob("results/logs/fields/*/*/band_*")).read_text()
    assert band.read_bytes() == (campaign / band.relative_to(copy)).read_bytes()


def test_other_units_repeat_no_search(copy):
    units = "constants={hbar: 20, length_unit_fm: 0.7}"
    printed = snakemake(copy, "--cores=1", f"{FOLDER}/work/multiplets.parquet", "--config", units)
    tables = {"catalogue", "field_catalogue_particles", "field_starts", "field_catalogue"}
    assert set(worked(printed)) == tables


def test_a_failed_band_costs_that_band_alone(copy):
    changes = "fields={band_tolerance: 1e-12, max_steps: 130, images: 5}"
    printed = snakemake(copy, "--cores=1", f"{FOLDER}/spectrum.parquet", "--config", changes)
    (failed,) = table(copy, "attempts").query("kind == 'band'").itertuples()
    assert failed.status == "not_converged"
    assert "raise fields.max_steps" in failed.note
    assert failed.note in printed
    assert len(table(copy, "minima")) == 2
    assert table(copy, "saddles").empty
    assert table(copy, "barriers")["saddle_energy"].isna().all()
    assert set(table(copy, "spectrum")["method"]) == {"rigid", "harmonic"}


def test_a_grid_too_large_is_refused_before_any_job(tmp_path):
    changes = "models={lightly_bound: {spacing: 0.004}}"
    printed = snakemake(tmp_path, "--cores=1", "fields", "--config", changes, succeeds=False)
    assert "raise the model's spacing" in printed
    assert "Traceback" not in printed
    assert not (tmp_path / "results").exists()


def test_a_study_shares_the_minima_and_bands_from_particles(campaign, copy):
    study = "studies={stiff: {modes: 0, quantum: {levels: 1, lowest: 1}}}"
    folder = "results/fields/coarse/stiff/B4"
    printed = snakemake(copy, "--cores=1", f"{folder}/spectrum.parquet", "--config", study)
    searches = {"field_hold", "field_search_particles", "field_minimum", "field_band"}
    assert "field_quantize" in worked(printed)
    assert not searches & set(worked(printed))
    assert read_table(copy / folder / "barriers.parquet").equals(table(campaign, "barriers"))
    assert (
        read_table(copy / folder / "spectrum.parquet").query("method == 'graph'").level.max() == 0
    )


def opened_route(folder):
    """The opened results and their route, which runs against the direction of the tables."""
    results = open_results(folder / FOLDER, threads=1)
    return results, results.route("4-2", "4a")


def test_opened_results_give_their_levels_again(copy):
    (copy / "config.yaml").unlink()
    results, way = opened_route(copy)
    sector = {"isospin": 0, "spin": 0, "parity": 1}
    asked = "method == 'network' and isospin == 0 and spin == 0 and parity == 1"
    for parts in (results.parts("network"), [way]):
        levels = results.model.quantize(*parts, **sector)
        for column in ("energy_mev", "grid_error_mev"):
            assert list(levels[column]) == pytest.approx(list(results.levels.query(asked)[column]))
    state = results.model.wavefunction(way, **sector).groupby("minimum")["probability"].sum()
    shares = results.table("probabilities").query(f"{asked} and level == 0 and kind == 'minimum'")
    wanted = dict(zip(shares["name"], shares["probability"], strict=True))
    assert state.to_dict() == pytest.approx(wanted, abs=2e-3)


def test_the_fields_along_an_opened_route_have_the_energies_of_its_curve(campaign):
    results, way = opened_route(campaign)
    distances, fields = zip(*way.fields.items(), strict=True)
    assert (distances[0], distances[-1]) == pytest.approx((0, way.distances[-1]))
    curve = np.interp(distances, way.distances, way.energies)
    assert [field.energy for field in fields] == pytest.approx(curve, abs=1e-3)
    assert fields[0].same_shape(results.minima["4-2"])
    assert way.saddles[0] in fields
    assert results.minima["4a"].energy == pytest.approx(table(campaign, "minima")["energy"][0])


def test_without_work_the_public_tables_give_all_but_the_levels_on_a_graph(campaign, copy):
    shutil.rmtree(copy / FOLDER / "work")
    (whole, whole_way), (results, way) = opened_route(campaign), opened_route(copy)
    assert way.distances == pytest.approx(whole_way.distances)
    assert way.energies == pytest.approx(whole_way.energies)
    assert list(way.fields) == list(whole_way.fields)
    assert way.barrier_error == whole_way.barrier_error
    now, before = (r.model.quantize(r.minima["4a"], isospin=0, spin=3) for r in (results, whole))
    assert now["energy"][0] == pytest.approx(before["energy"][0])
    with pytest.raises(UserError, match="kept under work/, and that has been deleted"):
        results.model.quantize(way, isospin=0, spin=0)
