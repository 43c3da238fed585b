"""The campaign's settings: defaults, then files such as `config.yaml`, then the command line."""

import difflib
import os
import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from copy import deepcopy
from dataclasses import asdict
from functools import cache
from pathlib import Path
from typing import Any

import jsonschema
import yaml

from skyrmegraph.errors import UserError, located_in
from skyrmegraph.field.settings import FieldSettings
from skyrmegraph.field.tolerances import NEW_SADDLE
from skyrmegraph.files import WORKFLOW_ROOT, PathLike
from skyrmegraph.inputs.environment import require_compiler
from skyrmegraph.inputs.models import (
    check_name,
    check_naming,
    complete_model,
    layered_model,
    missing_keys,
    missing_units,
    shipped_models,
)
from skyrmegraph.inputs.parameters import add_fresh_searches
from skyrmegraph.inputs.studies import USUAL_LIMITS, complete_study, shipped_studies
from skyrmegraph.inputs.text import parse_number
from skyrmegraph.inputs.units import layered_constants
from skyrmegraph.inputs.yaml_files import read_yaml
from skyrmegraph.model.constants import Constants
from skyrmegraph.network.settings import VertexSettings
from skyrmegraph.quantum.settings import QuantumSettings
from skyrmegraph.search.settings import BandSettings, LabellingSettings

Config = dict[str, Any]

CONFIG_FILE = Path("config.yaml")
PUBLISHED = "published"
# Snakemake 9 refuses a key of one letter after --config.
_OTHER_NAMES = {"baryons": "B"}
_NOTHING = ("", "null", "Null", "NULL", "~")
_OTHER_BASE = re.compile(r"\+?0(?:x[\da-f]{1,64}|o[0-7]{1,64}|b[01]{1,64})", re.I)


def defaults() -> Config:
    """Every setting. The library's own defaults are taken from it."""
    return {
        "B": list(range(2, 11)),
        "seed": 0,
        "potential": PUBLISHED,
        "constants": asdict(Constants()),
        "metric": "flat",
        "connect_up_to": 128,
        "vertices": asdict(VertexSettings()) | {"files": []},
        "quaternion_order": "auto",
        "discovery": {"lattice_clusters": 1000, "random_starts": 4000, "hops": 3000},
        "labellings": asdict(LabellingSettings()) | {"budget": 600, "pairs_per_job": 14},
        "bands": asdict(BandSettings()),
        "search": {
            "rounds": 2,
            "shards": 2,
            "saddle_searches": 10000,
            "random_starts": 1500,
            "hops": 1500,
        },
        "quantum": asdict(QuantumSettings()),
        "fields": {"B": [], "model": ["lightly_bound"], "lowest": 0, "connect_up_to": 8}
        | asdict(FieldSettings())
        | {"starts_per_skyrmion": 3, "rounds": 3, "shards": 2, "vertices": 4}
        | {"vibrations": 6, "pairs": 24, "new_saddle_chance": NEW_SADDLE, **USUAL_LIMITS}
        | {"end_points": [], "end_point_spacing": []},
        "models": shipped_models(),
        "studies": deepcopy(shipped_studies()),
    }


@cache
def schema() -> Config:
    """The JSON schema of the settings."""
    loaded: Config = yaml.safe_load(
        (WORKFLOW_ROOT / "workflow" / "config.schema.yaml").read_text("utf-8")
    )
    return loaded


def potential_source(setting: str) -> tuple[str, str | None]:
    """The file that a potential setting names, and the function if it is a Python file."""
    match = re.fullmatch(r"(.+\.py)(?::(\w+))?", setting, re.I)
    return (match[1], match[2] or "potential") if match else (setting, None)


def orientation_weight(config: Config) -> float:
    """The weight of dq^2 against dx^2 in the searches' metric."""
    constants = config["constants"]
    return float(constants["L"] / constants["M"]) if config["metric"] == "kinetic" else 1.0


