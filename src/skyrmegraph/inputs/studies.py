"""The setting `studies`: named sets of changes that are laid over the other settings."""

import re
from collections.abc import Mapping
from functools import cache
from typing import Any

import yaml

from skyrmegraph.errors import UserError
from skyrmegraph.files import WORKFLOW_ROOT

Config = dict[str, Any]

USUAL_LIMITS = {"ascents": 60, "modes": 40}
"""Keys of `fields` for which a study may have a default of its own, which a changed value beats."""

# A model's own results have these names, in the folder where its studies put theirs.
_TAKEN = re.compile(r"B\d+|report|energies", re.I)


@cache
def shipped_studies() -> Config:
    """Those that need no entry. They have a file of their own, since users replace config.yaml."""
    return dict(yaml.safe_load((WORKFLOW_ROOT / "studies.yaml").read_text("utf-8")))


def complete_study(name: str, study: Config, fields: Mapping[str, Any]) -> None:
    """Refuse a study that could overwrite its model's results, and fill in what it implies."""
    if _TAKEN.fullmatch(name):
        raise UserError("a model's own results have this name; choose another")
    if "model" not in study and len(fields["model"]) > 1:
        raise UserError(f"a study has one model; give one of {', '.join(fields['model'])}")
    study.setdefault("model", fields["model"][0])
    changed = sorted(study.keys() - {"model", "B", "default_B", "folder"})
    if study.get("folder") == "shared" and changed:
        raise UserError(
            f"it shares its model's folder, where another {changed[0]} would overwrite the "
            "model's results; add `folder: own`"
        )
    if "ascents" in study:
        study.setdefault("pairs", fields["pairs"] if study["ascents"] else 0)


def study_config(config: Config, name: str) -> Config:
    """All the settings, with those of this study laid over them."""
    study = config["studies"][name]
    own = {key: study[key] for key in study if key in config["fields"] or key == "default_B"}
    for key, usual in USUAL_LIMITS.items():
        if f"default_{key}" in study and config["fields"][key] == usual:
            own.setdefault(key, study[f"default_{key}"])
    if study.get("end_points"):
        own = {"B": [], "end_point_spacing": []} | own | {"model": [study["model"]]}
    else:
        del own["model"]
        if (config["fields"] | own)["end_points"]:  # they decide B, for the studies too
            own.pop("B", None)
    if study.get("folder") != "shared":
        own.setdefault("connect_up_to", 128)
    return config | {
        "seed": study.get("seed", config["seed"]),
        "quantum": config["quantum"] | study.get("quantum", {}),
        "fields": config["fields"] | own,
    }
