"""What this machine offers a process: cores, memory, a compiler and a folder for the cache.

Every job imports this module and few ask it anything, so its libraries are imported on use.
"""

import os
from pathlib import Path

from skyrmegraph.errors import UserError


def usable_cores() -> int:
    """The cores that this process may run on, or fewer if a container's CPU quota says so."""
    import joblib

    return joblib.cpu_count()


def available_memory() -> float:
    """The bytes that this process may still take, under its scheduler, container and `ulimit`.

    Other processes are not counted, so that the answer does not depend on the moment.
    """
    import proclimits
    import psutil

    process, budget = psutil.Process(), proclimits.get_memory_budget()
    used = process.memory_info()
    rooms = [(budget.limit if budget else psutil.virtual_memory().total) - used.rss]
    if psutil.LINUX:
        for kind, taken in ((psutil.RLIMIT_AS, used.vms), (psutil.RLIMIT_DATA, used.data)):
            limit, _ = process.rlimit(kind)
            if limit != psutil.RLIM_INFINITY:
                rooms.append(limit - taken)
    return max(min(rooms), 0)


def cache_root() -> Path:
    """The folder for what can be made again: $SKYRMEGRAPH_CACHE, or else the user's cache."""
    from platformdirs import user_cache_dir

    return Path(os.environ.get("SKYRMEGRAPH_CACHE") or user_cache_dir("skyrmegraph")).absolute()


def require_compiler() -> None:
    """Refuse to go on if numba is switched off, since the kernels have no plain Python form."""
    switch = os.environ.get("NUMBA_DISABLE_JIT", "").strip()
    if switch.isdecimal() and int(switch):
        raise UserError(
            f"NUMBA_DISABLE_JIT={switch} is set in the environment, but skyrmegraph's kernels "
            "run only when they are compiled; unset it, or set it to 0"
        )
