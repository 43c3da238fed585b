import re

import pytest
from support import ROOT

from skyrmegraph import FieldModel, UserError
from skyrmegraph.campaign.field_plan import FieldPlan
from skyrmegraph.inputs.config import load_config
from skyrmegraph.inputs.studies import shipped_studies
from skyrmegraph.settings.studies import StudySettings


def plan(study, **settings):
    return FieldPlan(load_config(None, settings | {"studies": {"mine": study}}))


@pytest.mark.parametrize(
    ("studies", "message"),
    [
        ({"mine": {"verticse": 3}}, "did you mean studies.mine.vertices"),
        ({"mine": {"B": 1}}, "studies.mine.B: 1 is less than"),
        ({"mine": {"quantum": {"levels": 0}}}, "studies.mine.quantum.levels: 0 is less than"),
        ({"mine": {"model": "standrad"}}, "studies.mine.model: there is no 'standrad'"),
        ({"B8": {}}, "studies.B8: a model's own results have this name"),
        ({"a/b": {}}, "studies: a name is a letter"),
        ({"mine": {"vertices": 10**6}}, "studies.mine.vertices: .* maximum of 100"),
        ("boron", "studies must hold settings"),
    ],
)
def test_a_wrong_study_is_refused(studies, message):
    with pytest.raises(UserError, match=message):
        load_config(None, {"studies": studies})


@pytest.mark.parametrize(
    "settings", [{}, {"B": 5}, {"fields": {"B": "3..4", "model": "massless", "connect_up_to": 10}}]
)
def test_other_settings_do_not_change_what_a_study_is_about(settings):
    planned = plan({}, **settings)
    assert planned.baryons("standard/carbon") == [12]
    assert planned.connected("standard/carbon", 12)
    assert planned.baryons("standard/survey") == list(range(9, 17))
    assert not planned.connected("standard/survey", 9)


def test_an_entry_changes_the_surveys_b():
    planned = FieldPlan(load_config(None, {"studies": {"survey": {"B": "9..10"}}}))
    assert planned.baryons("standard/survey") == [9, 10]
    assert not planned.connected("standard/survey", 9)


@pytest.mark.parametrize(
    ("fields", "ascents", "modes"),
    [
        ({}, 2000, 120),
        *(({"ascents": ascents}, ascents, 120) for ascents in (59, 60, 61)),
        ({"modes": 40}, 2000, 40),
        ({"ascents": 0, "modes": 8}, 0, 8),
    ],
)
def test_carbons_larger_limits_give_way_to_the_users(fields, ascents, modes):
    planned = plan({}, fields=fields)
    assert sum(single for single, _ in planned.saddle_rounds("standard/carbon")) == ascents
    assert planned.modes("standard/carbon", 12) == modes
    assert bool(planned.saddle_rounds("standard/carbon")) == bool(ascents)


def test_the_users_entry_for_a_study_beats_the_users_fields():
    config = load_config(None, {"studies": {"carbon": {"ascents": 90}}}, {"fields": {"ascents": 5}})
    carbon = config.of_study("carbon").fields
    assert (carbon.ascents, carbon.modes, config.fields.ascents) == (90, 120, 5)


def test_a_study_changes_only_the_keys_that_it_was_given():
    changes = {"seed": 3, "quantum": {"levels": 9, "lowest": 2}, "fields": {"rounds": 1}}
    mine = plan({"quantum": {"levels": 4}, "shards": 1}, **changes).config.of_study("mine")
    assert (mine.seed, mine.quantum.levels, mine.quantum.lowest) == (3, 4, 2)
    assert (mine.fields.rounds, mine.fields.shards) == (1, 1)


def test_a_later_vary_replaces_the_earlier():
    study = load_config(None, {"studies": {"pion_mass": {"vary": {"c6": [0.1]}}}}).studies[
        "pion_mass"
    ]
    assert (study.vary, study.B) == ({"c6": [0.1]}, [8])


def test_no_ascents_means_no_pairs_in_a_study_too():
    assert plan({"ascents": 0}).saddle_rounds("lightly_bound/mine") == []
    assert plan({"ascents": 15}, fields={"ascents": 0}).saddle_rounds("lightly_bound/mine")[0] == (
        15,
        6,
    )


# Another value of each setting, and the first search that it changes without and with particles.
CHANGES = {
    "seed": (1, "minima", "minima"),
    "max_steps": (50, "minima", "minima"),
    "starts_per_skyrmion": (1, "minima", None),
    "shards": (1, "minima", None),
    "vibrations": (1, "minima", None),
    "images": (7, "saddles", "saddles"),
    "band_tolerance": (0.1, "saddles", "saddles"),
    "rounds": (1, "saddles", None),
    "vertices": (2, "saddles", None),
    "ascents": (1, "saddles", None),
    "pairs": (1, "saddles", None),
    "new_saddle_chance": (0.1, "saddles", None),
    **dict.fromkeys(["B", "lowest", "connect_up_to", "modes"], (3, None, None)),
    "quantum": ({"levels": 1}, None, None),
}


def test_every_setting_of_a_study_is_known_to_change_a_search_or_not():
    others = {"model", "end_points", "end_point_spacing", "vary", "search_at", "part"}
    assert StudySettings.model_fields.keys() - CHANGES.keys() == others


@pytest.mark.parametrize("key", CHANGES)
def test_a_changed_search_has_a_folder_of_its_own(key):
    value, *changed = CHANGES[key]
    for model, rounds, first in zip(("standard", "lightly_bound"), (1, 0), changed, strict=True):
        planned, own = plan({"model": model, key: value}), f"{model}/mine"
        assert planned.minima_folder(own) == (own if first == "minima" else model)
        assert planned.saddles_folder(own, rounds) == (own if first else model)


def test_the_source_names_no_study():
    quoted = re.compile(rf"""["'/]({"|".join(shipped_studies())})["'/.]""")
    sources = [ROOT / "Snakefile", *ROOT.glob("workflow/**/*.smk"), *ROOT.glob("s[rc]*/**/*.py")]
    lines = (line for path in sources for line in path.read_text(encoding="utf-8").splitlines())
    (named,) = filter(quoted.search, lines)
    assert '"nitrogen"' in named  # carbon, among the names of the elements


def test_end_points_decide_b_and_a_study_may_have_its_own(tmp_path):
    model, files = FieldModel("standard", threads=1), [tmp_path / f"{n}.parquet" for n in "ab"]
    for file, constant in zip(files, (1, 2), strict=True):
        model.rational_map([0, 0, 1], [constant]).save(file)
    inherited = plan({"model": "standard"}, fields={"model": "standard", "end_points": files})
    assert inherited.baryons("standard/carbon") == inherited.baryons("standard/survey") == [2]
    assert inherited.minima_folder("standard/carbon") == "standard"
    own = plan({"model": "standard", "end_points": files}, fields={"B": 5})
    assert (own.baryons("standard/mine"), own.baryons("standard")) == ([2], [5])
    assert own.minima_folder("standard/mine") == "standard/mine"
