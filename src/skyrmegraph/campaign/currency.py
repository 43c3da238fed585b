"""Whether a job's outputs are current and, if they are not, why. Plans and jobs both ask here."""

from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

from skyrmegraph.campaign.stamps import Stamp, Stamps

_LONGEST_VALUE = 40


def why_stale(
    stamps: Stamps, outputs: Iterable[Path], wanted: Stamp, heed_code: bool, agrees: bool | None
) -> str | None:
    """The most telling difference between the outputs' stamps and the wanted one, in words.

    `agrees` says whether the stored values equal fresh ones, or is None if that is not cheap to
    see. It settles the matter of the code and the user's files, either way.
    """
    for path in outputs:
        if not (old := stamps.stored(path)):
            return "the results were edited, or have no record of what made them"
        if agrees is None:
            reasons = _differences(old, wanted, heed_code)
        else:
            settings = wanted.settings | {"files": old.settings.get("files")}
            reasons = _changed_settings(old.settings, settings, "")
        if reason := next(reasons, agrees is False and f"the values for {path} have changed"):
            return reason
    return None


def _differences(old: Stamp, new: Stamp, heed_code: bool) -> Iterator[str]:
    yield from _changed_settings(old.settings, new.settings, "")
    for name in sorted(old.code | new.code) if heed_code else ():
        if old.code.get(name) != new.code.get(name):
            yield f"the code in {name} has changed"
    if old.inputs.keys() != new.inputs.keys():
        yield "the list of inputs has changed"
    for name, content in new.inputs.items():
        if content not in (None, old.inputs.get(name)):
            yield f"{name} has changed"
    for part in ("settings", "code") if heed_code else ("settings",):
        if None in new.inputs.values() and old.ancestry[part] != new.ancestry[part]:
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
