"""The results that the docs quote."""

from collections.abc import Iterable
from pathlib import Path

from skyrmegraph.settings.tree import PUBLISHED
from skyrmegraph.tables.results import Results
from tools.manual.blocks import Absent, needed

OF_FIELDS = range(2, 9)


def finished(folder: Path, baryons: Iterable[int]) -> list[Results]:
    """The results of every one of these B. The docs describe the published potential alone."""
    found = [Results(needed(folder / f"B{b}" / "spectrum.parquet").parent) for b in baryons]
    for results in found:
        if results.about("minima")["settings"]["campaign"]["potential"] != PUBLISHED:
            raise Absent(f"{results.folder} was made with another potential")
    return found


def of_fields(folder: Path, model: str, sizes: Iterable[int] = OF_FIELDS) -> list[Results]:
    """The results of a field model, for each of these B."""
    tables = (folder / f"fields/{model}/B{baryons}/spectrum.parquet" for baryons in sizes)
    return [Results.beside(needed(table)) for table in tables]
