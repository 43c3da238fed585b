"""What must happen before Snakemake reads the Snakefile.

From 8.17 on it refuses the one-letter key of `--config B=7`, and it reads each `--configfile`
itself, as UTF-8 only. `skyrmegraph run` calls `adapt`. Under the command `snakemake`,
`skyrmegraph.pth` calls `adapt_on_import` as Python starts. Other workflows are left as they are.
"""

import re
import sys
from importlib.machinery import PathFinder
from pathlib import Path
from typing import Any

_STAND_IN = "B_"
_OUR_SNAKEFILE = b"from skyrmegraph.campaign"


def with_long_key(entry: str, key: str = "baryons") -> str:
    """`baryons=7` for `B=7`, and any other entry of `--config` as it is."""
    return re.sub(r"^B=", f"{key}=", entry)


def adapt(cli: Any) -> None:
    """Make the module `snakemake.cli` accept our options when it runs our Snakefile."""
    args_to_api, parse_config = cli.args_to_api, cli.parse_config

    def parse_with_short_key(entries: list[str] | None) -> dict[str, Any]:
        parsed = parse_config([with_long_key(entry, _STAND_IN) for entry in entries or ()])
        return {"B" if key == _STAND_IN else key: value for key, value in parsed.items()}

    def adapted(args: Any, parser: Any) -> Any:
        if _is_ours(Path(args.snakefile or "Snakefile")):
            cli.parse_config = parse_with_short_key
            settings: Any = sys.modules[cli.ConfigSettings.__module__]
            settings.load_configfile = lambda path: {}  # the Snakefile reads them
        return args_to_api(args, parser)

    cli.args_to_api = adapted


def _is_ours(snakefile: Path) -> bool:
    try:
        return snakefile.is_file() and _OUR_SNAKEFILE in snakefile.read_bytes()
    except OSError:
        return False


def adapt_on_import() -> None:
    """Call `adapt` when `snakemake.cli` is imported, which cannot be done as early as this."""
    if not any(isinstance(finder, _Finder) for finder in sys.meta_path):
        sys.meta_path.insert(0, _Finder())


class _Finder:
    def find_spec(self, name: str, path: Any = None, target: Any = None) -> Any:
        spec: Any = PathFinder.find_spec(name, path) if name == "snakemake.cli" else None
        if spec:
            execute = spec.loader.exec_module

            def execute_and_adapt(module: Any) -> None:
                execute(module)
                adapt(module)

            spec.loader.exec_module = execute_and_adapt
        return spec
