import json
from functools import reduce

import numpy as np
import pytest
from support import ROOT

from skyrmegraph import UserError
from skyrmegraph.campaign.field_plan import FieldPlan
from skyrmegraph.campaign.plan import Plan, memory_mb, runtime_minutes
from skyrmegraph.field.nucleon_fits import mass_and_radius
from skyrmegraph.field.theory import Theory
from skyrmegraph.inputs.config import load_config
from skyrmegraph.inputs.models import shipped_models, whole_model
from skyrmegraph.settings.models import ModelSettings
from skyrmegraph.settings.points import BandSettings, SearchSettings
from skyrmegraph.settings.section import Section
from skyrmegraph.settings.studies import StudySettings
from skyrmegraph.settings.tree import Settings


def load(tmp_path, text, encoding="utf-8"):
    path = tmp_path / "config.yaml"
    path.write_bytes(text.encode(encoding))
    return load_config(path)


def test_the_papers_setting_is_valid():
    assert load_config(ROOT / "workflow/paper.yaml").bands.images == 500


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"]
)
def test_a_file_as_people_save_it(tmp_path, encoding):
    text = "# Réglages\r\nB: 5..7\r\nseed: 010\r\n"
    text += "bands:\r\n\ttolerance: 1e-6\r\n\tmax_steps: 1d3\r\nquantum:\r\n"
    config = load(tmp_path, text, encoding)
    assert (config.B, config.seed) == ([5, 6, 7], 10)
    assert config.bands == BandSettings(tolerance=1e-6, max_steps=1000)


@pytest.mark.parametrize(
    "value", [7, "7", [7], ["7", 7], "7..7", 7.0, range(7, 8), np.array([7, 7])]
)
def test_ways_to_give_one_b(value):
    assert load_config(None, {"B": value}).B == [7]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("bnads: {}", "unknown key bnads; did you mean bands"),
        ("b: 7", "did you mean B"),
        ("bands: {tolerence: 1}", "unknown key bands.tolerence"),
        ("B: 0", "B: 0 is less than"),
        ("B: 100000", "B: 100000 is greater than"),
        ("B: 6.5", "B: 6.5 is not a whole number"),
        ("B: []", "B: "),
        ("B: [4, 8..5]", "B: the range 8..5 runs backwards"),
        ("baryons: 4,8-5", "B: the range 8-5 runs backwards"),
        ("B: 5\nbaryons: 6", "B and baryons are one setting"),
        ("barions: 6", "did you mean baryons"),
        ("bands: {tolerance: -1e-3}", "bands.tolerance: -0.001"),
        ("bands: {tolerance: .nan}", "bands.tolerance: '.nan' is not a number"),
        ("bands:\n  tolerance: 0,05", "bands.tolerance: '0,05' is not a number"),
        ("bands: {tangent: sideways}", "bands.tangent: 'sideways' is not one of"),
        ("bands: 3", "bands must hold settings"),
        ("seed: 1\nseed: 2", "line 2: seed is set twice"),
        ("seed: 1\nB: [5", "line 2"),
        ("B: &loop [*loop]", "nested"),
        ("search: {<<: 3}", "line 1: << takes another section"),
        ("search: &loop {<<: *loop}", "line 1: << takes another section"),
        ("- 7", "must hold settings"),
    ],
)
def test_a_mistake_is_named(tmp_path, text, message):
    with pytest.raises(UserError, match=message):
        load(tmp_path, text)


@pytest.mark.parametrize(
    "text",
    [
        "discovery: &effort {hops: 100}\nsearch:\n  <<: *effort\n  rounds: 1",
        "search: {hops: 100, <<: {hops: 5, rounds: 1}}",
        "search: {<<: [{hops: 100}, {hops: 5, <<: {rounds: 1}}]}",
        "search: {hops: 0x64, rounds: 0b1}\nbands: NULL",
        "search: {hops: 100, rounds: 1, hops: 100}",
        "__use_yte__: true\nsearch:\n  hops: ?10 * 10\n  rounds: 1",
    ],
)
def test_yaml_as_snakemake_reads_it(tmp_path, text):
    assert load(tmp_path, text).search == SearchSettings(hops=100, rounds=1)


def test_later_sources_win_under_either_name_of_b(tmp_path):
    first, second = tmp_path / "first.yaml", tmp_path / "second.yaml"
    first.write_text("B: 4\nsearch: {rounds: 9, hops: 1}")
    second.write_text("baryons: 010\nsearch: {hops: 50}", "utf-16")
    config = load_config([first, second])
    assert (config.B, config.search.rounds, config.search.hops) == ([10], 9, 50)
    assert load_config([first, second], {"B": 6}).B == [6]
    assert load_config(None, {"B": "5..6", "baryons": [6, 5]}) == load_config(None, {"B": [5, 6]})


