"""A saddle and a fold that are followed, and the events that are read from finished branches."""

import numpy as np
import pytest
from support import stored_fields

from skyrmegraph.field.explore.branch_following import Section
from skyrmegraph.field.explore.field_landscape import FieldLandscape
from skyrmegraph.field.paths.continuation import FOLD, Event, Step, Stretch, begun, continued
from skyrmegraph.inputs.parameters import Parameter
from skyrmegraph.stages.fields.branch_rows import Branch, branch_rows

MASS = Parameter("m", "mine", {"alpha": 0, "m": 1, "spacing": 0.25, "margin": 6})


def potential_integral(field):
    x = np.arange(-8, 8, 0.2)
    return (1 - field.on_lattice([x, x, x])[0]).sum() * 0.2**3


def test_a_saddle_keeps_its_index_and_obeys_hellmann_and_feynman():
    (field,), rng = stored_fields("saddle_of_eight"), np.random.default_rng(0)
    stored = begun(MASS.space_at(1), 1, field, 8, 1, rng)  # it is rounded, and so not quite at rest
    first = continued(MASS.space_at, stored.end, 0.9, 0.01, 500, rng)
    second = continued(MASS.space_at, first.end, 0.8, 0.01, 500, rng)
    assert (second.events, second.end.index) == ([], 1)
    # The potential is 2 m^2 (1 - sigma), and the trapezoidal rule in m^2 is good to 0.1% here.
    mean = np.mean([potential_integral(each.end.point.field) for each in (first, second)])
    rise = second.steps[-1].total_energy - first.steps[-1].total_energy
    assert rise == pytest.approx(2 * (0.8**2 - 0.9**2) * mean, rel=3e-3)


def test_the_chain_of_eight_vanishes_in_a_fold_a_little_under_a_mass_of_0_3():
    (field,), rng = stored_fields("chain_of_eight"), np.random.default_rng(0)
    space_at = Parameter("m", "mine", {"alpha": 0, "m": 1}).space_at
    stored = begun(space_at(field.theory.m), field.theory.m, field, 8, 0, rng)
    at_rest = continued(space_at, stored.end, 0.28, 0.03, 500, rng)
    beyond = continued(space_at, at_rest.end, 0.25, 0.03, 500, rng)
    (event,) = at_rest.events + beyond.events
    assert (event.kind, event.after, beyond.end) == (FOLD, 0.28, None)
    assert 0.24 < event.before <= 0.25


def test_two_minima_cross_where_their_energies_agree_and_a_fold_is_listed_once():
    def stretches(energy, end):
        def stretch(m):
            folds = [Event(FOLD, end - 0.01, end + 0.01, "")] * (m in (1.7, 1.75) and m > end)
            return Stretch([Step(m, energy(m), 0, "C1", 0.1)] * (m < end), folds, None)

        return {m: stretch(m) for m in (1, 1.25, 1.5, 1.7, 1.75, 2)}

    branches = [
        Branch("a", "minimum", stretches(lambda m: m**2, 3)),
        Branch("b", "minimum", stretches(lambda m: 1.69, 1.6)),
    ]
    sections = dict.fromkeys([1, 1.7, 2], Section(FieldLandscape([], []), {}))
    fold, crossing = (row for row in branch_rows(8, MASS, branches, sections) if "event" in row)
    assert (fold["name"], fold["event"], fold["value"]) == ("b", "fold", 1.6)
    assert (crossing["name"], crossing["other"], crossing["event"]) == ("a", "b", "crossing")
    assert abs(crossing["value"] - 1.3) < crossing["value_error"] < 0.02
