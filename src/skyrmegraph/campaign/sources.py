"""The code behind a rule: its script, all that the script imports, and the files that they name."""

import hashlib
import re
from collections.abc import Iterator
from functools import cache
from pathlib import Path

from skyrmegraph.files import PACKAGE, WORKFLOW_ROOT

_IMPORT = re.compile(
    r"^ *(?:from (skyrmegraph[\w.]*) import (\([^)]*\)|.*)|import (skyrmegraph[\w.]*))", re.M
)
# These move values about and compute none. What the config reader decides arrives as settings,
# and a new column comes with the code that fills it.
_PLUMBING = {
    "__init__.py",
    "errors.py",
    "files.py",
    "campaign/sources.py",
    "campaign/stamps.py",
    "inputs/config.py",
    "inputs/yaml_files.py",
    "tables/formats.py",
    "tables/storage.py",
}


def rule_of(script: Path) -> str:
    """The rule `bands` has the script points/bands.py, and `field_band` has fields/band.py."""
    return "field_" * (script.parent.name == "fields") + script.stem


def script_of(rule: str, root: Path) -> Path:
    """The reverse of `rule_of`."""
    folder = "fields" if rule.startswith("field_") else "points"
    return root / "scripts" / folder / f"{rule.removeprefix('field_')}.py"


@cache
def code_digests(script: Path) -> dict[str, str]:
    """A digest of each file, under a name that is the same wherever the package is installed."""
    modules = imported_files(script)
    data = [
        path
        for path in (PACKAGE / "data").glob("*.csv")
        if any(path.stem in _text(source) for source in (script, *modules))
    ]
    named = {path.relative_to(PACKAGE).as_posix(): path for path in (*modules, *data)}
    if "reports/page.py" in named:
        named |= {path.name: path for path in WORKFLOW_ROOT.glob("workflow/report/*.*")}
    return {
        name: hashlib.sha256(_text(path).encode()).hexdigest()[:12]
        for name, path in sorted((named | {f"scripts/{script.name}": script}).items())
    }


@cache
def imported_files(script: Path) -> list[Path]:
    """The package's modules that a script imports, directly or not, at any point of its work."""
    found: set[Path] = set()
    waiting = [script]
    while waiting:
        new = set(_imports(waiting.pop())) - found
        found |= new
        waiting += new
    return sorted(found)


def _imports(source: Path) -> Iterator[Path]:
    for package, names, module in _IMPORT.findall(_text(source)):
        base = PACKAGE.joinpath(*(package or module).split(".")[1:])
        submodules = [base / f"{name}.py" for name in re.findall(r"\w+", names)]
        for path in (base / "__init__.py", *submodules) if base.is_dir() else [Path(f"{base}.py")]:
            if path.is_file() and path.relative_to(PACKAGE).as_posix() not in _PLUMBING:
                yield path


@cache
def _text(path: Path) -> str:
    return path.read_text(encoding="utf-8")
