"""Write config.yaml from the tree of settings: `python -m tools.config_file`."""

import ast
import inspect
import itertools
import textwrap
from collections.abc import Iterable, Iterator
from typing import Any

import yaml

from skyrmegraph.files import WORKFLOW_ROOT, write_text
from skyrmegraph.inputs.models import shipped_models
from skyrmegraph.inputs.studies import shipped_studies
from skyrmegraph.settings.models import FAMILY_KEYS, ModelSettings
from skyrmegraph.settings.section import Section
from skyrmegraph.settings.studies import StudySettings
from skyrmegraph.settings.tree import Settings

_WIDTH, _INDENT = 100, "  "
_INTRODUCTION = """\
## Every setting, with its default. To give one, take the # from its line and write your value,
## or override it for one run:  --config B=7 'bands={tangent: bisector}'
## Energies and lengths are in model units.
"""


def config_file() -> str:
    """The text of config.yaml. It gives no setting, so a copy of it is the same as no file."""
    blocks, meanings = [], _meanings(Settings)
    for key, default in Settings():
        if isinstance(default, Section):
            blocks.append(_section(key, default))
        elif key in meanings:
            blocks.append(_setting(key, default, meanings[key], ""))
    blocks += [_models(), _studies()]
    return _INTRODUCTION + "".join("\n" + "\n".join(block) + "\n" for block in blocks)


def _section(name: str, section: Section) -> Iterator[str]:
    yield from _heading(name, type(section))
    for key, meaning in _meanings(type(section)).items():
        yield from _setting(key, getattr(section, key), meaning, _INDENT)


def _setting(key: str, default: Any, meaning: str, indent: str) -> Iterator[str]:
    yield from _comment(meaning, indent)
    yield f"{indent}# {key}: {_flow(default)}"


def _models() -> Iterator[str]:
    yield from _heading("models", ModelSettings)
    yield from _keys(_meanings(ModelSettings).items())
    yield from _comment("Here is one of your own:")
    yield f"{_INDENT}##   sextic: {{c2: 1, c4: 1, c6: 1, potential: [2, 0.5], nucleus: 4He}}"
    yield from _comment(
        "These need no entry, and an entry changes only the keys that it gives. The line "
        "above each shows its grid, starts and units. If you change a coupling, those are chosen "
        "afresh (docs/models.md). The units of lightly_bound are those under `constants`."
    )
    for name, model in shipped_models().items():
        theory = {key: model.pop(key) for key in FAMILY_KEYS}
        yield from _setting(name, theory, _flow(model).strip("{}"), _INDENT)


def _studies() -> Iterator[str]:
    yield from _heading("studies", StudySettings)
    yield from _keys(_own_meanings(StudySettings))
    yield from _comment("Here is one of your own:")
    yield f"{_INDENT}##   boron: {{model: standard, B: [10, 11], vertices: 3}}"
    yield from _comment(
        f"Those in studies.yaml need no entry, and an entry changes them key by key: "
        f"{', '.join(shipped_studies())}."
    )


def _heading(name: str, kind: type[Section]) -> Iterator[str]:
    yield from _comment(str(kind.__doc__), "")
    yield f"{name}:"


def _keys(meanings: Iterable[tuple[str, str]]) -> Iterator[str]:
    for key, meaning in meanings:
        start = f"{_INDENT}##   {key:18}"
        following = f"{_INDENT}##".ljust(len(start))
        yield from textwrap.wrap(meaning, _WIDTH, initial_indent=start, subsequent_indent=following)


def _comment(text: str, indent: str = _INDENT) -> list[str]:
    start = f"{indent}## "
    return textwrap.wrap(
        " ".join(text.split()), _WIDTH, initial_indent=start, subsequent_indent=start
    )


def _flow(value: Any) -> str:
    """A value as one line of YAML."""
    return yaml.safe_dump([value], default_flow_style=True, sort_keys=False, width=1000)[1:-2]


def _meanings(kind: type[Section]) -> dict[str, str]:
    """The docstring of each setting. A section's own come before those that it inherits."""
    sections = (base for base in kind.__mro__ if issubclass(base, Section))
    return {key: meaning for base in sections for key, meaning in _own_meanings(base)}


def _own_meanings(kind: type[Section]) -> Iterator[tuple[str, str]]:
    """Python keeps no docstring of an attribute, so these are read from the source."""
    (definition,) = ast.parse(inspect.getsource(kind)).body
    assert isinstance(definition, ast.ClassDef)
    for statements in itertools.pairwise(definition.body):
        match statements:
            case ast.AnnAssign(ast.Name(key)), ast.Expr(ast.Constant(str(meaning))):
                yield key, " ".join(meaning.split())


if __name__ == "__main__":
    write_text(WORKFLOW_ROOT / "config.yaml", config_file())
