"""Results that follow from the code and from their arguments alone, kept beside compiled code."""

import hashlib
from collections.abc import Callable
from functools import cache, wraps
from pathlib import Path
from typing import TypeVar

import numpy as np
import scipy

from skyrmegraph.native.compiled import cache_folder
from skyrmegraph.native.store import CodeStore

Argument = TypeVar("Argument")
Result = TypeVar("Result")

_PACKAGES_USED = "native", "model", "search", "network", "field"


def kept(function: Callable[[Argument], Result]) -> Callable[[Argument], Result]:
    """Compute a function of fields once on this machine, for each argument as `repr` spells it."""

    @wraps(function)
    def recalled(argument: Argument) -> Result:
        if (folder := cache_folder("fields")) is None:
            return function(argument)
        store = CodeStore(folder, function.__name__, code_digest())
        result: Result | None = store.load(argument)
        if result is None:
            store.save(argument, result := function(argument))
        return result

    return recalled


@cache
def code_digest() -> bytes:
    """A digest of all the code on which a calculation with fields can depend."""
    package = Path(__file__).parents[1]
    sources = sorted(path for name in _PACKAGES_USED for path in (package / name).rglob("*.py"))
    libraries = f"{np.__version__} {scipy.__version__}".encode()
    return hashlib.sha256(libraries + b"".join(path.read_bytes() for path in sources)).digest()
