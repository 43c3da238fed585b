"""The tables of `docs/comparison.md`."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

import pandas as pd

from skyrmegraph.figures.style import spin_label
from skyrmegraph.stages.points.comparison import comparison_rows, lower_route_rows
from tools.manual.blocks import Block, markdown, number
from tools.manual.campaigns import finished

_OF_THE_PAPER = range(2, 11)


def _rows(folder: Path, quantities: str, baryons: Iterable[int]) -> list[list[Any]]:
    rows = pd.DataFrame([r for one in finished(folder, baryons) for r in comparison_rows(one)])
    return [list(rows[rows["quantity"] == name].itertuples()) for name in quantities.split()]


def _spins(name: str) -> list[str]:
    """The labels of the isospin and spin in a name such as "7a I=0.5 J=1.5"."""
    return [spin_label(float(part[2:])) for part in name.split()[1:]]


def _b7_levels(folder: Path) -> str:
    levels, allowed = _rows(folder, "graph_level_mev allowed_states", [7])
    pairs = list(zip(allowed[::2], allowed[1::2], strict=True))
    return markdown(
        ["J", *(_spins(row.name)[1] for row in levels)],
        [
            ["Published", *(number(row.published, 2) for row in levels)],
            ["Ours", *(number(row.computed, 2) for row in levels)],
            [
                "Allowed dimensions at 7a and 7b, published",
                *(f"{a.published:g}, {b.published:g}" for a, b in pairs),
            ],
            ["Allowed dimensions, ours", *(f"{a.computed:g}, {b.computed:g}" for a, b in pairs)],
        ],
    )


def _saddles(folder: Path) -> str:
    (saddles,) = _rows(folder, "saddle", _OF_THE_PAPER)
    return markdown(
        ["Edge", "Published", "Ours", "Our saddle", "If it is not direct"],
        [
            [
                row.name,
                number(row.published, 3),
                number(row.computed, 4),
                row.saddle,
                row.note if row.route == "indirect" else None,
            ]
            for row in saddles
        ],
    )


def _lower_routes(folder: Path) -> str:
    rows = (row for results in finished(folder, _OF_THE_PAPER) for row in lower_route_rows(results))
    return markdown(
        ["Minima", "The paper's edge", "The lowest route in its graph", "Ours", "Saddles on ours"],
        [
            [
                f"{row['source']} and {row['target']}",
                number(row["published"], 3),
                number(row["implied"], 3),
                number(row["saddle_energy"], 4),
                str(len(row["saddles"])),
            ]
            for row in rows
        ],
    )


BLOCKS: dict[str, Block] = {
    "b7-levels": _b7_levels,
    "saddles": _saddles,
    "lower-routes": _lower_routes,
}
