"""A small real campaign, through Snakemake."""

import re

import ase.io
import networkx as nx
import numpy as np
import pytest
from support import POTENTIAL, ROOT, SURFACE, snakemake

from skyrmegraph import read_structures, read_table
from skyrmegraph.model.energy import energy_and_gradient, hessian_of
from skyrmegraph.model.symmetry import operations_between
from skyrmegraph.search.descent import descend_both_sides
from skyrmegraph.tables.formats import SCHEMAS


@pytest.fixture
def table(small_campaign):
    return lambda name: read_table(small_campaign / "results" / f"{name}.parquet")


def jobs_planned(folder, *options):
    return set(
        re.findall(r"(?m)^(?:local)?rule (\w+):", snakemake(folder, "--dry-run", *options))
    ) - {"all"}


def test_the_graphs_and_barriers(table):
    assert table("B6/edges")[["source", "target"]].to_numpy().tolist() == [
        ["6a", "6c"],
        ["6b", "6c"],
    ]
    assert table("B7/edges")["saddle_energy"].tolist() == pytest.approx([-3.3423], abs=1e-4)
    assert table("B6/barriers")["saddle_energy"].tolist() == pytest.approx(
        [-2.5864, -2.5864, -2.8423], abs=1e-4
    )
    assert table("B7/barriers")["saddle_energy"].tolist() == pytest.approx([-3.4524], abs=1e-4)


def test_the_b7_levels_match_a_separate_calculation(table):
    levels = table("B7/spectrum").query("method == 'graph' and level == 0")
    levels = levels.query("isospin == 0.5 and spin <= 3.5")
    assert levels["energy_mev"].tolist() == pytest.approx(
        [6955.18, 6957.14, 6960.30, 6964.88], abs=0.01
    )


def test_every_stored_saddle_is_verified(table):
    minima = {row.name: row.coordinates.reshape(-1, 7) for row in table("B6/minima").itertuples()}
    for row in table("B6/saddles").itertuples():
        x = row.coordinates.reshape(-1, 7).copy()
        assert np.linalg.norm(energy_and_gradient(POTENTIAL, x)[1]) < 1e-6
        assert (np.linalg.eigvalsh(hessian_of(POTENTIAL, x)) < -1e-7).sum() == 1
        sides = sorted(
            descend_both_sides(SURFACE, x, accuracy=1e-6), key=lambda side: side.energies[-1]
        )
        assert operations_between(sides[0].images[-1], minima[row.source])
        assert operations_between(sides[1].images[-1], minima[row.target])


def test_the_comparison(table):
    comparison = table("comparison")
    assert comparison["computed"].notna().all()
    for quantity, within in {
        "minimum": 5e-4,
        "saddle": 6e-4,
        "rigid_body": 1e-3,
        "symmetry_order": 0,
        "allowed_states": 0,
    }.items():
        assert comparison[comparison["quantity"] == quantity]["difference"].abs().max() <= within
    saddles = comparison.query("quantity == 'saddle'").set_index("name")
    assert saddles["route"].to_dict() == dict.fromkeys(["6a-6c", "6b-6c", "7a-7b"], "direct")
    assert saddles["saddle"]["7a-7b"] == table("B7/edges")["saddles"][0][0]
    assert table("lower_routes")["saddle_energy"].tolist() == pytest.approx(
        [-2.5864, -2.8423, -3.4524], abs=1e-4
    )


def test_a_published_saddle_that_is_not_direct_names_its_shallow_minimum(tiny_campaign):
    comparison = read_table(tiny_campaign / "results/comparison.parquet")
    (saddle,) = comparison.query("quantity == 'saddle'").itertuples()
    assert (saddle.name, saddle.route, list(saddle.via)) == ("5a-5b", "indirect", ["5-4"])
    assert abs(saddle.difference) < 6e-4


def test_bands_are_recorded(table):
    bands = table("B7/bands")
    assert ((bands["status"] == "converged") == (bands["residual"] < 0.05)).all()


def test_one_minimum_gives_valid_tables(table):
    assert table("B2/minima")["name"].tolist() == ["2a"]
    assert table("B2/edges").empty
    assert {"source", "target", "saddle_energy", "barrier", "via"} <= set(table("B2/edges"))
    lowest = table("B2/spectrum").groupby("method")["energy"].min()
    assert lowest["graph"] == pytest.approx(lowest["rigid"])


def test_metadata(small_campaign):
    for path in small_campaign.rglob("*.parquet"):
        about = read_table(path).attrs
        assert (about["format_version"], about["potential_hash"]) == (1, POTENTIAL.digest)
        assert about["units"]
        assert about["settings"]


def test_the_docs_describe_every_column_of_the_final_tables(small_campaign):
    described = set(re.findall(r"`(\w+)`", (ROOT / "docs/tables.md").read_text()))
    for path in [
        *small_campaign.glob("results/B7/*.parquet"),
        *small_campaign.glob("results/*.parquet"),
    ]:
        assert set(SCHEMAS[path.stem].names) <= described


def test_exports_read_back(small_campaign, table):
    folder = small_campaign / "results/B6/export"
    for name in ("minima", "saddles", "paths"):
        frames, rows = ase.io.read(folder / f"{name}.xyz", ":"), table(f"B6/{name}")
        found = [
            np.hstack([frame.positions, frame.arrays["orientation"]]).ravel() for frame in frames
        ]
        assert np.array(found) == pytest.approx(np.stack(rows["coordinates"]), abs=1e-11)
        assert [frame.get_potential_energy() for frame in frames] == rows["energy"].tolist()
    assert set(read_structures(folder / "minima.xyz")) == set(table("B6/minima")["name"])
    assert sorted(nx.read_graphml(folder / "graph.graphml").edges()) == [("6a", "6c"), ("6b", "6c")]
    assert nx.read_graphml(folder / "network.graphml").number_of_edges() == len(table("B6/saddles"))


def test_a_second_run_has_nothing_to_do(small_campaign):
    assert "Nothing to be done" in snakemake(small_campaign, "--cores=2")


def test_a_setting_reruns_only_what_depends_on_it(small_campaign):
    presentation = {"draw", "compare", "report"}
    assert (
        jobs_planned(small_campaign, "--config", "quantum={levels: 2}")
        == {"quantize"} | presentation
    )
    assert jobs_planned(small_campaign, "--config", "B=7") == {"compare", "report"}
    assert jobs_planned(small_campaign, "results/B7/edges.parquet", "--forcerun", "catalogue") == {
        "catalogue"
    }
    assert "discover" not in jobs_planned(small_campaign, "--config", "bands={images: 31}")
    assert "discover" in jobs_planned(
        small_campaign, "--config", "potential=results/export/potential_harmonics.csv"
    )


def test_more_rounds_keep_the_work_already_done(small_campaign):
    plan = snakemake(small_campaign, "--dry-run", "--config", "search={rounds: 2}")
    assert set(re.findall(r"output: results/B7/work/(\w+)", plan)) == {"round_2_shard_0"}


def test_lint_is_clean(small_campaign):
    lints = re.findall(r"(?m)^ +\* (.*):$", snakemake(small_campaign, "--lint", succeeds=False))
    assert set(lints) == {"Specify a conda environment or container for each rule."}
