"""The tables of `docs/predictions.md`."""

from pathlib import Path
from typing import Any

from skyrmegraph.figures.style import parity_of, spin_label
from skyrmegraph.manual.blocks import Absent, Block, markdown, number
from skyrmegraph.manual.campaigns import DEFAULT, finished
from skyrmegraph.reports.summary import ground_state, measured_ground_state
from skyrmegraph.tables.results import Results


def _quantized(folder: Path) -> list[Results]:
    found = finished(folder, DEFAULT)
    for results in found:
        if "minima_left_out" not in results["ceilings"] or results["ceilings"].empty:
            raise Absent(f"{results.folder} has no levels of the connected network")
    return found


def _label(level: Any) -> str:
    return spin_label(level.spin, parity_of(level))


def _ground_states(folder: Path) -> str:
    rows = []
    for results in _quantized(folder):
        measured = measured_ground_state(results.baryons)
        levels = results["spectrum"].query("method == 'network'").sort_values("energy")
        lowest, following = levels.iloc[0], levels.iloc[1]
        wrong = [name for name in ("isospin", "spin", "parity") if lowest[name] != measured[name]]
        rows.append(
            [
                *(
                    results.baryons,
                    measured.nucleus,
                    spin_label(measured.isospin),
                    _label(measured),
                ),
                *(_label(ground_state(results, m)) for m in ("rigid", "graph", "network")),
                f"{_label(following)} at {following.energy_mev - lowest.energy_mev:.1f}",
                f"wrong {' and '.join(wrong)}" if wrong else "agrees",
            ]
        )
    header = "B|Nucleus|I|Measured J|`rigid`|`graph`|`network`|Next state of the network, in MeV"
    return markdown([*header.split("|"), "Network against experiment"], rows)


def _ceilings(folder: Path) -> str:
    rows = []
    for results in _quantized(folder):
        lowest = results["ceilings"].sort_values(["ceiling", "energy"]).drop_duplicates("ceiling")
        if len(lowest) > 1:
            top = lowest.iloc[-1]
            steps = (f"{r.energy_mev:.2f} {_label(r)} ({r.saddles})" for r in lowest.itertuples())
            height = top.ceiling - results["minima"]["energy"].min()
            counts = (number(top[name], 0) for name in ("minima", "minima_left_out"))
            rows.append([results.baryons, number(height, 2), ", ".join(steps), *counts])
    header = "B|Top ceiling above the lowest minimum|Lowest level at each ceiling|Minima|Left out"
    return markdown(header.split("|"), rows)


def _left_out(folder: Path) -> str:
    rows = []
    for results in _quantized(folder):
        lowest, about = results["minima"].iloc[0], results.about("spectrum")
        if "zero_point_energy" not in lowest:
            raise Absent(f"{results.folder} has no zero-point energies")
        energies = [
            lowest.energy,
            lowest.zero_point_energy,
            ground_state(results, "network").energy,
        ]
        energies += [about["threshold"], about["hall_post_bound"]]
        rows.append([results.baryons, *(number(energy, 2) for energy in energies)])
    header = "B|Lowest minimum|Its zero-point energy|Lowest network level|B free nucleons"
    return markdown([*header.split("|"), "Hall-Post bound"], rows)


BLOCKS: dict[str, Block] = {
    "ground-states": _ground_states,
    "ceilings": _ceilings,
    "left-out": _left_out,
}