def load_config(
    paths: PathLike | Sequence[PathLike] | None, *overrides: Mapping[str, Any] | None
) -> Config:
    """The checked settings of the files in order, then the overrides. Any may be left out."""
    require_compiler()
    files = [paths] if isinstance(paths, str | os.PathLike) else paths or ()
    layers = [_checked(read_yaml(path), str(path)) for path in files]
    layers += [_checked(changes or {}, "config") for changes in overrides]
    config = defaults()
    config["constants"] = layered_constants([layer.pop("constants", {}) for layer in layers])
    config["models"] = _models([layer.pop("models", {}) for layer in layers], config["constants"])
    for layer in layers:
        _merge(config, layer)
    chosen = [("fields", name) for name in config["fields"]["model"]]
    for name, study in config["studies"].items():
        with located_in(f"studies.{name}"):
            complete_study(name, study, config["fields"])
        chosen.append((f"studies.{name}", study["model"]))
    if _seeks_no_saddles(layers, config["fields"]):
        config["fields"]["pairs"] = 0
    for section, name in chosen:
        if name not in config["models"]:
            known = ", ".join(config["models"])
            raise UserError(f"{section}.model: there is no {name!r} among {known}")
    add_fresh_searches(config)
    return config


def own_config(files: Sequence[PathLike], overrides: Mapping[str, Any]) -> Config:
    """From the working folder's config.yaml, then each `--configfile`, then `--config`."""
    return load_config([*filter(Path.exists, [CONFIG_FILE]), *files], overrides)


def guest_config(
    given: Mapping[str, Any], command_line: Mapping[str, Any], host_files: Sequence[PathLike]
) -> Config:
    """As a module: its `config:`, or without one those keys of the command line that are ours.

    The folder's config.yaml comes first, unless it is the host's.
    """
    keys, files = schema()["properties"].keys() | _OTHER_NAMES.keys(), []
    if CONFIG_FILE.exists() and not (given and any(map(CONFIG_FILE.samefile, host_files))):
        with suppress(UserError, TypeError):
            files = [CONFIG_FILE] * (set(read_yaml(CONFIG_FILE)) <= keys)
    return load_config(files, given or {k: v for k, v in command_line.items() if k in keys})


def _seeks_no_saddles(layers: Sequence[Config], fields: Config) -> bool:
    """`ascents: 0` ends the search for saddles, unless the user has also chosen `pairs`."""
    given = [layer.get("fields", {}) for layer in layers]
    naming = [keys for keys in given if "ascents" in keys or "pairs" in keys]
    usual = fields["pairs"] == defaults()["fields"]["pairs"]
    return fields["ascents"] == 0 and usual and "pairs" not in naming[-1]


def _models(layers: Sequence[Config], constants: Config) -> Config:
    models = shipped_models(constants)
    for name in dict.fromkeys(name for layer in layers for name in layer):
        entries = [layer[name] for layer in layers if name in layer]
        models[name] = layered_model(models.get(name, {}), entries)
        if missing := missing_keys(models[name]):
            raise UserError(
                f"models.{name} needs {' and '.join(missing)}, or else c2, c4, c6 and potential, "
                f"as it is none of {', '.join(shipped_models())}"
            )
        with located_in(f"models.{name}"):
            complete_model(models[name])
            models[name] |= missing_units(name, models[name], constants)
    return models


def _checked(changes: Any, origin: str) -> Config:
    with located_in(origin):
        typed: Config = _typed(changes, schema(), "")
        error = jsonschema.exceptions.best_match(
            jsonschema.Draft202012Validator(schema()).iter_errors(typed)
        )
        if error:
            key = ".".join(part for part in error.path if isinstance(part, str))
            raise UserError(f"{key}: {error.message}")
        for name, model in typed.get("models", {}).items():
            with located_in(f"models.{name}"):
                check_naming(model)
    return typed


