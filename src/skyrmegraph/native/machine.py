"""How much memory this process may still take."""

import math
import os
import re
from contextlib import suppress
from pathlib import Path

from skyrmegraph.native.control_groups import limits, system_text


def available_memory(root: Path = Path("/")) -> float:
    """The bytes that the machine, the process's limits and its control groups all leave free.

    Other processes are not counted, so that the answer does not depend on the moment. `root` holds
    Linux's `proc` and `sys`; where they are absent, only the other limits apply.
    """
    status = system_text(root / "proc/self/status")

    def used(kind: str) -> int:
        found = re.search(rf"{kind}:\s+(\d+) kB", status)
        return 1024 * int(found[1]) if found else 0

    of_groups = limits(root, "memory", ["memory.limit_in_bytes"], ["memory.max"])
    room = min([_physical_memory(), *(numbers[0] for numbers in of_groups)]) - used("VmRSS")
    with suppress(ImportError):  # Windows and Pyodide have no such module
        import resource

        for limit, kind in ((resource.RLIMIT_AS, "VmSize"), (resource.RLIMIT_DATA, "VmData")):
            soft = resource.getrlimit(limit)[0]
            room = min(room, math.inf if soft == resource.RLIM_INFINITY else soft - used(kind))
    return max(room, 0)


def _physical_memory() -> float:
    """The machine's memory in bytes, or infinity where the system does not say."""
    try:
        pages = os.sysconf("SC_PHYS_PAGES")
        return pages * os.sysconf("SC_PAGE_SIZE") if pages > 0 else math.inf
    except (AttributeError, ValueError, OSError):
        return math.inf
