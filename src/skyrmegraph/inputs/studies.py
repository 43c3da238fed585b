"""The setting `studies`: the shipped ones, and how the user's entries are laid over them."""

import re
from collections.abc import Mapping, Sequence
from functools import cache

from skyrmegraph.errors import UserError, located_in
from skyrmegraph.files import WORKFLOW_ROOT
from skyrmegraph.inputs.models import check_model
from skyrmegraph.inputs.parameters import Parameter, fresh_search
from skyrmegraph.inputs.yaml_files import read_yaml
from skyrmegraph.settings.fields import FieldSettings
from skyrmegraph.settings.studies import DISTANCE, StudySettings, Vary
from skyrmegraph.settings.tree import Settings

# These say what a study is about. Its other keys say how hard it searches.
_SUBJECT = {"model", "B", "connect_up_to"}
# A model's own results have these names, in the folder where its studies put theirs.
_TAKEN = re.compile(r"B\d+|report|energies", re.I)


@cache
def shipped_studies() -> Mapping[str, StudySettings]:
    """The studies that need no entry."""
    return Settings.checked({"studies": read_yaml(WORKFLOW_ROOT / "studies.yaml")}).studies


def layered_studies(
    layers: Sequence[Mapping[str, StudySettings]], fields: FieldSettings
) -> dict[str, StudySettings]:
    """The shipped studies, with the user's entries laid over them in turn.

    What the user gave under `fields` beats what was shipped, but changes no study's subject.
    """
    beaten = fields.given.keys() - _SUBJECT
    studies = {
        name: StudySettings(**{k: v for k, v in study.given.items() if k not in beaten})
        for name, study in shipped_studies().items()
    }
    for layer in layers:
        for name, changes in layer.items():
            studies[name] = studies.get(name, StudySettings()).overlaid(changes.given)
    for name, study in studies.items():
        with located_in(f"studies.{name}"):
            _check(name, study)
            studies[name] = study.overlaid({"model": study.model or _only_model(fields)})
    return studies


def _only_model(fields: FieldSettings) -> str:
    if len(fields.model) > 1:
        raise UserError(f"a study has one model; give one of {', '.join(fields.model)}")
    return fields.model[0]


def _check(name: str, study: StudySettings) -> None:
    """Refuse a study that could overwrite its model's results, or whose keys do not fit."""
    if _TAKEN.fullmatch(name):
        raise UserError("a model's own results have this name; choose another")
    if study.part and study.parameter != DISTANCE:
        raise UserError("part is for a study that varies the distance between two parts")
    if study.search_at:
        if not study.parameter:
            raise UserError("search_at lists values of the parameter in vary, so give vary too")
        with located_in("search_at"):
            Vary.checked({study.parameter: study.search_at})


def with_fresh_searches(settings: Settings) -> Settings:
    """The settings with a model and a study added for each value in a study's `search_at`."""
    models: dict[str, object] = dict(settings.models)
    studies: dict[str, object] = dict(settings.studies)
    for name, study in settings.studies.items():
        for value in study.search_at:
            parameter = Parameter.of(settings, str(study.model), str(study.parameter))
            with located_in(f"studies.{name}"):
                if not parameter.changes_minima:
                    raise UserError(f"{parameter.name} changes no minimum, so leave out search_at")
                with located_in(f"at {parameter.name} = {value:g}"):
                    check_model(model := parameter.model_at(value))
            there = fresh_search(parameter.model_name, parameter.name, value)
            plain = {k: v for k, v in study.given.items() if k not in ("vary", "search_at")}
            models[there] = model
            studies[fresh_search(name, parameter.name, value)] = plain | {"model": there}
    return settings.overlaid({"models": models, "studies": studies})
