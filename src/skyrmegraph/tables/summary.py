"""A few figures that sum up one B."""

from typing import Any

import pandas as pd

from skyrmegraph import published
from skyrmegraph.tables.results import Results


def ground_state(results: Results, method: str) -> Any:
    """The row of the lowest level by a method, or None if that method was not run."""
    levels = results["spectrum"].query("method == @method")
    return levels.nsmallest(1, "energy").iloc[0] if len(levels) else None


def measured_ground_state(baryons: int) -> Any:
    """The row of the measured nucleus, if there is one. Its isospin is taken as |N - Z| / 2."""
    levels = published.table("measured_levels")
    levels = levels[levels["B"] == baryons]
    return (
        levels.assign(isospin=(baryons / 2 - levels["protons"]).abs()).iloc[0]
        if len(levels)
        else None
    )


def ground_state_is_detached(results: Results) -> bool:
    """Whether the network's lowest state lives on a piece that its ceiling cuts off."""
    last = results["ceilings"].query("ceiling == ceiling.max()")
    return bool((last.nsmallest(1, "energy")["on_main_piece"] < 0.5).any())


def ground_state_drift(results: Results) -> float | None:
    """How far, in MeV, the network's lowest level moved in the last step of its ceiling."""
    lowest: pd.Series = results["ceilings"].groupby("ceiling")["energy_mev"].min()
    return float(lowest.iloc[-1] - lowest.iloc[-2]) if len(lowest) > 1 else None
