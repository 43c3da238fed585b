"""A rule with its wildcards filled in, worked out from what the Snakefile declares."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

from snakemake.io import glob_wildcards

from skyrmegraph.campaign.stamps import job_settings
from skyrmegraph.files import NOTES


class Wildcards(dict[str, str]):
    """A job's wildcards, which can be read as attributes, as a rule's functions expect."""

    def __getattr__(self, name: str) -> str:
        if name not in self:
            raise AttributeError(name)
        return self[name]


def script_of(rule: Any) -> Path:
    """The script of an entry of the Snakefile's `rules`."""
    return Path(str(rule.rule.basedir), str(rule.rule.script)).resolve()


@dataclass(frozen=True, eq=False)
class Step:
    """What a job would read and write. `rule` is an entry of the Snakefile's `rules`."""

    name: str
    rule: Any
    wildcards: Wildcards

    @cached_property
    def script(self) -> Path:
        """The script that the rule names."""
        return script_of(self.rule)

    @cached_property
    def stale_marker(self) -> Path:
        """The file of its input `stale`. Snakemake lists a folder once, so each has its own."""
        inside = [part for part in self.log.parts if part not in ("/", "..")]
        return NOTES.joinpath(*inside, f"{self.name}.txt")

    @cached_property
    def outputs(self) -> list[Path]:
        """The job's output files, with a module's prefix, as all these paths have."""
        return self._paths(self.rule.output)

    @cached_property
    def log(self) -> Path:
        """The job's log."""
        return self._paths(self.rule.log)[0]

    @cached_property
    def inputs(self) -> list[Path]:
        """The job's input files. Snakemake's exception is raised while they await a checkpoint."""
        declared = self.rule.input
        return self._paths([item for item in declared if item is not declared.get("stale")])

    @cached_property
    def settings(self) -> dict[str, Any]:
        """Its wildcards and parameters."""
        params = {
            name: value(self.wildcards) if callable(value) else value
            for name, value in self.rule.params.items()
        }
        return job_settings(self.wildcards, params)

    def _paths(self, declared: Any) -> list[Path]:
        if callable(declared):
            return self._paths(declared(self.wildcards))
        if isinstance(declared, str | Path):
            return [Path(str.format(str(declared), **self.wildcards))]
        return [path for item in declared for path in self._paths(item)]


@dataclass
class Steps:
    """The steps of our rules, each made once."""

    rules: Any
    names: list[str] = field(default_factory=list)
    _made: dict[tuple[object, ...], Step] = field(default_factory=dict)

    @cached_property
    def used(self) -> dict[str, Any]:
        """Our rules by name. A host workflow may leave some out."""
        return {name: rule for name in self.names if (rule := getattr(self.rules, name, None))}

    def of(self, name: str, wildcards: Mapping[str, str]) -> Step:
        """The step of this rule with these wildcards."""
        step = Step(name, getattr(self.rules, name), Wildcards(wildcards))
        return self._made.setdefault((name, *sorted(wildcards.items())), step)

    def making(self, path: Path) -> Step | None:
        """The step that writes this file, if it is one of ours."""
        for name, rule in self.used.items():
            for pattern in map(str, rule.output):
                found = glob_wildcards(pattern, [str(path)])._asdict()
                if all(found.values()) if found else Path(pattern) == path:
                    return self.of(name, {key: values[0] for key, values in found.items()})
        return None
