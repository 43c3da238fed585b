"""The rows of a page's tables of binding energies, and of the warnings beside its barriers."""

from collections.abc import Sequence
from typing import Any

import pandas as pd

from skyrmegraph.figures.style import spin_label
from skyrmegraph.reports.page import route_rows
from skyrmegraph.tables.fields.ground_states import (
    excited_quadrupoles,
    ground_states,
    mirror_differences,
)
from skyrmegraph.tables.results import Results
from skyrmegraph.tables.storage import Row, records


def charge_tables(all_results: Sequence[Results]) -> dict[str, list[Row]]:
    """The ground states, the mirror nuclei and the quadrupoles of excited states."""
    return {
        "grounds": _labelled(ground_states(all_results)),
        "mirrors": records(mirror_differences(all_results)),
        "quadrupoles": _labelled(excited_quadrupoles(all_results)),
    }


def _labelled(levels: pd.DataFrame) -> list[Row]:
    return [row | {"label": spin_label(row["spin"], row["parity"])} for row in records(levels)]


def premise_rows(results: Results) -> list[dict[str, Any]]:
    """For each barrier, in MeV, what the graph leaves out on its route.

    `shift` is the zero-point sum of its highest saddle less that of its source. `widest` is the
    point on the route whose width is the largest share, `ratio`, of its half length.
    """
    if "zero_point" not in results or results["zero_point"].empty:
        return []
    points, units = results["zero_point"].set_index("name"), results.about("zero_point")
    sums, ratios = points["zero_point_sum_mev"], (points["width"] / points["half_length"]).dropna()
    rows = []
    for row in route_rows(results, "barriers") if "constants" in units else []:
        if row["highest"]:
            on_route = ratios[ratios.index.isin([row["source"], row["target"], *row["saddles"]])]
            numbers = {
                "barrier": row["barrier"] * units["constants"]["energy_unit_mev"],
                "shift": sums[row["highest"]] - sums[row["source"]],
                "widest": on_route.idxmax(),
                "ratio": on_route.max(),
            }
            rows.append(row | {key: None if pd.isna(x) else x for key, x in numbers.items()})
    return rows
