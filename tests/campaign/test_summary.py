"""What the docs' tables, the report and the closing summary say of a campaign."""

import numpy as np
import pytest

from skyrmegraph.reports.summary import note_on_networks, scope_of_levels, warnings_of
from skyrmegraph.tables.results import Results
from tools.manual.__main__ import BLOCKS


@pytest.fixture
def results(small_campaign):
    return Results(small_campaign / "results/B6")


def test_the_docs_table_of_the_levels_of_seven(small_campaign):
    table = BLOCKS["b7-levels"](small_campaign / "results")
    assert "| Allowed dimensions, ours | 2, 2 | 2, 4 | 4, 6 | 6, 8 |" in table
    assert len({line.count("|") for line in table.splitlines()}) == 1


def test_a_route_under_the_published_edge_is_found(results):
    (route,) = results["barriers"].query("source == '6b' and target == '6c'").itertuples()
    assert list(route.via) == ["6-4"]
    assert route.saddle_energy == pytest.approx(-2.8423, abs=1e-4)


def test_failed_bands_and_vertices_left_apart_are_said(results):
    assert not any("bands" in warning for warning in warnings_of(results))
    results["bands"]["status"] = "out_of_steps"
    barriers = results["barriers"]
    barriers.loc[barriers["source"] == "6a", "saddle_energy"] = np.nan
    bands, apart, *_ = warnings_of(results)
    assert f"{len(results['bands'])} ran out of steps (raise bands.max_steps)" in bands
    assert "vertices: 6a | 6b, 6c. Raise bands.max_steps" in apart


def test_minima_left_out_of_the_network_are_counted_and_reported(small_campaign):
    results = Results(small_campaign / "results/B7")
    top = results["ceilings"].iloc[-1]
    under = (results["minima"]["energy"] <= top["ceiling"]).sum()
    assert 0 < top["minima_left_out"] == under - top["minima"]
    counted = f"{top['minima_left_out']:.0f} of {under} for B = 7"
    assert counted in note_on_networks([results])
    assert not warnings_of(results)
    assert (small_campaign / "results/report.html").read_text().count(counted) == 1


def test_the_bound_is_stated_as_computed(small_campaign, results):
    report = (small_campaign / "results/report.html").read_text()
    assert "binds no nucleus with B = 2, 6, 7." in report
    results.about("spectrum")["most_binding_mev"] = 2.5
    assert "binds B = 6 by 2.5 MeV at most" in scope_of_levels([results])


def test_levels_are_measured_against_free_nucleons(results):
    levels = results["spectrum"]
    threshold = 6 * 3 * 28.2752**2 / (2 * 217.2)
    assert (levels["energy"] - levels["above_threshold"]).to_numpy() == pytest.approx(threshold)
    rigid = levels.query("minimum == '6a' and isospin == 0 and spin == 3").iloc[0]
    assert rigid["rigid_parity"] == -1
