"""Compile with numba into a cache that parallel jobs and unlike machines can share.

Numba's own cache sits beside the source, misses edits to a function in another file, and
takes no lock. This one has a folder for each processor and version of the source, outside
the install, and one process compiles while the others wait for its result.
"""

import hashlib
import inspect
import sys
import tempfile
import time
import warnings
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from llvmlite import binding
from numba.core.compiler_lock import global_compiler_lock

from skyrmegraph.native.machine import cache_root
from skyrmegraph.native.store import CodeStore

Function = TypeVar("Function", bound=Callable[..., Any])

# Sums may be reordered, which lets them vectorize; NaN and infinity keep their meaning.
_OPTIONS: dict[str, Any] = {
    "fastmath": {"contract", "reassoc", "nsz", "arcp"},
    "error_model": "numpy",
    "no_cfunc_wrapper": True,
    "nogil": True,
    # A call would bind to whichever copy of its callee the process loaded first, and copies can
    # round differently. Results would then depend on the order of jobs.
    "forceinline": True,
}


class _Clock:
    seconds = 0.0


clock = _Clock()
"""How long this process has spent loading, compiling or waiting for compiled code."""

_stores: dict[Any, CodeStore] = {}

# The files whose code can be compiled into a function of each model.
_NATIVE = ("native/compiled.py", "native/lanes.py", "native/store.py")
_SOURCES = {
    "particles": (*_NATIVE, "model/*.py", "search/*.py", "quantum/blocks.py"),
    "fields": (*_NATIVE, "field/kernels/*.py"),
}


def cache_key(family: str = "particles") -> str:
    """A digest of the source, versions and processor that the machine code depends on."""
    package = Path(__file__).parents[1]
    processor = (
        numba.config.CPU_NAME or binding.get_host_cpu_name(),
        numba.config.CPU_FEATURES or binding.get_host_cpu_features().flatten(),
    )
    digest = hashlib.sha256(repr((sys.version, numba.__version__, processor)).encode())
    for source in sorted(path for pattern in _SOURCES[family] for path in package.glob(pattern)):
        digest.update(source.read_bytes())
    return digest.hexdigest()[:16]


@cache
def cache_folder(family: str = "particles") -> Path | None:
    """The folder of this source's machine code for this processor; None if it is not writable."""
    folder = cache_root() / cache_key(family)
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError as error:
        warnings.warn(
            f"cannot write to {folder.parent} ({error.strerror}), so each process compiles for "
            "itself. Set SKYRMEGRAPH_CACHE to a folder that you can write to",
            stacklevel=1,
        )
        return None
    return folder


def compiled(function: Function) -> Function:
    """Compile on first use, or load from the cache: for functions that Python calls."""
    return _cached(function, _OPTIONS | {"_nrt": True})


def hot(function: Function) -> Function:
    """Compile and cache a function that allocates no array, and so needs no reference counts.

    Those are atomic operations on every slice, and would cost as much as the arithmetic.
    """
    return _cached(function, _OPTIONS | {"_nrt": False})


def _cached(function: Function, options: dict[str, Any]) -> Function:
    folder = cache_folder("fields" if ".field." in function.__module__ else "particles")
    if folder is None:
        return cast(Function, numba.njit(**options)(function))
    folder_for_others = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = str(folder)
    try:
        dispatcher = numba.njit(cache=True, **options)(function)
    finally:
        numba.config.CACHE_DIR = folder_for_others
    load_or_compile = dispatcher.compile
    name = f"{function.__module__.rpartition('.')[2]}.{function.__name__}"
    store = CodeStore(folder, name, Path(inspect.getfile(function)).read_bytes())
    dispatcher._cache._cache_file = store

    def under_lock(signature: Any) -> Any:
        started, before = time.perf_counter(), clock.seconds
        # Callees are locked while their caller is. No call is circular, so no wait is,
        # provided that threads take numba's own lock first.
        with global_compiler_lock, store.turn():
            result = load_or_compile(signature)
        clock.seconds = before + time.perf_counter() - started
        return result

    dispatcher.compile = under_lock
    _stores[dispatcher] = store
    return cast(Function, dispatcher)


def load_compiled() -> None:
    """Load the machine code that the cache has for the functions imported so far, for forks."""
    for dispatcher, store in _stores.items():
        for signature, *_ in store.new_keys():
            dispatcher.compile(signature)
    clock.seconds = 0.0


def inner(function: Function) -> Function:
    """Compile a helper that only compiled code calls. It must not allocate arrays."""
    options = {"no_cpython_wrapper": True, "_nrt": False, **_OPTIONS}
    return cast(Function, numba.njit(**options)(function))