def test_a_fence_is_ignored_and_a_code_page_is_not_guessed(tmp_path):
    assert load(tmp_path, "```yaml\nseed: 3\n```\n").seed == 3
    with pytest.raises(UserError, match=r"line 2: .*unknown encoding"):
        load(tmp_path, "seed: 3\npotential: béta.csv", "cp1252")


def test_the_plan():
    plan = Plan(load_config(None, {"labellings": {"pairs_per_job": 1}, "connect_up_to": 16}))
    assert [plan.batches(baryons) for baryons in (4, 7, 10, 16, 17)] == [0, 1, 28, 6, 0]
    assert [plan.vertices(baryons)["choose"] for baryons in (10, 11)] == ["published", "lowest"]
    assert "saddle_searches" not in plan.shard_effort(17)
    assert memory_mb(10, 1) < memory_mb(20, 1) < memory_mb(20, 2)
    assert runtime_minutes(2, 10, 1) < runtime_minutes(2, 20, 1) < runtime_minutes(2, 20, 2)


def test_a_model_is_changed_key_by_key(tmp_path):
    config = load(tmp_path, "models:\n  standard: {spacing: 2e-1}\n  mine: {alpha: .92, m: 1}\n")
    assert {name: whole_model(config, name) for name in config.models} == shipped_models() | {
        "standard": shipped_models()["standard"] | {"spacing": 0.2},
        "mine": {"alpha": 0.92, "m": 1, "starts": "particles"}
        | mass_and_radius(Theory.of_family(0.92, 1)),
    }


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"models": {"standrd": {"spacing": 0.2}}}, "models.standrd needs alpha and m"),
        ({"models": {"standard": {"spaceing": 0.2}}}, "did you mean models.standard.spacing"),
        ({"models": {"mine": {"alpha": 1, "m": 1}}}, "models.mine.alpha"),
        ({"models": {"../up": {"alpha": 0, "m": 1}}}, "a name is a letter"),
        ({"models": "standard"}, "must hold settings"),
        ({"fields": {"model": "mine"}}, "no 'mine' among lightly_bound"),
        ({"fields": {"B": "8..5"}}, "runs backwards"),
    ],
)
def test_a_wrong_model_is_refused(changes, message):
    with pytest.raises(UserError, match=message):
        load_config(None, changes)


@pytest.mark.parametrize(
    ("changes", "baryons"),
    [
        ({}, [2, 3, 4, 5, 6, 7, 8]),
        ({"B": "2..10"}, [*range(2, 11)]),
        ({"B": 12}, [12]),
        ({"B": 12, "fields": {"B": "4..5"}}, [4, 5]),
    ],
)
def test_the_fields_follow_b_if_it_is_given(changes, baryons):
    assert FieldPlan(load_config(None, changes)).baryons("standard") == baryons


@pytest.mark.parametrize(
    ("layers", "searches"),
    [
        ([{"ascents": 0}], []),
        ([{"ascents": 60}, {"ascents": 0}], []),
        ([{"pairs": 24}, {"ascents": 0}], [(0, 6)] * 4),
        ([{"ascents": 0, "pairs": 24}], [(0, 6)] * 4),
        ([{"pairs": 5}, {"ascents": 0}], [(0, 5)]),
        ([{"ascents": 0}, {"ascents": 60}], [(15, 6)] * 4),
    ],
)
def test_no_ascents_means_no_search_for_saddles_unless_pairs_are_chosen(layers, searches):
    config = load_config(None, *({"fields": fields} for fields in layers))
    assert FieldPlan(config).saddle_rounds("standard") == searches


def test_a_job_on_a_cluster_knows_which_keys_were_given():
    study = {"model": "standard", "ascents": 0, "vary": {"m": [2]}, "search_at": [0.5]}
    config = load_config(None, {"constants": {"hbar": 20}, "studies": {"mine": study}})
    sent = json.dumps(config.model_dump(exclude_unset=True))
    here, there = FieldPlan(config), FieldPlan(Settings.checked(json.loads(sent)))
    assert there.studies == here.studies
    for model in (*config.models, *here.studies.values()):
        assert there.config_of(model) == here.config_of(model)
        assert there.settings(model) == here.settings(model)
        assert there.baryons(model) == here.baryons(model)


def leaves(section, path=()):
    for key, value in section:
        if isinstance(value, Section):
            yield from leaves(value, (*path, key))
        else:
            yield (*path, key)


@pytest.mark.parametrize("wrong", ["-1", "1e300", "0.3", "x", "", [["1"]], {"a": "1"}, ["1"] * 300])
def test_any_value_of_any_setting_is_read_or_refused_by_name(wrong):
    paths = [*leaves(Settings()), *leaves(ModelSettings(), ("models", "mine"))]
    paths += [*leaves(StudySettings(), ("studies", "mine"))]
    messages = {}
    for path in paths:
        try:
            Settings.checked(reduce(lambda value, key: {key: value}, reversed(path), wrong))
        except UserError as error:
            messages[".".join(path)] = str(error)
    assert messages
    assert [message for key, message in messages.items() if key not in message] == []
