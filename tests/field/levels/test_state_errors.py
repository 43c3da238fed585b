"""What the errors of a network's states take from the minima and saddles of fields."""

from types import SimpleNamespace

import pytest

from skyrmegraph.field.hedgehog import hedgehog
from skyrmegraph.field.levels.evidence import saddle_evidence
from skyrmegraph.field.levels.state_errors import StateErrors
from skyrmegraph.field.theory import LIGHTLY_BOUND
from skyrmegraph.field.tolerances import ripple


def test_a_state_takes_the_errors_of_the_points_on_which_it_lives():
    def known(share):
        point = SimpleNamespace(radius=2.0, radius_error=2 * share, inertia_error=3 * share)
        return SimpleNamespace(point=point)

    landscape = SimpleNamespace(minima=[known(0.001), known(0.1)], saddles=[known(0.002)])

    def errors(near_soft):
        level = SimpleNamespace(near_minima={0: 1 - near_soft, 1: near_soft}, on_saddles={0: 1})
        found = StateErrors.of_level(landscape, level, 0.5)
        return found.radius, found.inertia

    assert errors(1) == pytest.approx((0.1, 0.3))
    assert errors(0.5) == pytest.approx((0.0505, 0.1515))
    assert errors(0) == pytest.approx((0.002, 0.006))


def test_a_saddle_within_the_grids_ripples_is_as_doubtful_as_one_that_was_found_once():
    field = SimpleNamespace(theory=LIGHTLY_BOUND, grid=SimpleNamespace(spacing=0.4))
    hump = 400 * ripple(0.4 / hedgehog(LIGHTLY_BOUND).radius)
    point = SimpleNamespace(field=field, total_energy=400, error_above=lambda _: 0.01)
    point.closes_valley = False
    minima = [SimpleNamespace(energy=energy, point=None) for energy in (-2, -1)]
    saddles = [
        SimpleNamespace(point=point, energy=-1 + height * hump, ends=(0, 1), starts=[*"abca"])
        for height in (0.9, 1.1)
    ]
    assert saddle_evidence(SimpleNamespace(minima=minima, saddles=saddles)) == [
        (1, 0.01),
        (3, 0.01),
    ]
