"""The starts of a round, and how they learn."""

from collections import Counter
from functools import cache
from types import SimpleNamespace

import numpy as np
import pytest

from skyrmegraph.field import tolerances
from skyrmegraph.field.energy import degree_of, energy_of
from skyrmegraph.field.explore.attempts import MINIMUM, Attempt, Candidate
from skyrmegraph.field.explore.coarse import coarse_space, coarsest_space
from skyrmegraph.field.explore.minima import FELL_BACK, Start, quenched_attempts
from skyrmegraph.field.explore.proposals import lowest_attempts, round_starts
from skyrmegraph.field.explore.shards import in_turn
from skyrmegraph.field.explore.stationary_point import StationaryPoint
from skyrmegraph.field.optimize.relax import quench
from skyrmegraph.field.shape.identity import Shape
from skyrmegraph.field.space import Space
from skyrmegraph.field.starts.random_fields import changed
from skyrmegraph.field.starts.rational_maps import best_map, rational_start
from skyrmegraph.field.starts.unions import union
from skyrmegraph.field.theory import STANDARD
from skyrmegraph.model.quaternions import random_quaternions

SPACE = Space.of(STANDARD)
FIRST, SECOND = coarsest_space(SPACE), coarse_space(SPACE)


@cache
def lowest(baryons):
    start = rational_start(SECOND, best_map(baryons, np.random.default_rng(0), 3))
    return quench(start, baryons, tolerances.ON_COARSE_GRID).field


@pytest.mark.parametrize("seed", range(4))
def test_unions_and_changes_have_the_right_degree(seed):
    rng = np.random.default_rng(seed)
    joined = union(FIRST, [lowest(3), lowest(4)], rng)
    assert degree_of(joined) == pytest.approx(7, abs=0.03)
    assert energy_of(joined) < 1.1 * (energy_of(lowest(3)) + energy_of(lowest(4)))
    assert degree_of(changed(FIRST, joined, rng)) == pytest.approx(7, abs=0.03)


def test_an_upright_field_is_the_same_field_with_its_length_along_z(rng):
    joined = union(SECOND, [lowest(2), lowest(4)], rng)
    turned = joined.transformed(
        SECOND.resolution.grid(np.full(3, 2.5)), *random_quaternions(rng, 2)
    )
    upright = SECOND.upright(turned)
    assert Shape(upright, 6).same_as(Shape(joined, 6))
    assert upright.grid.shape[2] > max(upright.grid.shape[:2])


def test_a_known_minimum_is_recognised_but_not_counted_from_its_own_change():
    known = [Attempt(MINIMUM, "cube", [Candidate(lowest(4))])]
    starts = [
        Start("union", lambda space, rng: union(space, [lowest(2)] * 2, rng)),
        Start("change", lambda space, _: space.fitted(lowest(4)), parent="cube"),
    ]
    joined, same = quenched_attempts(
        SPACE, starts, 4, known, 2000, lambda _: np.random.default_rng(1)
    )
    assert joined.repeats == "cube"
    assert same.results == [FELL_BACK]


def history(kinds, distinct):
    """Attempts of these kinds, in which only those of one kind reach anything new."""

    def found(energy):
        return StationaryPoint(SimpleNamespace(), energy, *[None] * 9)

    first = Attempt(MINIMUM, "random-1-first", [found(0.0)])
    return [first] + [
        Attempt(MINIMUM, f"{kind}-1-{n}", [found(n + 1.0)])
        if kind == distinct
        else first.repeated_by(f"{kind}-1-{n}")
        for n, kind in enumerate(kinds)
    ]


def kinds_after(known, rng):
    starts = round_starts(2, 4, 100, known, {2: [None], 3: [None]}, rng)
    return Counter(start.name.partition("-")[0] for start in starts)


def test_a_round_steers_towards_what_still_turns_up(rng):
    tried = ["union", "change", "random"] * 20
    assert kinds_after([], rng).total() == 100
    assert "change" not in kinds_after([], rng)
    assert kinds_after(history(tried, None), rng).total() == 25
    by_unions, by_changes = (kinds_after(history(tried, kind), rng) for kind in ("union", "change"))
    assert by_unions.total() > 400
    odds = [kinds["union"] / kinds["change"] for kinds in (by_unions, by_changes)]
    assert odds[0] > 10 * odds[1]


@pytest.mark.parametrize(
    ("hits", "starts"),
    [([60], 25), ([30, 16, 14], 54), ([30, 28, 2], 240), ([30, 14, 14, 2], 72), ([30, 30], 840)],
)
def test_a_round_grows_while_one_of_the_lowest_three_is_rare_or_unknown(hits, starts, rng):
    known = []
    for place, count in enumerate(hits):
        first = Attempt(MINIMUM, f"union-1-{place}", [StationaryPoint(None, place, *[None] * 9)])
        known += [first, *(first.repeated_by(f"random-{place}-{n}") for n in range(1, count))]
    assert kinds_after(known, rng).total() == starts


@pytest.mark.parametrize(("tried", "starts"), [(60, 137), (197, 0)])
def test_a_round_stops_at_what_settles_the_search(tried, starts, rng):
    known = history(["union", *["random"] * (tried - 2)], "union")
    assert kinds_after(known, rng).total() == starts


def test_every_kind_of_start_has_the_degree_that_was_asked_for(rng):
    known = [Attempt(MINIMUM, "random-1-0", [StationaryPoint(lowest(9), 0.0, *[None] * 9)])]
    starts = round_starts(2, 9, 30, known, {b: [lowest(b)] for b in (3, 6)}, rng)
    one_of_each = {start.name.partition("-")[0]: start for start in starts}
    assert set(one_of_each) == {"union", "aggregate", "change", "random", "shell"}
    for start in one_of_each.values():
        assert degree_of(start.make(SECOND, rng)) == pytest.approx(9, abs=0.05)


def test_shards_are_read_back_in_the_order_of_their_starts():
    attempts = history(["union"] * 6, "union")
    assert in_turn([attempts[share::3] for share in range(3)]) == attempts


def test_the_lowest_minima_come_with_all_their_starts():
    attempts = history(["union", "random", "union"], "union")
    assert lowest_attempts(attempts, 2) == attempts[:3]
