"""The shipped config.yaml shows the whole tree of settings, and gives none of them."""

import re

import yaml
from support import ROOT

from skyrmegraph.inputs.config import load_config
from skyrmegraph.settings.models import ModelSettings
from skyrmegraph.settings.section import Section
from skyrmegraph.settings.studies import StudySettings
from skyrmegraph.settings.tree import Settings
from tools.config_file import config_file

TEXT = (ROOT / "config.yaml").read_text(encoding="utf-8")


def given(settings):
    """The keys that were given, with no trace of an empty section."""
    return {k: v for k, v in settings.model_dump(exclude_unset=True).items() if v != {}}


def test_it_is_written_from_the_tree():
    assert config_file() == TEXT, "run `python -m tools.config_file`"


def test_a_copy_of_it_is_the_same_as_no_file():
    assert given(load_config(ROOT / "config.yaml")) == given(load_config(None))


def test_it_shows_every_setting_with_its_default(tmp_path):
    (tmp_path / "all.yaml").write_text(text := re.sub(r"(?m)^( *)# ", r"\1", TEXT))
    written = yaml.safe_load(text)
    assert written.keys() == Settings.model_fields.keys()
    for key, default in Settings():
        if key not in ("models", "studies"):
            assert written[key] == (
                default.model_dump() if isinstance(default, Section) else default
            )
    assert load_config(tmp_path / "all.yaml").models == load_config(None).models


def test_it_explains_every_key_of_a_model_and_a_study():
    for key in {*ModelSettings.model_fields, *StudySettings.model_fields}:
        assert re.search(rf"(?m)^ +(##   {key} +\w|# {key}: )", TEXT), key
