"""Campaigns with a user's potential, a user's structures, and wrong settings."""

import shutil

import numpy as np
import pandas as pd
import pytest
from chromium import drag, eye
from selenium.webdriver import Keys
from selenium.webdriver.support.select import Select
from support import POTENTIAL, explored, snakemake

from skyrmegraph import read_table
from skyrmegraph.tables.export import potential_csv

HOSTILE_NAMES = ["</script><img src=x onerror=window.hit=1>", '<b>$\\x{"é&amp;$']

MORSE = """
import numpy as np

def potential(r):
    e = np.exp(-1.3 * (r - 3.4))
    return 1.5 * e, 2.0 * e, 0.8 * (e * e - 2 * e)
"""


@pytest.mark.parametrize(
    ("setting", "message"),
    [
        ("B=0", "B: 0"),
        ("colour=red", "unknown key colour"),
        ("bands={tolerance: -1}", "bands.tolerance"),
        ("potential=absent.csv", "absent.csv"),
    ],
)
def test_a_wrong_config_stops_before_any_job(tmp_path, setting, message):
    printed = snakemake(tmp_path, "--cores=1", "--config", setting, succeeds=False)
    assert message in printed
    assert "Traceback" not in printed
    assert not (tmp_path / "results").exists()


def test_a_merge_key_is_read_and_a_doubt_is_shown_once(tmp_path):
    rows = "{0},0,0,0,1,0,0,0\n{0},0,2.9,2.9,0,1,0,0\n"
    (tmp_path / "mine.csv").write_text(
        "name,x,y,z,q0,q1,q2,q3\n" + rows.format("#old") + rows.format("pair")
    )
    (tmp_path / "mine.yaml").write_text("B: 2\nvertices:\n  <<: {files: mine.csv}\n")
    printed = snakemake(tmp_path, "--dry-run", "--configfile", "mine.yaml")
    assert printed.count("#old is taken to start a comment") == 1
    assert "Warning: mine.csv, line 2" in printed
    assert "InputWarning" not in printed


def test_the_exported_potential_gives_the_same_graph(small_campaign, tmp_path):
    shutil.copy(small_campaign / "config.yaml", tmp_path)
    (tmp_path / "mine.csv").write_text(potential_csv(POTENTIAL, harmonics=True))
    snakemake(tmp_path, "--cores=2", "results/B6/edges.parquet", "--config", "potential=mine.csv")
    ours, theirs = (
        read_table(folder / "results/B6/edges.parquet") for folder in (small_campaign, tmp_path)
    )
    columns = ["source", "target", "saddle_energy", "barrier"]
    pd.testing.assert_frame_equal(ours[columns], theirs[columns], atol=1e-9, rtol=0)


def test_a_plainly_different_potential_runs_to_the_end(fresh):
    (fresh / "morse.py").write_text(MORSE)
    snakemake(
        fresh,
        "--cores=2",
        "--config",
        "B=6",
        "potential=morse.py",
        "search={rounds: 1, shards: 1}",
        "metric=kinetic",
    )
    assert read_table(fresh / "results/B6/minima.parquet")["energy"].min() < -6
    assert len(read_table(fresh / "results/B6/edges.parquet")) > 0
    assert "user's own" in read_table(fresh / "results/comparison.parquet").attrs["caveat"]
    assert read_table(fresh / "results/lower_routes.parquet").empty


@pytest.fixture(scope="module")
def own_structures(tmp_path_factory):
    """Three of a user's structures, with bands that all fail and no other search."""
    folder = tmp_path_factory.mktemp("own")
    shapes = [explored(6).minima[place].coordinates for place in (0, 4, 5)]
    table = pd.DataFrame(np.vstack(shapes), columns=["x", "y", "z", "q0", "q1", "q2", "q3"])
    table.assign(name=np.repeat(["octahedron", *HOSTILE_NAMES], 6)).to_csv(
        folder / "mine.csv", index=False
    )
    (folder / "config.yaml").write_text(
        "B: 6\nvertices: {files: mine.csv}\nbands: {max_steps: 1}\nsearch: {rounds: 0}\n"
    )
    snakemake(folder, "--cores=2", "all", "export")
    return folder / "results"


def test_failed_bands_leave_valid_tables_with_unconnected_vertices(own_structures):
    minima, bands, barriers = (
        read_table(own_structures / f"B6/{name}.parquet")
        for name in ("minima", "bands", "barriers")
    )
    assert minima.query("vertex")["name"].tolist() == ["6a", *HOSTILE_NAMES]
    assert set(bands["status"]) == {"out_of_steps"}
    assert read_table(own_structures / "B6/saddles.parquet").empty
    assert len(barriers) == 3
    assert barriers["saddle_energy"].isna().all()


def test_a_users_names_stay_text_in_the_report(browser, own_structures):
    browser.get((own_structures / "report.html").as_uri())
    for name in HOSTILE_NAMES:
        assert name in browser.find_element("id", "B6").text
        Select(browser.find_element("id", "path")).select_by_visible_text(f"minimum {name}")
        assert name in browser.find_element("id", "curve").get_attribute("textContent")
        assert name in browser.find_element("id", "state-plot").get_attribute("textContent")
    assert browser.execute_script("return window.hit") is None
    assert not browser.get_log("browser")


def test_the_report_works_offline_and_follows_the_mouse(browser, small_campaign):
    def marker():
        return browser.execute_script("return document.getElementById('curve').data[2].y[0]")

    def view():
        return browser.find_element("id", "cluster").screenshot_as_png

    browser.get((small_campaign / "results/report.html").as_uri())
    assert browser.execute_script("return performance.getEntriesByType('resource').length") == 0
    assert browser.execute_script(
        "return [...document.images].every((image) => image.naturalWidth > 100)"
    )
    path = read_table(small_campaign / "results/B7/paths.parquet").query("route == 'edge'")[
        "energy"
    ]
    start = view()
    browser.find_element("id", "slider").send_keys(Keys.END)
    assert marker() == pytest.approx(path.iloc[-1], abs=1e-4)
    assert view() != start
    drag(browser, "curve", -150, 55, 55, 55)
    assert marker() == pytest.approx(path.max(), abs=0.05)
    before, first = view(), eye(browser, "cluster")
    drag(browser, "cluster", 0, 40, 40, pause=0.1)
    turned = eye(browser, "cluster")
    assert view() != before
    browser.find_element("id", "slider").send_keys(Keys.HOME)
    assert eye(browser, "cluster") == pytest.approx(turned, abs=0.02)
    assert turned != pytest.approx(first, abs=0.3)
    assert not browser.get_log("browser")
