import shutil

import pytest
from chromium import WINDOW, headless_browser
from support import snakemake

SMALL = """
B: [2, 6, 7]
discovery: {random_starts: 1000, hops: 500}
labellings: {keep: 40}
search: {rounds: 1, saddle_searches: 4000, random_starts: 0, hops: 0}
quantum: {max_saddles: 20, ceiling_steps: 2}
"""

TINY = """
B: 5
discovery: {random_starts: 200, hops: 200}
labellings: {keep: 10}
search: {rounds: 2, shards: 12, saddle_searches: 2000}
quantum: {max_saddles: 6, ceiling_steps: 2, max_spin: 1.5}
"""


def finished(factory, config, *options):
    folder = factory.mktemp("campaign")
    (folder / "config.yaml").write_text(config)
    snakemake(folder, *options)
    return folder


@pytest.fixture(scope="session")
def small_campaign(tmp_path_factory):
    return finished(tmp_path_factory, SMALL, "--cores=2", "all", "export")


@pytest.fixture(scope="session")
def tiny_campaign(tmp_path_factory):
    return finished(tmp_path_factory, TINY, "--cores=1", "all", "export")


@pytest.fixture
def copied(tiny_campaign, tmp_path):
    """The tiny campaign as if fetched from a cluster with its dates, and no folder .snakemake."""
    shutil.copy(tiny_campaign / "config.yaml", tmp_path)
    shutil.copytree(tiny_campaign / "results", tmp_path / "results")
    return tmp_path


@pytest.fixture
def fresh(tmp_path):
    """A folder with the tiny campaign's config and no results."""
    (tmp_path / "config.yaml").write_text(TINY)
    return tmp_path


# Its first page with a 3D view takes three times as long as any later one.
one_browser = pytest.fixture(headless_browser, scope="session", name="one_browser")


@pytest.fixture
def browser(one_browser):
    """The browser as a new one would be: of the usual size, with no page and an empty log."""
    yield one_browser
    one_browser.get("about:blank")
    one_browser.set_window_size(*WINDOW)
    one_browser.get_log("browser")
