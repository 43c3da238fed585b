"""The few lines that end a run."""

from collections.abc import Iterator, Set
from fractions import Fraction
from pathlib import Path

from skyrmegraph.files import RESULTS
from skyrmegraph.tables.results import Results
from skyrmegraph.tables.summary import ground_state, warnings_of

_HEADER = f"{'B':>3} {'minima':>7} {'saddles':>8}  {'lowest minimum':22} ground state"


def closing_summary(current: Set[Path]) -> str:
    """What was found, from these files alone: others in the folder may have other settings."""
    return "\n".join(_lines(current))


def _lines(current: Set[Path]) -> Iterator[str]:
    folders = [
        path.parent
        for path in current
        if path.name == "minima.parquet"
        and path.parent.parent == RESULTS
        and path.with_name("saddles.parquet") in current
    ]
    everything = sorted(map(Results, folders), key=lambda results: results.baryons)
    if everything:
        yield f"\n{_HEADER}"
    for results in everything:
        lowest = results["minima"].iloc[0]
        quantized = results.folder / "spectrum.parquet" in current
        yield (
            f"{results.baryons:3} {len(results['minima']):7} {len(results['saddles']):8}  "
            f"{lowest['name']:8} {lowest['energy']:<13.4f} "
            f"{_ground_state(results) if quantized else 'not asked for'}"
        )
    for results in everything:
        levels = results.folder / "ceilings.parquet"
        if levels in current or not levels.exists():
            yield from (f"Warning, B = {results.baryons}: {text}" for text in warnings_of(results))
    for report in sorted(path for path in current if path.suffix == ".html"):
        yield f"\nReport: {report.absolute()}"


def _ground_state(results: Results) -> str:
    for method in ("network", "graph", "rigid"):
        if (level := ground_state(results, method)) is not None:
            parity = {1: "+", -1: "-"}.get(level["parity"], "")
            return (
                f"I = {Fraction(level['isospin'])}, J = {Fraction(level['spin'])}{parity} "
                f"at {level['energy_mev']:.1f} MeV ({method})"
            )
    return "none in the sectors asked for"
