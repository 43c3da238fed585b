"""The tables of `docs/nuclei.md`."""

import math
from pathlib import Path
from typing import Any

from skyrmegraph.figures.style import spin_label
from skyrmegraph.tables.results import Results
from skyrmegraph.tables.storage import records
from tools.manual.blocks import Block, markdown, number
from tools.manual.campaigns import of_fields

_LEAST_SHARE = 0.1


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


def _search_error(mev: float | None) -> str:
    return "may vanish" if mev == math.inf else number(mev, 1)


def _carbon_levels(folder: Path) -> str:
    results, state = _carbon(folder), ["method", "isospin", "spin", "parity", "level"]
    table = results["nuclei"].query("nucleus == '12C' and method == 'network'")
    near = results["probabilities"].query(f"kind == 'minimum' and probability >= {_LEAST_SHARE}")

    def minima_near(row: Any) -> str:
        own = near[(near[state] == [row[key] for key in state]).all(axis=1)]
        shares = records(own.sort_values("probability", ascending=False))
        return ", ".join(f"{share['name']} {share['probability']:.0%}" for share in shares)

    return markdown(
        ["J", "MeV", "Search error", "Lives near", "Radius, fm", "B(E2) to the lowest, e² fm⁴"],
        (
            [
                spin_label(row["spin"], row["parity"]),
                number(row["excitation_mev"], 1),
                _search_error(row["search_error_mev"]),
                minima_near(row),
                number(row["charge_radius_fm"], 2),
                number(row["e2_to_ground"], 2),
            ]
            for row in records(table)
        ),
    )


BLOCKS: dict[str, Block] = {
    "carbon-barriers": _carbon_barriers,
    "carbon-levels": _carbon_levels,
}
