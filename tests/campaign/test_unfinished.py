"""A campaign that is changed, and then run only as far as its minima, leaves old levels behind."""

import pytest
from support import snakemake, worked

from skyrmegraph import UserError, open_results

DEUTERON = """
fields: {B: 2, model: standard, vibrations: 1, modes: 0}
quantum: {rigid_max_spin: 1, rigid_max_isospin: 0.5, lowest: 1}
models:
  standard: {spacing: 0.35, margin: 4, starts: rational_map, %s}
"""


def check_that_the_levels_are_refused(results, why):
    for ask in (lambda: results.levels, results.parts, lambda: results.table("ceilings")):
        with pytest.raises(UserError, match=f"is from another run.*{why}"):
            ask()


def test_particles(copied):
    def run(change):
        printed = snakemake(copied, "--cores=1", "results/B5/minima.parquet", "--config", change)
        return worked(printed), open_results(copied / "results/B5")

    rules, other_units = run("constants={hbar: 20}")
    assert rules == ["catalogue"]
    check_that_the_levels_are_refused(other_units, "differ in hbar")
    assert other_units.model.units.hbar == 20

    check_that_the_levels_are_refused(run("search={rounds: 1}")[1], "other minima and saddles")
    with pytest.raises(UserError, match="is from another run"):
        other_units.table("barriers")


def test_fields(tmp_path):
    def run(settings, table):
        (tmp_path / "config.yaml").write_text(DEUTERON % settings)
        printed = snakemake(tmp_path, "--cores=1", f"{folder}/{table}.parquet")
        return worked(printed), open_results(tmp_path / folder, threads=1)

    def deuteron(results):
        return results.model.quantize(results.minima["2-1"], isospin=0, spin=1)["energy_mev"][0]

    folder = "results/fields/standard/B2"
    _, unfinished = run("F_pi: 130, e: 5", "minima")
    assert (unfinished.model.units.F_pi, unfinished.model.units.e) == pytest.approx((130, 5))
    _, finished = run("F_pi: 130, e: 5", "spectrum")
    assert deuteron(unfinished) == pytest.approx(finished.levels["energy_mev"].min())

    rules, other_units = run("F_pi: 100, e: 5", "minima")
    assert rules == ["field_catalogue"]
    check_that_the_levels_are_refused(other_units, "differ in F_pi")
    assert deuteron(other_units) == pytest.approx(deuteron(unfinished) * 100 / 130)

    _, other_mass = run("F_pi: 130, e: 5, m: 1.2", "minima")
    check_that_the_levels_are_refused(other_mass, "other minima and saddles")
