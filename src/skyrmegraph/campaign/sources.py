"""The code behind a rule: its script, all that the script imports, and the files that they name."""

import ast
import hashlib
import json
from collections.abc import Container
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

from skyrmegraph.files import PACKAGE, WORKFLOW_ROOT, write_text
from skyrmegraph.native.machine import cache_root

# These move values about and compute none. What the config reader and the package `settings` decide
# arrives as a rule's parameters, and a new column comes with the code that fills it.
_PLUMBING = {
    "__init__.py",
    "errors.py",
    "files.py",
    "campaign/run_record.py",
    "campaign/sources.py",
    "campaign/stamps.py",
    "inputs/config.py",
    "inputs/yaml_files.py",
    "native/machine.py",
    "tables/formats.py",
    "tables/storage.py",
}
_FIELD_PACKAGES = {"field", "fields"}


def is_of_fields(wildcards: Container[str]) -> bool:
    """Whether a job with wildcards of these names belongs to the field theory."""
    return "model" in wildcards


@cache
def code_digests(script: Path, of_fields: bool) -> dict[str, str]:
    """A digest of each file behind a script, by a name that is the same in any installation."""
    known = len(_parsed())
    sources = {_name(path): path for path in imported_files(script, of_fields)}
    outlines = {n: _outline(p) for n, p in (sources | {f"scripts/{script.name}": script}).items()}
    words = " ".join(outline["words"] for outline in outlines.values())
    data = {_name(path): path for path in PACKAGE.glob("data/[!.]*.csv") if path.stem in words}
    if "reports/page.py" in sources:
        data |= {path.name: path for path in WORKFLOW_ROOT.glob("workflow/report/[!.]*.*")}
    if len(_parsed()) > known:
        with suppress(OSError):
            write_text(_cache_file(), json.dumps(_parsed()))
    texts = {name: _digest(path.read_text(encoding="utf-8")) for name, path in data.items()}
    return texts | {name: outline["digest"] for name, outline in outlines.items()}


@cache
def imported_files(script: Path, of_fields: bool) -> list[Path]:
    """The package's modules that a script imports, directly or not, at any point of its work.

    Code that serves particles and fields alike imports that of fields inside its functions. A job
    of the point model never reaches those imports, so for it they do not count.
    """
    found: set[Path] = set()
    waiting = [script]
    while waiting:
        new = _imports(waiting.pop(), of_fields) - found
        found |= new
        waiting += new
    return sorted(found)


def outline(source: str) -> dict[str, Any]:
    """A digest of the syntax tree, what it imports, and its strings that could name a file.

    Layout, comments, docstrings and imports for type checkers do not count. Nor do empty fields
    of the tree, which are all that differs between versions of Python.
    """
    imports, inner_imports, words = list[str](), list[str](), set[str]()

    def spelled(node: Any) -> str:
        match node:
            case list():
                return ",".join(filter(None, (spelled(item or "gap") for item in node)))
            case None | ast.Load():
                return ""
            case ast.Expr(ast.Constant(str())) | ast.If(ast.Name("TYPE_CHECKING"), _, []):
                return ""
            case ast.Constant(value):
                words.update([value] if isinstance(value, str) and " " not in value else [])
                return ascii(value)
            case ast.JoinedStr(parts):
                return f"f({spelled([part for part in parts if vars(part)['value'] != ''])})"
            case ast.Import(names) | ast.ImportFrom(names=names):
                package = getattr(node, "module", None)
                listed = inner_imports if node.col_offset else imports
                listed.extend(f"{package}.{n.name}" if package else n.name for n in names)
            case str() | int():
                return str(node)
        fields = ((name, spelled(value)) for name, value in sorted(ast.iter_fields(node)))
        return f"{type(node).__name__}({','.join(f'{n}={text}' for n, text in fields if text)})"

    digest = _digest(spelled(ast.parse(source)))
    return {
        "digest": digest,
        "imports": [name for name in imports if name.startswith("skyrmegraph.")],
        "inner_imports": [name for name in inner_imports if name.startswith("skyrmegraph.")],
        "words": " ".join(sorted(words)),
    }


@cache
def _imports(source: Path, of_fields: bool) -> set[Path]:
    """The package's modules that a file imports directly, but for those that compute nothing."""
    outer, inner = _outline(source)["imports"], _outline(source)["inner_imports"]
    if not of_fields:
        inner = [name for name in inner if _FIELD_PACKAGES.isdisjoint(name.split(".")[:-1])]
    names = [PACKAGE.joinpath(*name.split(".")[1:]) for name in (*outer, *inner)]
    bases = {*names, *(name.parent for name in names)}
    paths = {base / "__init__.py" if base.is_dir() else Path(f"{base}.py") for base in bases}
    return {path for path in paths if path.is_file() and not _is_plumbing(_name(path))}


def _is_plumbing(name: str) -> bool:
    return name in _PLUMBING or name.startswith("settings/")


@cache
def _outline(path: Path) -> dict[str, Any]:
    text = path.read_text(encoding="utf-8")
    if (key := _digest(text)) not in _parsed():
        _parsed()[key] = outline(text)
    return _parsed()[key]


@cache
def _parsed() -> dict[str, dict[str, Any]]:
    """Outlines by the digest of their text. Parsing every file would cost each job a second."""
    with suppress(OSError, ValueError):
        return dict(json.loads(_cache_file().read_bytes()))
    return {}


def _cache_file() -> Path:
    """The file of cached outlines. Its name changes with this module, which defines an outline."""
    return cache_root() / f"outlines-{_digest(Path(__file__).read_text(encoding='utf-8'))}.json"


def _name(path: Path) -> str:
    return path.relative_to(PACKAGE).as_posix()


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:12]
