"""The search in rounds through Snakemake, on a coarse grid, and the survey's page."""

import re
import shutil

import pytest
from support import snakemake, table_bytes, worked

from skyrmegraph import read_table
from skyrmegraph.campaign.closing import closing_summary
from skyrmegraph.figures.fields.drawings import field_drawings
from skyrmegraph.figures.style import save
from skyrmegraph.files import write_text
from skyrmegraph.reports.fields.landscapes import render_field_report
from skyrmegraph.settings.fields import FieldSettings
from skyrmegraph.tables.fields.results import FieldResults
from skyrmegraph.tables.storage import read_metadata, read_rows, write_table

CONFIG = """
fields: {model: standard, starts_per_skyrmion: 2, rounds: %d, vibrations: 1,
         ascents: 0, pairs: 0, modes: 0}
models:
  standard: {spacing: 0.3, margin: 4}
studies:
  survey: {B: 3}
"""
FOLDER = "results/fields/standard"
SURVEYED = f"{FOLDER}/survey/B3"


def survey(folder, rounds, *options):
    (folder / "config.yaml").write_text(CONFIG % rounds)
    return snakemake(folder, *options)


@pytest.fixture(scope="module")
def surveyed(tmp_path_factory):
    folder = tmp_path_factory.mktemp("survey")
    survey(folder, 1, "--cores=1", f"{SURVEYED}/minima.parquet")
    return folder, survey(folder, 2, "--cores=1", "survey")


def test_a_further_round_keeps_the_first_and_adds_to_it(surveyed):
    folder, printed = surveyed
    assert "round=2" in printed
    assert "round=1" not in printed
    assert not re.search(r"field_(quench_starts|verify_minima) .*shard=0", printed)
    (estimate,) = read_table(folder / SURVEYED / "completeness.parquet").tail(1).itertuples()
    (minimum,) = read_table(folder / SURVEYED / "minima.parquet").itertuples()
    assert (estimate.searches, estimate.known) == (8, 1)
    # None of the last four searches found anything new, which leaves Jeffreys's prior.
    assert estimate.chance_of_new == pytest.approx(0.5 / 5)
    assert (minimum.symmetry_group, minimum.first_search, minimum.undecided) == ("T", 1, False)
    assert any(start.startswith("union") for start in minimum.starts)


def test_the_tables_are_the_same_on_more_cores_and_all_at_once(surveyed, tmp_path):
    survey(
        tmp_path,
        2,
        "--cores=4",
        f"{SURVEYED}/spectrum.parquet",
        f"{FOLDER}/survey/comparison.parquet",
    )
    assert table_bytes(tmp_path / "results") == table_bytes(surveyed[0] / "results")


def test_the_survey_and_the_models_campaign_leave_each_other_alone(surveyed):
    folder, _ = surveyed
    printed = snakemake(
        folder, "--cores=1", f"{FOLDER}/comparison.parquet", "--config", "fields={B: 2}"
    )
    assert "field_quench_starts" not in printed
    assert "Nothing to be done" in snakemake(folder, "--cores=1", "survey", "--dry-run")


def test_the_deleted_work_of_a_smaller_b_costs_only_that_work(surveyed, tmp_path):
    shutil.copytree(surveyed[0], tmp_path, dirs_exist_ok=True)
    shutil.rmtree(tmp_path / FOLDER / "B2/work")
    targets = (
        f"{FOLDER}/B2/work/lowest_minima_1.parquet",
        f"{FOLDER}/B3/work/verified_minima_1.parquet",
    )
    printed = snakemake(tmp_path, "--cores=1", *targets)
    assert worked(printed) == ["field_quench_starts", "field_quench_starts", "field_verify_minima"]
    assert "field_verify_minima model=standard B=3 round=1 (kept)" in printed


@pytest.mark.parametrize(
    ("before", "after", "kept"),
    [((60, 24), (60, 48), 4), ((60, 24), (2500, 24), 4), ((45, 6), (45, 12), 1)],
)
def test_a_larger_search_keeps_the_rounds_that_were_full(before, after, kept):
    old, new = (FieldSettings(ascents=a, pairs=p).saddle_rounds for a, p in (before, after))
    assert old[:kept] == new[:kept] == [(15, 6)] * kept
    assert tuple(map(sum, zip(*new, strict=True))) == after


