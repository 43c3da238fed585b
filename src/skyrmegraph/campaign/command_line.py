"""The shim for what Snakemake refuses before it reads our Snakefile: the key of `--config B=7`.

It also makes `--cores all` mean the cores that a container may use, and ends a command that
has nothing to do before Snakemake is loaded.

`skyrmegraph run` calls `adapt`. Under the command `snakemake`, `skyrmegraph.pth` calls
`adapt_on_import` as Python starts. The options of any other Snakefile pass untouched.
"""

import hashlib
import json
import re
import sys
import warnings
from importlib.machinery import PathFinder
from pathlib import Path
from typing import Any

from skyrmegraph.campaign.repeated import leave_if_repeated
from skyrmegraph.errors import UserError
from skyrmegraph.files import NOTES, WORKFLOW_ROOT, write_text
from skyrmegraph.native.machine import usable_cores

_ALL_CORES = re.compile(r" (?:--cores[ =]|-c ?)all(?!\S)")


def adapt(cli: Any) -> None:
    """Make the module `snakemake.cli` accept our options when it runs our Snakefile."""
    args_to_api = cli.args_to_api

    def adapted(args: Any, parser: Any) -> Any:
        if is_ours(Path(args.snakefile or "Snakefile")):
            _show_doubts_plainly()
            if _ALL_CORES.search(" ".join(sys.argv)):
                args.cores = usable_cores()  # Snakemake overlooks a container's CPU quota
            try:
                args.config = args.config and _with_long_key(args.config)
                folder = Path(args.directory or ".")
                args.configfile = [_readable(Path(path), folder) for path in args.configfile or ()]
            except UserError as error:
                sys.exit(f"skyrmegraph: {error}")
        return args_to_api(args, parser)

    cli.args_to_api = adapted


def is_ours(snakefile: Path) -> bool:
    """Whether this is the installed Snakefile, or that of another checkout of this project."""
    try:
        folder = snakefile.resolve().parent
        in_checkout = folder == WORKFLOW_ROOT.resolve() or (folder / "src/skyrmegraph.pth").exists()
        return in_checkout and snakefile.samefile(folder / "Snakefile")
    except OSError:
        return False


def _show_doubts_plainly() -> None:
    """Print each warning about a user's file once, and without a line of our source."""
    from skyrmegraph.inputs.text import InputWarning

    usual, shown = warnings.showwarning, set()

    def show(message: Any, category: type[Warning], *place: Any, **options: Any) -> None:
        if category is not InputWarning:
            usual(message, category, *place, **options)
        elif str(message) not in shown:
            shown.add(str(message))
            print(f"Warning: {message}", file=sys.stderr)

    warnings.showwarning = show


def _with_long_key(entries: list[str]) -> list[str]:
    from skyrmegraph.inputs.config import load_config
    from skyrmegraph.inputs.yaml_files import parse_yaml

    given = dict(entry.partition("=")[::2] for entry in entries)
    if {"B", "baryons"} <= given.keys():  # refused here if they differ
        load_config(None, {key: parse_yaml(given[key], "config") for key in ("B", "baryons")})
    return [f"baryons={entry[2:]}" if entry.startswith("B=") else entry for entry in entries]


def _readable(path: Path, folder: Path) -> Path:
    """The file, or a plain copy if it is in a form that only we read, such as UTF-16."""
    from snakemake.common.configfile import load_configfile

    from skyrmegraph.inputs.config import load_config
    from skyrmegraph.inputs.yaml_files import read_yaml

    try:
        load_configfile(path)
    except Exception:
        load_config(path)  # a mistake is named in the user's own file
        text = json.dumps(read_yaml(path) or {})
        path = folder / NOTES / f"config-{hashlib.sha256(text.encode()).hexdigest()[:16]}.json"
        write_text(path, text)
    return path


def adapt_on_import() -> None:
    """Call `adapt` when `snakemake.cli` is imported, which cannot be done as early as this."""
    if not any(isinstance(finder, _Finder) for finder in sys.meta_path):
        sys.meta_path.insert(0, _Finder())


class _Finder:
    def find_spec(self, name: str, path: Any = None, target: Any = None) -> Any:
        if name == "snakemake":
            leave_if_repeated()
        spec: Any = PathFinder.find_spec(name, path) if name == "snakemake.cli" else None
        if spec:
            execute = spec.loader.exec_module

            def execute_and_adapt(module: Any) -> None:
                execute(module)
                adapt(module)

            spec.loader.exec_module = execute_and_adapt
        return spec
