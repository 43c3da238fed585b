"""The tables that set the lightly bound field theory beside the point model."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pandas as pd

from skyrmegraph.figures.style import spin_label
from skyrmegraph.manual.blocks import Block, markdown, number
from skyrmegraph.manual.campaigns import OF_FIELDS, finished, of_fields, published_fractions
from skyrmegraph.tables.results import Results

_MODEL = "lightly_bound"


def _campaign(folder: Path) -> Iterator[tuple[Results, Results]]:
    """The fields and the particles of each B."""
    return zip(of_fields(folder, _MODEL), finished(folder, OF_FIELDS), strict=True)


def _minima(folder: Path) -> str:
    published = published_fractions(folder, _MODEL)
    header = ["Minimum", "Point", "Field", "Error", "Depth", "Binding fraction", "Published"]
    return markdown(
        header,
        (
            [
                row["name"],
                *(
                    number(row[key], 3)
                    for key in ("point_energy", "energy", "energy_error", "depth")
                ),
                number(row["binding_fraction"], 4),
                number(published.get(row["name"]), 4),
            ]
            for fields, _ in _campaign(folder)
            for _, row in fields["minima"].iterrows()
        ),
    )


def _barriers(folder: Path) -> str:
    return markdown(
        ["From", "To", "Through", "Point", "Field", "On the finer grid"],
        (
            [
                row["source"],
                row["target"],
                ", ".join(row["via"]),
                *(number(row[key], 3) for key in ("point_barrier", "barrier", "finer_barrier")),
            ]
            for fields, _ in _campaign(folder)
            for _, row in fields["barriers"].iterrows()
        ),
    )


def _bands(folder: Path) -> str:
    rows = []
    for fields, points in _campaign(folder):
        theirs, ours = (results["saddles"].set_index("name") for results in (points, fields))
        attempts = fields["attempts"]
        for start, tries in attempts[attempts["kind"] == "band"].groupby("start", sort=False):
            reached = [name for names in tries["reached"] for name in names if name in ours.index]
            found = "; ".join(_saddle(ours.loc[name]) for name in reached)
            slid = "slides to " if reached and start not in reached else ""
            failures = [
                status.replace("_", " ") for status in tries["status"] if status != "converged"
            ]
            outcome = "; ".join(filter(None, [slid + found, *failures]))
            rows.append([start, _saddle(theirs.loc[str(start)]), outcome])
    return markdown(["Saddle", "Of particles", "Of fields"], rows)


def _saddle(row: Any) -> str:
    return f"{row['source']} to {row['target']} at {number(row['energy'], 3)}"


def _lowest(results: Results, method: str) -> pd.DataFrame:
    """The lowest level of each spin at the least isospin, ascending."""
    levels = results["spectrum"]
    levels = levels[(levels["method"] == method) & (levels["isospin"] == levels["isospin"].min())]
    return levels.sort_values("energy").drop_duplicates("spin")


def _levels(folder: Path) -> str:
    def ladder(results: Results, method: str) -> str:
        levels = _lowest(results, method).head(4)
        heights = levels["energy_mev"] - levels["energy_mev"].min()
        return ", ".join(
            spin_label(spin) + (f" ({height:.1f})" if i else "")
            for i, (spin, height) in enumerate(zip(levels["spin"], heights, strict=True))
        )

    return markdown(
        ["B", "Rigid, point", "Rigid, field", "Graph, point", "Graph, field"],
        (
            [
                points.baryons,
                *(
                    ladder(results, method)
                    for method in ("rigid", "graph")
                    for results in (points, fields)
                ),
            ]
            for fields, points in _campaign(folder)
            if len(fields["edges"])
        ),
    )


BLOCKS: dict[str, Block] = {
    "field-minima": _minima,
    "field-barriers": _barriers,
    "field-bands": _bands,
    "field-levels": _levels,
}