def test_a_huge_search_has_few_rounds_to_plan():
    assert len(FieldSettings(ascents=2500, pairs=6000).saddle_rounds) < 30


def test_carbon_writes_nothing_of_the_survey_but_its_searches(tmp_path):
    few = "fields={rounds: 1, shards: 1, ascents: 1, pairs: 0}"

    def outputs(target):
        printed = snakemake(
            tmp_path, "--cores=1", target, "--dry-run", "--verbose", "--config", few
        )
        lines = re.findall(r"(?m)^ +output: (.*)", printed)
        return {path.split()[0] for line in lines for path in line.split(", ")}

    carbon, surveyed, standard = map(outputs, ("carbon", "survey", "standard"))
    assert f"{FOLDER}/B12/work/verified_minima_1.parquet" in carbon & surveyed
    assert f"{FOLDER}/survey/report.html" in surveyed
    assert not any(
        re.search("search_tasks|candidate_saddles|transition_states", path) for path in surveyed
    )
    for shared in (carbon & surveyed, carbon & standard, surveyed & standard):
        assert all(re.search(r"work/(candidate|verified|lowest)_minima_", path) for path in shared)


@pytest.fixture(scope="module")
def several(surveyed, tmp_path_factory):
    """Three copies of that minimum, which pass for different ones."""
    folder = shutil.copytree(surveyed[0] / SURVEYED, tmp_path_factory.mktemp("several") / "B3")
    about = read_metadata(folder / "saddles.parquet")
    del about["table"]
    changes = [{"name": f"3-{i + 1}", "energy": i - 33.0} for i in range(3)]
    (minimum,), (field,) = (
        read_rows(folder / f"{name}.parquet")[0] for name in ("minima", "fields")
    )
    rows = [minimum | change | {"hits": n} for change, n in zip(changes, (1, 7, 3), strict=True)]
    write_table(folder / "minima.parquet", "field_minima", rows, about)
    write_table(folder / "fields.parquet", "fields", [field | change for change in changes], about)
    estimates = [
        row | {"chance_of_new": 0.2} for row in read_rows(folder / "completeness.parquet")[0]
    ]
    write_table(folder / "completeness.parquet", "completeness", estimates, about)
    return FieldResults(folder)


def test_an_incomplete_search_is_warned_of(surveyed, several):
    assert "Warning" not in surveyed[1]
    summary = closing_summary(set(several.folder.glob("*.parquet")))
    assert "3-1, was seen only once and the next start has a chance of 20%" in summary


@pytest.mark.parametrize(
    ("status", "count", "warned"),
    [("lost_degree", 2, False), ("lost_degree", 3, True), ("error", 1, True)],
)
def test_a_few_lost_starts_are_no_warning(surveyed, tmp_path, status, count, warned):
    folder = shutil.copytree(surveyed[0] / SURVEYED, tmp_path / "B3")
    rows = [
        {"kind": "minimum", "start": f"random-1-{n}", "status": status, "note": "lost"}
        | ({"status": "converged"} if n >= count else {})
        for n in range(20)
    ]
    write_table(
        folder / "attempts.parquet", "attempts", rows, read_metadata(folder / "attempts.parquet")
    )
    assert ("Warning" in closing_summary(set(folder.glob("*.parquet")))) == warned


def test_the_gallery_sorts_its_minima(surveyed, several, browser):
    def order():
        return [tile.accessible_name for tile in browser.find_elements("css selector", ".tile")]

    save(field_drawings(several, None)["gallery"](), several.folder / "figures/gallery.png")
    page, nothing = several.folder.parent / "page.html", several["minima"][:0].assign(quantity="")
    any_figure = several.folder / "figures/gallery.png"
    write_text(page, render_field_report("mine", [several], {}, nothing, any_figure))
    browser.get(page.as_uri())
    assert order() == ["3-1", "3-2", "3-3"]
    button = browser.find_element("css selector", "button[data-key=count]")
    button.click()
    assert order() == ["3-2", "3-3", "3-1"]
    button.click()
    assert order() == ["3-1", "3-3", "3-2"]
    assert "seen only once" in browser.find_element("id", "B3").text
    assert not browser.get_log("browser")
