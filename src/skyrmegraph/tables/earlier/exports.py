"""The XYZ exports of release 1.0, which have the scalar first and do not say so."""

import re
from collections.abc import Iterable, Mapping

_PROPERTIES = "species:S:1:pos:R:3:orientation:R:4"
_KEYS_OF_POINTS = {"name", "energy", "gradient_norm", "hits", "pbc"}
_KEYS_OF_PATHS = {"route", "source", "target", "distance", "energy", "pbc"}
_TWELVE_DECIMALS = re.compile(r"-?\d+[.,]\d{12}")


def is_export_of_first_release(keys: Mapping[str, str], numbers: Iterable[str]) -> bool:
    """Whether a frame has that release's keys and digits, which neither OVITO nor ASE writes."""
    return (
        keys.get("properties") == _PROPERTIES
        and (keys.keys() >= _KEYS_OF_POINTS or keys.keys() >= _KEYS_OF_PATHS)
        and all(map(_TWELVE_DECIMALS.fullmatch, numbers))
    )
