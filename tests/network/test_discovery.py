"""Whether the stated chance of a new point is honest, on the point model's steered searches."""

import itertools

import numpy as np
import pytest
from support import POTENTIAL, SURFACE, minimum

from skyrmegraph import published
from skyrmegraph.model.constants import Constants
from skyrmegraph.network.completeness import Discovery
from skyrmegraph.network.explore import Effort, find_minima, find_saddles
from skyrmegraph.network.landscape import Landscape
from skyrmegraph.network.vertices import add_published
from skyrmegraph.search.saddle import single_ended_search
from skyrmegraph.settings.points import VertexSettings
from skyrmegraph.stages.points.point_tables import LandscapeTables


def minima_by_hopping(seed):
    """Each start is a change of a low minimum that is already known."""
    landscape, rng = Landscape(SURFACE), np.random.default_rng(seed)
    hits = []
    for _ in find_minima(landscape, 7, Effort(0, 5, 250), rng):
        before, hits = hits, [point.hits for point in landscape.minima]
        yield from (i for i, count in enumerate(hits) if i >= len(before) or count > before[i])


def saddles_from_one_minimum(seed):
    landscape, rng, start = Landscape(SURFACE), np.random.default_rng(seed), minimum("6a")
    for _ in range(250):
        saddle = single_ended_search(POTENTIAL, start.coordinates, rng, start.energy + 2)
        if saddle and (index := landscape.add_saddle(saddle)) is not None:
            yield index


@pytest.mark.parametrize("search", [minima_by_hopping, saddles_from_one_minimum])
def test_the_next_searches_find_no_more_than_was_stated_nor_far_less(search):
    runs = [list(itertools.islice(search(seed), 90)) for seed in range(6)]
    for done, more in ((20, 10), (60, 30)):
        stated = sum(Discovery.of(reached[:done]).chance_of_new * more for reached in runs)
        found = sum(len(set(reached[: done + more]) - set(reached[:done])) for reached in runs)
        assert stated / 4 < found < stated


def test_a_late_discovery_puts_off_the_end_of_a_search():
    assert Discovery.of([]).searches_left(0.025) == 37
    assert Discovery.of("a" * 37).searches_left(0.025) == 0
    assert Discovery.of("a" * 29 + "b").searches_left(0.025) == 30
    assert Discovery.of(["a", *[None] * 36]).searches_left(0.025) == 0


def test_the_count_of_the_unseen_is_what_as_many_searches_again_find():
    stated = found = 0
    for seed in range(8):
        landscape, rng = Landscape(SURFACE), np.random.default_rng(seed)
        list(find_minima(landscape, 6, Effort(200, 200, 200), rng))
        add_published(landscape, published.sites(6), rng)
        searches = find_saddles(landscape, VertexSettings(choose="published"), 3000, [], rng)
        list(itertools.islice(searches, 1500))
        tables = LandscapeTables(landscape.sorted_by_energy(), [0], Constants())
        *_, all_saddles = tables.completeness()
        list(searches)
        stated += all_saddles["unseen"]
        found += len(landscape.saddles) - all_saddles["known"]
    assert stated / 2 < found < 1.5 * stated
