"""The memory and time that a quantization needs, and its refusal when they are not to be had.

The coefficients are fitted to the solver on one core of a current processor, and are good to a
factor of about two. This module imports nothing heavy, as it runs before any job.
"""

import math
from dataclasses import dataclass

from skyrmegraph.errors import UserError
from skyrmegraph.native.machine import available_memory
from skyrmegraph.settings.quantum import QuantumSettings

MOST_HOURS = 12
# Smaller needs are met without asking the system.
_TRIFLE = 5e7
# A saddle's descents together are about this long, as the distance one particle would move.
_PATH_LENGTH = 8.0


@dataclass(frozen=True)
class Cost:
    """What a calculation needs: `memory` in bytes at its peak, and `seconds` of one core."""

    memory: float
    seconds: float

    def then(self, other: "Cost") -> "Cost":
        """The cost of this work followed by the other."""
        return Cost(max(self.memory, other.memory), self.seconds + other.seconds)

    def strain(self, memory: float) -> float:
        """The larger of the shares of `memory` and of the time limit used; over 1 is too much."""
        return max(self.memory / max(memory, 1), self.seconds / (3600 * MOST_HOURS))


def sector_cost(size: float, nodes: float = 0, levels: int = 1, symmetries: float = 1) -> Cost:
    """The cost of solving for states of `size` components on a mesh. A rigid body has no nodes."""
    size, nodes = min(size, 1e30), min(nodes, 1e30)
    levels = int(min(levels, max(nodes, 1) * size))
    matrices = (700 + 50 * symmetries + 140 * nodes) * size**2
    vectors = nodes * (3000 + 130 * size * (levels + 2))
    factorising = 1e-10 * size**3 * (100 + 8 * symmetries + 12 * nodes)
    iterating = nodes * size * (3e-8 * size * (levels + 4) + 2e-8 * levels**2)
    return Cost(matrices + vectors, factorising + iterating)


def require_sector(
    isospin: float, spin: float, nodes: float = 0, levels: int = 1, symmetries: float = 1
) -> None:
    """Raise a `UserError` if solving this sector would take too much memory or time."""
    size = (2 * isospin + 1) * (2 * spin + 1)
    cost = sector_cost(size, nodes, levels, symmetries)
    if cost.memory > _TRIFLE and cost.strain(memory := available_memory()) > 1:
        remedy = "Lower the spin or the isospin (quantum.max_spin, quantum.max_isospin)"
        if not nodes:
            remedy = remedy.replace("max_", "rigid_max_")
        elif sector_cost(size, 1).strain(memory) < 1:
            remedy += ", quantum.max_saddles or quantum.levels, or raise quantum.element_length"
        raise UserError(
            f"isospin {isospin:g} with spin {spin:g} {_shortfall(cost, memory)}. {remedy}."
        )


def require_mesh(nodes: float) -> None:
    """Refuse a mesh that does not fit, whatever is solved on it."""
    cost = sector_cost(1, nodes)
    if cost.memory > _TRIFLE and cost.strain(memory := available_memory()) > 1:
        raise UserError(
            f"a mesh of {nodes:.3g} nodes {_shortfall(cost, memory)}. "
            "Raise quantum.element_length, or lower quantum.max_saddles."
        )


def campaign_cost(
    baryons: int, settings: QuantumSettings, connected: bool = True, saddles: float | None = None
) -> Cost:
    """Of all the levels of one B. If the number of `saddles` is not known, a low guess is made."""
    rigid = _sectors_cost(baryons, settings.rigid_max_isospin, settings.rigid_max_spin, 0, 1)
    if not connected:
        return rigid
    if saddles is None:
        # Each particle about triples the saddles, and a lower ceiling leaves few of them.
        known = min(3.0 ** min(baryons - 2, 7) - 1, 1000) * min(settings.ceiling, 1) ** 4
        saddles = min(settings.max_saddles, known)
    nodes = 1 + saddles * max(10, 6 + 2 * _PATH_LENGTH / settings.element_length)
    top = _sectors_cost(baryons, settings.max_isospin, settings.max_spin, nodes, settings.levels)
    # There are two parities, and the lower ceilings hold fewer saddles.
    return rigid.then(Cost(top.memory, top.seconds * 2 * (1 + (settings.ceiling_steps - 1) / 5)))


def require_affordable(
    baryons: int,
    settings: QuantumSettings,
    connected: bool = True,
    memory: float | None = None,
    saddles: float | None = None,
) -> None:
    """Refuse settings that do not fit in this many bytes, by default those available here."""
    memory = available_memory() if memory is None else memory
    cost = campaign_cost(baryons, settings, connected, saddles)
    if cost.strain(memory) <= 1:
        return
    usual, culprits = QuantumSettings(), []
    for name, value in settings:
        default = getattr(usual, name)
        fewer = None if saddles is None else min(saddles, usual.max_saddles)
        eased = campaign_cost(
            baryons,
            settings.model_copy(update={name: default}),
            connected,
            fewer if name == "max_saddles" else saddles,
        )
        if eased.strain(memory) < 0.8 * cost.strain(memory):
            verb = "lower" if value > default else "raise"
            culprits.append(f"{verb} quantum.{name} from {value:g} (the default is {default:g})")
    remedy = ", or ".join(culprits) or "lower quantum.max_spin, rigid_max_spin or max_saddles"
    raise UserError(f"quantizing B = {baryons} {_shortfall(cost, memory)}: {remedy}")


def _sectors_cost(baryons: int, isospin: float, spin: float, nodes: float, levels: int) -> Cost:
    """The cost of all sectors up to this isospin and spin.

    The largest sector sets the memory. Time grows as the size squared or faster.
    """
    lowest = baryons % 2 / 2
    counts = [math.floor(min(limit, 1e15) - lowest) + 1 for limit in (isospin, spin)]
    if min(counts) < 1:
        return Cost(0, 0)
    largest = sector_cost(math.prod(2 * (lowest + n) - 1 for n in counts), nodes, levels)
    return Cost(largest.memory, largest.seconds * math.prod(1 + (n - 1) / 3.5 for n in counts))


def _shortfall(cost: Cost, memory: float) -> str:
    if cost.memory > memory:
        return (
            f"would need about {cost.memory / 1e9:.3g} GB of memory, "
            f"and {memory / 1e9:.3g} GB is available"
        )
    return f"would take about {cost.seconds / 3600:.3g} hours, and the limit is {MOST_HOURS}"
