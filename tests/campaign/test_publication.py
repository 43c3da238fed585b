"""Figures for print, the figures that are left out, and what a report says of itself."""

import json
import re
import shutil
import subprocess

import pytest
from latex import typeset
from matplotlib.figure import Figure
from matplotlib.text import Text
from support import POTENTIAL, environment, snakemake, snakemake_command, worked

from skyrmegraph import read_table
from skyrmegraph.campaign.stamps import checksum
from skyrmegraph.figures.folder import save_figures
from skyrmegraph.figures.points import point_drawings
from skyrmegraph.figures.printing import for_print
from skyrmegraph.figures.style import notice, styled
from skyrmegraph.files import installed_version, write_text
from skyrmegraph.tables.export import publish_tables
from skyrmegraph.tables.results import Results


@styled()
def test_a_figure_for_print_fits_a_journal_and_has_no_title(small_campaign):
    drawings = point_drawings(Results(small_campaign / "results/B7"), POTENTIAL.bond_length, 0.65)
    widths = {}
    for name, draw in drawings.items():
        figure = for_print(draw)
        figure.draw_without_rendering()
        texts = [text for text in figure.findobj(Text) if text.get_text() and text.get_visible()]
        assert figure.get_label().startswith("B = 7")
        assert not [text for text in texts if "B = 7" in text.get_text()]
        assert 6 <= min(text.get_fontsize() for text in texts) <= 8, name
        assert figure.bbox_inches.padded(0.02).contains(*figure.get_tightbbox().p0), name
        assert figure.bbox_inches.padded(0.02).contains(*figure.get_tightbbox().p1), name
        widths[name] = round(25.4 * figure.get_figwidth())
    assert (widths["paths"], widths["levels"]) == (86, 178)
    assert set(widths.values()) == {86, 178}
    assert drawings["paths"]().get_suptitle().startswith("B = 7")


def test_an_empty_figure_is_written_only_if_its_path_is_asked_for(small_campaign, tmp_path):
    shutil.copytree(small_campaign, tmp_path, dirs_exist_ok=True)
    figures, paper = (tmp_path / "results/B2" / name for name in ("figures", "publication"))
    assert "no two vertices" in json.loads((figures / "contents.json").read_text())["paths.png"]
    assert not (figures / "paths.png").exists()
    assert not paper.exists()
    drawn = (figures / "states.png").read_bytes()
    asked = [f"results/B2/{name}" for name in ("figures/paths.png", "figures/states.png")]
    printed = snakemake(tmp_path, "--cores=1", "all", "results/B2/publication", *asked)
    assert set(worked(printed)) <= {"figure", "publish", "folder", "all"}
    assert (figures / "paths.png").exists()
    assert (figures / "states.png").read_bytes() == drawn
    assert {path.suffix for path in paper.glob("levels.*")} == {".pdf", ".svg"}
    assert {path.suffix for path in paper.glob("minima.*")} == {".csv", ".tex"}
    assert not list(paper.glob("paths.*"))
    assert b"/Type3" not in (paper / "levels.pdf").read_bytes()
    whole = checksum(figures / "contents.json")
    (figures / "states.png").unlink()
    assert checksum(figures / "contents.json") != whole


def test_the_users_files_stay_in_a_publication_folder_and_ours_come_back(copied):
    paper, of_B = copied / "results/publication", copied / "results/B5/publication"
    mine = [paper / "paper.tex", of_B / "spreadsheet/mine.csv", of_B / "drafts/levels.pdf"]
    for path in mine:
        write_text(path, "mine")
    snakemake(copied, "--cores=1", "results/publication")
    (of_B / "spreadsheet/minima.csv").unlink()
    (paper / "comparison.csv").unlink()
    snakemake(copied, "--cores=1", "publication")
    assert (of_B / "spreadsheet/minima.csv").exists()
    assert (paper / "comparison.csv").exists()
    assert "5a & 5b" in (paper / "lower_routes.tex").read_text()
    assert [path.read_text() for path in mine] == ["mine"] * 3
    write_text(paper / "paper.tex", "edited")
    assert "Nothing to be done" in snakemake(copied, "--dry-run", "results/publication/")
    shutil.rmtree(of_B)
    assert "rule publish:" in snakemake(copied, "--dry-run", "publication")


