"""The tables of `docs/nuclei.md`."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pandas as pd

from skyrmegraph.figures.style import spin_label
from skyrmegraph.tables.results import Results
from skyrmegraph.tables.storage import Row, records
from tools.manual.blocks import Block, markdown, number
from tools.manual.campaigns import of_fields

_LEVELS_SHOWN, _LEAST_SHARE = 3, 0.1


def _nuclei(folder: Path) -> Iterator[pd.DataFrame]:
    """The rows of the first measured nucleus of each B."""
    for table in (results["nuclei"] for results in of_fields(folder, "standard")):
        yield table[table["nucleus"] == table["nucleus"].iloc[0]]


def _level(row: Row, least_isospin: float) -> str:
    isospin = row["isospin"]
    other = f" (I={spin_label(isospin)})" if isospin and isospin > least_isospin else ""
    height = f" {row['excitation_mev']:.1f}" if row["excitation_mev"] else ""
    return spin_label(row["spin"], row["parity"]) + height + other


def _levels(folder: Path) -> str:
    methods, rows = ("measured", "rigid", "network"), []
    for table in _nuclei(folder):
        lowest = (records(table[table["method"] == m].head(_LEVELS_SHOWN)) for m in methods)
        cells = (", ".join(_level(row, table["isospin"].min()) for row in some) for some in lowest)
        rows.append([table["nucleus"].iloc[0], *cells])
    return markdown(["Nucleus", "Measured", *(f"`{method}`" for method in methods[1:])], rows)


def _carbon(folder: Path) -> Results:
    return of_fields(folder, "standard/carbon", [12])[0]


def _carbon_barriers(folder: Path) -> str:
    return markdown(
        ["From", "To", "Barrier", "Saddles on the route"],
        (
            [
                *(row["source"], row["target"]),
                f"{number(row['barrier'], 2)} ± {number(row['barrier_error'], 2)}",
                len(row["saddles"]),
            ]
            for row in records(_carbon(folder)["barriers"])
        ),
    )


def _carbon_levels(folder: Path) -> str:
    results, state = _carbon(folder), ["method", "isospin", "spin", "parity", "level"]
    table = results["nuclei"].query("nucleus == '12C' and method == 'network'")
    near = results["probabilities"].query(f"kind == 'minimum' and probability >= {_LEAST_SHARE}")

    def minima_near(row: Any) -> str:
        own = near[(near[state] == [row[key] for key in state]).all(axis=1)]
        shares = records(own.sort_values("probability", ascending=False))
        return ", ".join(f"{share['name']} {share['probability']:.0%}" for share in shares)

    return markdown(
        ["J", "MeV", "Lives near", "Radius, fm", "B(E2) to the lowest, e² fm⁴"],
        (
            [
                *(spin_label(row["spin"], row["parity"]), number(row["excitation_mev"], 1)),
                *(
                    minima_near(row),
                    number(row["charge_radius_fm"], 2),
                    number(row["e2_to_ground"], 2),
                ),
            ]
            for row in records(table)
        ),
    )


BLOCKS: dict[str, Block] = {
    "nuclear-levels": _levels,
    "carbon-barriers": _carbon_barriers,
    "carbon-levels": _carbon_levels,
}
