"""Whether a step's outputs are current and, if they are not, why."""

from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from skyrmegraph.campaign.stamps import Ancestry, Stamp, Stamps
from skyrmegraph.campaign.steps import Step, Steps

_LONGEST_VALUE = 40

Recheck = Callable[[Step], bool | None]
"""Whether a step's stored values agree with fresh ones; None if that is not cheap to see."""


class Judge:
    """Compares the stamps on disk with those that the steps would write now."""

    def __init__(self, steps: Steps, stamps: Stamps, recheck: Recheck, heed_code: bool) -> None:
        self._steps, self._stamps = steps, stamps
        self._recheck, self._heed_code = recheck, heed_code
        self._unbuilt: dict[Step, Ancestry] = {}

    def reason(self, step: Step) -> str | None:
        """Why the outputs that exist are out of date. Snakemake sees to those that do not."""
        return next(self._reasons(step), None)

    def has_new_code(self, step: Step) -> bool:
        """Whether the step's own code is one such reason."""
        stored = filter(None, map(self._stamps.stored, step.outputs))
        changed = self._heed_code and any(old.code != self.stamp(step).code for old in stored)
        return changed and self._recheck(step) is None

    def stamp(self, step: Step) -> Stamp:
        """What the step would write now."""
        return self._stamps.make(step.script, step.settings, step.inputs, self._ancestry)

    def _reasons(self, step: Step) -> Iterator[str]:
        if not (present := [path for path in step.outputs if path.exists()]):
            return
        wanted, agrees = self.stamp(step), self._recheck(step)
        for path in present:
            if not (stored := self._stamps.stored(path)):
                yield "the results were edited, or have no record of what made them"
            elif agrees is None:
                yield from differences(stored, wanted, self._heed_code)
            else:  # the values settle the matter of the code and the user's files, either way
                settings = wanted.settings | {"files": stored.settings.get("files")}
                yield from _changed_settings(stored.settings, settings, "")
                if not agrees:
                    yield f"the values for {path} have changed"

    def _ancestry(self, path: Path) -> Ancestry | None:
        if path.exists() or not (maker := self._steps.making(path)):
            return self._stamps.ancestry(path)
        if maker not in self._unbuilt:
            self._unbuilt[maker] = self.stamp(maker).ancestry
        return self._unbuilt[maker]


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
