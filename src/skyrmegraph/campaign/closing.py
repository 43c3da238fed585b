"""The few lines that end a run."""

from collections.abc import Iterable, Iterator, Mapping, Set
from fractions import Fraction
from pathlib import Path

import pandas as pd

from skyrmegraph.reports.summary import (
    doubts_of_search,
    errors_of_derivation,
    few_starts_failed,
    ground_state,
    note_on_networks,
    undecided_below,
    warnings_of,
)
from skyrmegraph.tables.results import Results
from skyrmegraph.tables.storage import read_table

_HEADER = f"{'B':>3} {'minima':>7} {'saddles':>8}  {'lowest minimum':28} "


def closing_summary(current: Set[Path]) -> str:
    """The summary of these current files alone: others in the folder may have other settings."""
    return "\n".join(_lines(current))


def _lines(current: Set[Path]) -> Iterator[str]:
    derived = sorted(path.parent for path in current if path.name == "held.parquet")
    for folder in derived:
        errors = errors_of_derivation(read_table(folder / "held.parquet"))
        yield f"\nA point model was derived from {folder.name}. {errors}"
    models: dict[Path, dict[int, Results]] = {}
    for folder in (path.parent for path in current if path.name == "minima.parquet"):
        # A field model's own particles are only its starts.
        if folder / "saddles.parquet" in current and folder.parent not in derived:
            models.setdefault(folder.parent, {})[int(folder.name[1:])] = Results(folder)
    for model, by_baryons in sorted(models.items()):
        of_fields = "attempts" in next(iter(by_baryons.values()))
        yield f"\nFields, {model.name}" if of_fields else "\nPoint model"
        in_order = dict(sorted(by_baryons.items()))
        yield from _table(in_order, current)
        if of_fields:
            for baryons, results in in_order.items():
                yield from _field_remarks(results, baryons)
            if left := ", ".join(str(b) for b, r in in_order.items() if _unconnected(r)):
                yield f"B = {left}: no saddles were sought; see fields.connect_up_to and ascents."
        else:
            yield from _point_remarks(in_order.values(), current)
    if reports := sorted(path for path in current if path.suffix == ".html"):
        yield ""
        yield from (f"Report: {report.absolute()}" for report in reports)


def _table(by_baryons: Mapping[int, Results], current: Set[Path]) -> Iterator[str]:
    states = {
        baryons: _ground_state(results)
        for baryons, results in by_baryons.items()
        if results.folder / "spectrum.parquet" in current
    }
    yield f"{_HEADER}ground state" if states else _HEADER.rstrip()
    for baryons, results in by_baryons.items():
        yield (
            f"{baryons:3} {len(results['minima']):7} {len(results['saddles']):8}  "
            f"{_lowest(results):28} {states.get(baryons, '')}"
        ).rstrip()


def _lowest(results: Results) -> str:
    if results["minima"].empty:
        return "none"
    lowest = results["minima"].nsmallest(1, "energy").iloc[0]
    error = lowest.get("energy_error")
    margin = f" +- {error:.4f}" if pd.notna(error) else ""
    return f"{lowest['name']:6} {lowest['energy']:.4f}{margin}"


def _point_remarks(all_results: Iterable[Results], current: Set[Path]) -> Iterator[str]:
    judged = [
        results
        for results in all_results
        if results.folder / "ceilings.parquet" in current or "ceilings" not in results
    ]
    for results in judged:
        yield from (f"Warning, B = {results.baryons}: {text}" for text in warnings_of(results))
    if note := note_on_networks(judged):
        yield f"Note: {note}"


def _field_remarks(results: Results, baryons: int) -> Iterator[str]:
    from skyrmegraph.field.failure import CONVERGED, ERROR, NO_BARRIER  # slow to import

    attempts = results["attempts"]
    for start in attempts["start"][attempts["status"] == NO_BARRIER]:
        yield f"B = {baryons}: the path {start} has no barrier."
    failed = attempts[~attempts["status"].isin([CONVERGED, NO_BARRIER])]
    if few_starts_failed(results):
        failed = failed[(failed["kind"] != "minimum") | (failed["status"] == ERROR)]
    for _, alike in failed.groupby("status", sort=False):
        first = alike.iloc[0]
        others = f" (and {len(alike) - 1} more)" if len(alike) > 1 else ""
        yield f"Warning, B = {baryons}: {first['start']}{others}: {first['note']}"
    yield from (f"Warning, B = {baryons}: {doubt}" for doubt in doubts_of_search(results))
    apart = results["barriers"][results["barriers"]["saddle_energy"].isna()]
    if len(apart) and not _unconnected(results):
        pairs = ", ".join(apart["source"] + " and " + apart["target"])
        remedy = "" if (attempts["kind"] == "band").any() else "; raise fields.pairs"
        yield f"Warning, B = {baryons}: no route joins {pairs}{remedy}."


def _unconnected(results: Results) -> bool:
    return len(results["barriers"]) > 0 and bool((results["attempts"]["kind"] == "minimum").all())


def _ground_state(results: Results) -> str:
    for method in ("network", "graph", "rigid"):
        if minimum := undecided_below(results, method):
            return f"undecided, as is the symmetry of {minimum}"
        if (level := ground_state(results, method)) is not None:
            sign = level.get("rigid_parity" if method == "rigid" else "parity")
            parity = "" if pd.isna(sign) else "+" if sign > 0 else "-"
            energy = f" at {level['energy_mev']:.1f} MeV" if pd.notna(level["energy_mev"]) else ""
            return (
                f"I = {Fraction(level['isospin'])}, J = {Fraction(level['spin'])}{parity}"
                f"{energy} ({method})"
            )
    return "none in the sectors asked for"
