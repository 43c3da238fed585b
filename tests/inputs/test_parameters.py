"""A model's numbers as parameters, and what a study that varies one may ask for."""

import re

import pytest

from skyrmegraph import FieldModel, UserError
from skyrmegraph.campaign.field_plan import BranchPlan, FieldPlan
from skyrmegraph.field.theory import Theory
from skyrmegraph.inputs.config import load_config
from skyrmegraph.settings.models import ModelSettings
from skyrmegraph.settings.studies import Vary


def planned(study, **standard):
    settings = {"studies": {"mine": {"model": "standard", "B": 4} | study}}
    config = load_config(None, settings | {"models": {"standard": standard}})
    return BranchPlan(FieldPlan(config), "standard/mine")


def test_every_number_of_a_model_can_be_varied():
    others = {"potential", "starts", "nucleus"}
    powers = {f"v{k}" for k in range(1, 17)}
    assert Vary.model_fields.keys() == ModelSettings.model_fields.keys() - others | powers | {
        "distance"
    }


@pytest.mark.parametrize(
    ("name", "standard", "theory"),
    [
        ("m", {}, Theory.of_family(0, 0.5)),
        ("m", {"c2": 2, "c6": 1}, Theory(2, 1, 1, (1,))),
        ("alpha", {"m": 2}, Theory.of_family(0.5, 2)),
        ("c6", {}, Theory(1, 1, 0.5, (2,))),
        ("v3", {}, Theory(1, 1, 0, (2, 0, 0.5))),
    ],
)
def test_a_parameter_changes_its_own_term_alone(name, standard, theory):
    parameter = planned({"vary": {name: 0.5}}, **standard)._parameter
    assert Theory.named_by(parameter.model_at(0.5)) == theory
    assert Theory.named_by(parameter.model_at(parameter.own)) == Theory.named_by(parameter.model)


@pytest.mark.parametrize("spacing", [0.2, 0.25])
def test_the_grid_follows_the_theory_unless_it_was_given(spacing):
    free, fixed = (
        planned({"vary": {"m": 0.25}}, **g)._parameter for g in ({}, {"spacing": spacing})
    )
    assert not {"spacing", "margin"} & free.model_at(0.25).keys()
    assert fixed.model_at(0.25)["spacing"] == spacing


def test_a_new_value_changes_the_way_to_no_other():
    few, more = (planned({"vary": {"m": v}}) for v in ([0.3, 4], [0, 0.3, 0.4, 0.75, 1.1, 4, 9]))
    assert set(few.stops) < set(more.stops)
    for place in (few.place(stop) for stop in few.stops if stop != 1):
        assert few.before(place) == more.before(place)


def test_a_fresh_search_is_a_study_of_the_model_at_that_value():
    plan = planned({"vary": {"m": [2]}, "search_at": [0.5], "vertices": 2})
    (fresh,) = plan.searched("0.5")
    assert plan.values == [0.5, 1, 2]
    assert not plan.searched("2.0")
    assert (plan.plan.settings(fresh)["m"], plan.plan.fields(fresh).vertices) == (0.5, 2)


@pytest.mark.parametrize(
    ("study", "standard", "message"),
    [
        ({"vary": {"m": 1, "c6": 1}}, {}, "varies one parameter"),
        ({"vary": {"mass": 1}}, {}, "unknown key studies.mine.vary.mass"),
        ({"vary": {"alpha": [0.5, 1]}}, {}, "studies.mine.vary.alpha"),
        ({"vary": {"c4": [2, 0]}}, {}, "studies.mine.vary: at c4 = 0: no Skyrmion is stable"),
        ({"vary": {"alpha": 0.5}}, {"c6": 1}, "has no alpha"),
        ({"vary": {"hbar": 1}}, {"nucleus": "4He"}, "hbar changes nothing"),
        ({"vary": {"hbar": 1}, "search_at": 1}, {}, "leave out search_at"),
        ({"search_at": 1}, {}, "give vary too"),
        ({"vary": {"spacing": 0.3}, "search_at": [0]}, {}, "search_at: spacing: 0 is less than"),
        ({"vary": {"m": 2}, "search_at": [-1]}, {}, "search_at: m: -1 is less than"),
        ({"vary": {"distance": 9}, "part": 4}, {}, "less than B = 4"),
    ],
)
def test_a_wrong_parameter_is_refused(study, standard, message):
    with pytest.raises(UserError, match=message):
        planned(study, **standard).check()


def test_a_study_and_the_library_refuse_the_same_distance(monkeypatch):
    monkeypatch.setattr("skyrmegraph.field.cost.available_memory", lambda: 8e9)
    model = FieldModel("standard", threads=1)
    planned({"B": 2, "vary": {"distance": [100]}}).check()
    with pytest.raises(UserError, match=r"at distance = 1000: .* 8 GB is available") as refusal:
        model.follow(model.rational_map([0, 0, 1], [1]), distance=1000)
    with pytest.raises(UserError, match=re.escape(str(refusal.value))):
        planned({"B": 2, "vary": {"distance": [1000]}}).check()