def test_each_folder_can_be_asked_for_by_its_path(tmp_path):
    folders = [
        "results/fields/standard/carbon/publication",
        "results/fields/standard/B2/publication",
        "results/fields/standard/B2/export/fields",
    ]
    planned = snakemake(tmp_path, "--dry-run", *folders)
    for folder in folders:
        assert f"{folder}/contents.json" in planned


def test_only_a_figure_that_we_drew_is_removed_when_it_has_nothing_to_show(tmp_path):
    (tmp_path / "states.png").write_text("mine")
    save_figures({"paths": Figure, "levels": Figure}.items(), tmp_path, [])
    assert (tmp_path / "paths.png").exists()
    nothing = dict.fromkeys(["paths", "states"], lambda: notice("nothing to show"))
    save_figures(nothing.items(), tmp_path, [])
    assert {path.name for path in tmp_path.iterdir()} == {"contents.json", "states.png"}
    assert (tmp_path / "states.png").read_text() == "mine"


def test_the_report_names_its_origin_its_saddles_and_where_states_live(browser, small_campaign):
    browser.get((small_campaign / "results/report.html").as_uri())
    origin = browser.find_element("tag name", "dl").text
    for fact in (POTENTIAL.digest, "10.72 MeV", "charge radius of the nucleon", "Seed\n0"):
        assert fact in origin
    assert f"skyrmegraph {installed_version()}.\n" in origin
    assert "Please cite\nJ. M. Speight" in origin
    edge = read_table(small_campaign / "results/B7/edges.parquet").iloc[0]
    (saddle,) = edge["saddles"]
    assert (
        browser.find_element("id", "path").text.strip().startswith(f"edge: 7a to 7b over {saddle}")
    )
    row = rf"edge 7a 7b {edge['barrier']:.4f} {saddle} {edge['saddle_energy']:.4f}"
    assert re.search(row, browser.find_element("id", "B7").text)
    shares = re.findall(r"(7[ab]) \((\S+)%\)", browser.find_element("id", "state-homes").text)
    lowest = "method == 'graph' and spin == 0.5 and isospin == 0.5 and level == 0"
    table = read_table(small_campaign / "results/B7/probabilities.parquet").query(lowest)
    near = table[table["kind"] == "minimum"].set_index("name")["probability"].to_dict()
    assert {name: float(share) / 100 for name, share in shares} == pytest.approx(near, abs=1e-3)


def test_a_figure_can_be_enlarged_on_a_narrow_screen(browser, small_campaign):
    browser.get((small_campaign / "results/report.html").as_uri())
    browser.set_window_size(500, 800)
    image = browser.find_element("css selector", "img[alt='B = 7: level diagram']")
    browser.execute_script("arguments[0].scrollIntoView({block: 'center'})", image)
    image.click()
    enlarged = browser.find_element("css selector", "#enlarged img")
    assert image.size["width"] < 500 < 1000 < enlarged.size["width"]
    browser.find_element("xpath", "//dialog/button[.='Close']").click()
    assert not enlarged.is_displayed()


def test_a_single_minimum_has_no_graph_and_no_figure_of_its_search(small_campaign):
    for name in ("graph", "disconnectivity", "discovery"):
        assert not (small_campaign / f"results/B2/figures/{name}.png").exists()
        assert (small_campaign / f"results/B7/figures/{name}.png").exists()


def test_the_users_matplotlib_settings_do_not_reach_a_campaigns_figures(copied):
    figure = copied / "results/B5/figures/paths.png"
    usual = figure.read_bytes()
    figure.unlink()
    (copied / "matplotlibrc").write_text("axes.formatter.use_mathtext: True\nfont.size: 30\n")
    command, jupyters = snakemake_command("--cores=1"), environment(MPLBACKEND="absent_inline")
    subprocess.run(command, cwd=copied, env=jupyters, capture_output=True, check=True)
    assert figure.read_bytes() == usual


def test_every_table_of_particles_fits_a_page(small_campaign, tmp_path):
    results = small_campaign / "results"
    publish_tables([*results.glob("*.parquet"), *results.glob("B7/*.parquet")], tmp_path)
    assert "7a" in typeset(tmp_path.glob("*.tex"), tmp_path)
