"""The results that the docs quote."""

from collections.abc import Iterable
from pathlib import Path

from skyrmegraph.manual.blocks import Absent, needed
from skyrmegraph.tables.results import Results

DEFAULT, LARGE = range(2, 11), range(11, 24)


def finished(folder: Path, baryons: Iterable[int]) -> list[Results]:
    """The results of every one of these B. The docs describe the shipped potential alone."""
    found = [Results(needed(folder / f"B{b}" / "spectrum.parquet").parent) for b in baryons]
    for results in found:
        if results["minima"]["energy_uncertainty"].isna().all():
            raise Absent(f"{results.folder} was made with another potential")
    return found
