"""The tuned kernel against the plain loop over pairs."""

import re
from collections.abc import Callable
from typing import Any

import numba
import numpy as np

from benchmarks.common import best_times, minimum, surface
from benchmarks.reference import plain_energy_gradient
from skyrmegraph.model.arrays import Floats
from skyrmegraph.model.kernel import energy_gradient
from skyrmegraph.model.potential import Potential
from skyrmegraph.search.minima import kicked

_SWEEPS = 200


def sweeper(
    kernel: Callable[[Floats, Floats, Floats], float], images: Floats, potential: Potential
) -> Callable[[], float]:
    """A task that evaluates all images `_SWEEPS` times from compiled code, as the searches do."""

    @numba.njit
    def sweep(table: Floats, images: Floats, gradients: Floats) -> float:
        total = 0.0
        for _ in range(_SWEEPS):
            for i in range(len(images)):
                total += kernel(table, images[i], gradients[i])
        return total

    table, gradients = potential.table, np.empty_like(images)
    return lambda: float(sweep(table, images, gradients))


def seconds_per_gradient(images: Floats) -> list[float]:
    """For the tuned kernel and for the plain one."""
    kernels = energy_gradient, plain_energy_gradient
    tasks = [sweeper(kernel, images, surface().potential) for kernel in kernels]
    return [
        seconds / _SWEEPS / len(images)
        for seconds in best_times(tasks, repeats=40 if images.shape[1] < 20 else 4)
    ]


def vector_instructions() -> dict[str, int]:
    """How many arithmetic instructions of the tuned kernel are vector, and how many scalar."""
    kernel: Any = energy_gradient
    # Numba cannot show the assembly of a function that it loaded from the cache.
    fresh = numba.njit(fastmath=kernel.targetoptions["fastmath"], error_model="numpy")(
        kernel.py_func
    )
    fresh(surface().potential.table, minimum("10a"), minimum("10a").copy())
    assembly = fresh.inspect_asm(fresh.signatures[0])
    arithmetic = r"\bv?(?:add|sub|mul|div|sqrt|fn?m(?:add|sub)\d+)"
    return {
        "vector": len(
            re.findall(rf"{arithmetic}pd\b|\bf(?:add|sub|mul|ml[as])\s+v\d+\.2d", assembly)
        ),
        "scalar": len(
            re.findall(rf"{arithmetic}sd\b|\bf(?:add|sub|mul|madd|msub)\s+d\d+", assembly)
        ),
    }


def measure() -> tuple[float, dict[str, Any]]:
    """The ratio at B = 10, and what lies behind it."""
    rng = np.random.default_rng(0)
    tuned, plain = seconds_per_gradient(
        np.array([kicked(minimum("10a"), rng, 0.2) for _ in range(25)])
    )
    per_pair = {"tuned_ns_per_pair": tuned / 45e-9, "plain_ns_per_pair": plain / 45e-9}
    return plain / tuned, per_pair | {"instructions": vector_instructions()}
