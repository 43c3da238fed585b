"""The finished tables of one B, read when first asked for."""

from functools import cached_property
from pathlib import Path
from typing import Any, Self

import pandas as pd

from skyrmegraph.files import PathLike
from skyrmegraph.quantum.settings import QuantumSettings
from skyrmegraph.tables.storage import read_table


class Results:
    """`results["minima"]` is the table `minima.parquet` of a folder such as `results/B7`."""

    def __init__(self, folder: PathLike) -> None:
        self.folder = Path(folder)
        self._tables: dict[str, pd.DataFrame] = {}
        self._metadata: dict[str, dict[Any, Any]] = {}

    @classmethod
    def beside(cls, table: PathLike) -> Self:
        """The results in the same folder as this table."""
        return cls(Path(table).parent)

    @cached_property
    def baryons(self) -> int:
        """The baryon number B of these results."""
        return len(self["minima"]["coordinates"].iloc[0]) // 7

    def __getitem__(self, name: str) -> pd.DataFrame:
        if name not in self._tables:
            self._tables[name] = read_table(self.folder / f"{name}.parquet")
            # pandas would copy the metadata in every operation.
            self._metadata[name], self._tables[name].attrs = self._tables[name].attrs, {}
        return self._tables[name]

    def __contains__(self, name: str) -> bool:
        return (self.folder / f"{name}.parquet").is_file()

    def about(self, name: str) -> dict[Any, Any]:
        """The metadata of a table."""
        self[name]
        return self._metadata[name]

    @cached_property
    def vertices(self) -> pd.DataFrame:
        """The rows of the minima that are vertices."""
        return self["minima"][self["minima"]["vertex"]]

    @cached_property
    def undecided(self) -> set[str]:
        """The minima whose group the grid cannot settle, and so neither which spins they allow."""
        minima = self["minima"]
        return set(minima["name"][minima["undecided"].eq(True)] if "undecided" in minima else ())

    @property
    def lowest_listed(self) -> int:
        """How many of each method's lowest levels the spectrum is sure to hold."""
        quantum = self.about("spectrum").get("settings", {}).get("quantum", {})
        return int(quantum.get("lowest", QuantumSettings.lowest))

    def routes(self, kind: str) -> list[pd.DataFrame]:
        """The images along each "edge" or each "barrier"."""
        paths = self["paths"]
        return [
            path
            for _, path in paths[paths["route"] == kind].groupby(["source", "target"], sort=False)
        ]
