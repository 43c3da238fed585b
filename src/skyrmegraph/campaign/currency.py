"""Whether a job's outputs are current and, if they are not, why."""

from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

from skyrmegraph.campaign.stamps import (
    Ancestry,
    Stamp,
    job_settings,
    make_stamp,
    stored_ancestry,
    stored_stamp,
)

_LONGEST_VALUE = 40


class Judge:
    """Compares the stamps on disk with those that Snakemake's jobs would write.

    `checked` says, for outputs whose values have been worked out afresh, whether they agree.
    That settles the matter of their code and input files, either way.
    """

    def __init__(self, checked: Mapping[str, bool], heed_code: bool) -> None:
        self._checked, self._heed_code = checked, heed_code
        self._makers: dict[str, Any] = {}
        self._expected: dict[Any, Stamp] = {}
        self._judged: set[tuple[str, ...]] = set()

    def stale(self, jobs: Iterable[Any]) -> dict[Any, str]:
        """The reason for each job that is out of date. A job is judged once, when it appears."""
        jobs = [job for job in jobs if job.rule.script]
        self._makers |= {str(path): job for job in jobs for path in job.output}
        self._expected.clear()
        reasons = {}
        for job in jobs:
            files = tuple(map(str, (*job.output, *job.input)))
            awaits_checkpoint = any(path.flags.get("checkpoint_target") for path in job.input)
            if files not in self._judged and not awaits_checkpoint:
                self._judged.add(files)
                if reason := next(self._reasons(job), None):
                    reasons[job] = reason
        return reasons

    def _reasons(self, job: Any) -> Iterator[str]:
        for path in map(str, job.output):
            if not Path(path).exists():
                continue  # Snakemake makes it if it is needed
            if not (stored := stored_stamp(path)):
                yield "the results were edited, or have no record of what made them"
            elif path in self._checked:
                wanted = self._stamp(job).settings | {"files": stored.settings.get("files")}
                yield from _changed_settings(stored.settings, wanted, "")
                if not self._checked[path]:
                    yield f"the values for {path} have changed"
            else:
                yield from differences(stored, self._stamp(job), self._heed_code)

    def _stamp(self, job: Any) -> Stamp:
        if job not in self._expected:
            script = Path(job.rule.snakefile).parent.joinpath(job.rule.script).resolve()
            settings = job_settings(job.wildcards, job.params)
            self._expected[job] = make_stamp(script, settings, job.input, self._ancestry)
        return self._expected[job]

    def _ancestry(self, path: str) -> Ancestry | None:
        if Path(path).exists() or path not in self._makers:
            return stored_ancestry(path)
        return self._stamp(self._makers[path]).ancestry


def differences(old: Stamp, new: Stamp, heed_code: bool = True) -> Iterator[str]:
    """What has changed, in words, the most telling first."""
    yield from _changed_settings(old.settings, new.settings, "")
    if heed_code:
        for name in sorted(old.code | new.code):
            if old.code.get(name) != new.code.get(name):
                yield f"the code in {name} has changed"
    if old.inputs.keys() != new.inputs.keys():
        yield "the list of inputs has changed"
    for path, checksum in new.inputs.items():
        if checksum not in (None, old.inputs.get(path)):
            yield f"{path} has changed"
    for part in ("settings", "code") if heed_code else ("settings",):
        if old.ancestry[part] != new.ancestry[part]:
            yield f"the {part} of an earlier step changed"


def _changed_settings(old: Any, new: Any, key: str) -> Iterator[str]:
    if old == new:
        return
    if key == "files":
        names = [name for name in old | new if old.get(name) != new.get(name)]
        both = names[0] in old and names[0] in new
        yield f"{names[0]} has changed" if both else "other input files are named"
    elif isinstance(old, dict) and isinstance(new, dict):
        for name in new | old:
            yield from _changed_settings(old.get(name), new.get(name), f"{key}.{name}".lstrip("."))
    elif max(len(str(old)), len(str(new))) > _LONGEST_VALUE:
        yield f"{key} has changed"
    else:
        yield f"{key} was {old} and is {new}"