def _merge(section: Config, changes: Config) -> None:
    for key, value in changes.items():
        if isinstance(value, dict):
            _merge(section.setdefault(key, {}), value)
        else:
            section[key] = value


def _typed(value: Any, rule: Config, key: str) -> Any:
    """The value as the type that the schema asks for, if it can be read as one."""
    kind = rule.get("type", "string")
    value = _native(value)
    nothing = value is None or (isinstance(value, str) and value in _NOTHING)
    if kind == "object":
        section = {} if nothing else value
        return _typed_section(section, rule.get("properties") or _each(section, rule, key), key)
    if kind == "array":
        items = [] if nothing else value if isinstance(value, list) else [value]
        if key.endswith(("B", *_OTHER_NAMES)):
            items = [number for item in items for number in _expand_range(item, key)]
            numbers = [_typed(item, rule["items"], key) for item in items]
            return sorted(set(numbers))
        return [_typed(item, rule["items"], key) for item in items]
    if str(value).lower() in rule.get("enum", [PUBLISHED] if key == "potential" else []):
        return str(value).lower()
    if kind == "string" or isinstance(value, bool):
        return value
    text = str(value).replace("_", "")
    text = str(int(text, 0)) if _OTHER_BASE.fullmatch(text) else text
    number = None if "," in text else parse_number(text)
    if number is None:
        raise UserError(f"{key}: {value!r} is not a number; write it like 0.05, 1000 or 1e-6")
    return int(number) if kind == "integer" and number.is_integer() else number


def _each(section: Any, rule: Config, key: str) -> Config:
    """The schema of each entry of `models` or `studies`, whose names the user chooses."""
    names = section if isinstance(section, Mapping) and section else defaults()[key]
    for name in names:
        check_name(name, key)
    return dict.fromkeys(names, rule["additionalProperties"])


def _native(value: Any) -> Any:
    """A path, range, set or numpy value as YAML would have given it."""
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if isinstance(value, tuple | range | set | frozenset):
        return list(value)
    return value.tolist() if hasattr(value, "tolist") else value


def _typed_section(section: Any, rules: Config, key: str) -> Config:
    if not isinstance(section, Mapping):
        raise UserError(
            f"{key or 'the file'} must hold settings as 'key: value', such as {next(iter(rules))}"
        )
    prefix = f"{key}." if key else ""
    other_names = _OTHER_NAMES if "B" in rules else {}
    rules = rules | {other: rules[name] for other, name in other_names.items()}
    for name in section:
        if name not in rules:
            by_lower_case = {known.lower(): known for known in rules}
            close = difflib.get_close_matches(str(name).lower(), by_lower_case, n=1)
            advice = (
                f"did you mean {prefix}{by_lower_case[close[0]]}?"
                if close
                else f"the keys are {', '.join(rules)}"
            )
            raise UserError(f"unknown key {prefix}{name}; {advice}")
    typed: Config = {}
    for name, given in section.items():
        value, usual = _typed(given, rules[name], prefix + name), str(other_names.get(name, name))
        if typed.setdefault(usual, value) != value:
            both = " and ".join(n for n in section if other_names.get(n, n) == usual)
            raise UserError(f"{both} are one setting, but are {typed[usual]} and {value}; give one")
    return typed


def _expand_range(item: Any, key: str) -> list[Any]:
    """B may be written 5..8, 5-8 or 5,6,7,8."""
    if not isinstance(item, str):
        return [item]
    if "," in item:
        return [number for part in item.split(",") for number in _expand_range(part, key)]
    ends = re.fullmatch(r"\s*(\d{1,3})\s*(?:\.\.|-)\s*(\d{1,3})\s*", item)
    if not ends:
        return [item]
    first, last = int(ends[1]), int(ends[2])
    if first > last:
        raise UserError(f"{key}: the range {item.strip()} runs backwards; write {last}..{first}")
    return list(range(first, last + 1))
