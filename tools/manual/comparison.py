"""The tables of `docs/comparison.md`."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

import pandas as pd

from skyrmegraph.figures.style import spin_label
from skyrmegraph.stages.points.comparison import comparison_rows
from tools.manual.blocks import Block, markdown, number
from tools.manual.campaigns import finished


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


BLOCKS: dict[str, Block] = {"b7-levels": _b7_levels}
