"""The campaign's settings: defaults, then files such as `config.yaml`, then the command line."""

import os
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from skyrmegraph.errors import UserError, located_in
from skyrmegraph.files import PathLike
from skyrmegraph.inputs.models import layered_models
from skyrmegraph.inputs.studies import layered_studies, with_fresh_searches
from skyrmegraph.inputs.units import consistent_constants
from skyrmegraph.inputs.yaml_files import read_yaml
from skyrmegraph.native.machine import require_compiler
from skyrmegraph.settings.tree import Settings

CONFIG_FILE = Path("config.yaml")


def load_config(
    paths: PathLike | Sequence[PathLike] | None, *overrides: Mapping[str, Any] | None
) -> Settings:
    """The checked settings of the files in order, then the overrides. Any may be left out.

    The shipped models and studies are among them.
    """
    require_compiler()
    files = [paths] if isinstance(paths, str | os.PathLike) else paths or ()
    layers = [_checked(read_yaml(path), str(path)) for path in files]
    layers += [_checked(changes, "config") for changes in overrides]
    settings = Settings()
    for layer in layers:
        settings = settings.overlaid(layer.given)
    constants = consistent_constants(settings.constants)
    models = layered_models([layer.models for layer in layers], constants)
    studies = layered_studies([layer.studies for layer in layers], settings.fields)
    settings = settings.overlaid({"constants": constants, "models": models, "studies": studies})
    _check_names_of_models(settings)
    return with_fresh_searches(settings)


def own_config(files: Sequence[PathLike], overrides: Mapping[str, Any]) -> Settings:
    """From the working folder's config.yaml, then each `--configfile`, then `--config`."""
    return load_config([*filter(Path.exists, [CONFIG_FILE]), *files], overrides)


def guest_config(
    given: Mapping[str, Any], command_line: Mapping[str, Any], host_files: Sequence[PathLike]
) -> Settings:
    """As a module: its `config:`, or without one those keys of the command line that are ours.

    The folder's config.yaml comes first, unless it is the host's.
    """
    keys, files = set(Settings.known_keys()), []
    if CONFIG_FILE.exists() and not (given and any(map(CONFIG_FILE.samefile, host_files))):
        with suppress(UserError, TypeError):
            if set(read_yaml(CONFIG_FILE)) <= keys:
                files = [CONFIG_FILE]
    return load_config(files, given or {k: v for k, v in command_line.items() if k in keys})


def _checked(changes: Any, origin: str) -> Settings:
    with located_in(origin):
        return Settings.checked(changes)


def _check_names_of_models(settings: Settings) -> None:
    chosen: list[tuple[str, str | None]] = [("fields", name) for name in settings.fields.model]
    chosen += [(f"studies.{name}", study.model) for name, study in settings.studies.items()]
    for section, name in chosen:
        if name not in settings.models:
            known = ", ".join(settings.models)
            raise UserError(f"{section}.model: there is no {name!r} among {known}")
    if (name := settings.derived_from) and Path(name).is_file():
        raise UserError(
            f"potential: {name} is both a model and a file; for the file, write ./{name}"
        )
