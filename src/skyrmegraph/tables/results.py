"""The one reader of a B's folder, for figures, reports, quantization and `open_results`.

A campaign that is stopped early leaves new tables beside old ones. So minima.parquet, which is
written first, says what the folder holds: it names its `landscape`, and records the model with its
units. A table that was made from another landscape, or under other settings, is never handed out.
"""

from functools import cached_property
from pathlib import Path
from typing import Any, Self

import pandas as pd

from skyrmegraph.errors import UserError
from skyrmegraph.files import PathLike
from skyrmegraph.settings.quantum import QuantumSettings
from skyrmegraph.tables.earlier.rows import without_spurious_levels
from skyrmegraph.tables.earlier.runs import FORMER_NAMES, EarlierRun
from skyrmegraph.tables.formats import SCHEMAS
from skyrmegraph.tables.storage import (
    Row,
    content_checksum,
    read_checked_metadata,
    read_frame,
    read_rows,
)

LANDSCAPE = "work/landscape"


class Results:
    """`results["minima"]` is the table `minima.parquet` of a folder such as `results/B7`.

    Each table is read when it is first asked for. `name in results` if it is there and of this run.
    """

    def __init__(self, folder: PathLike) -> None:
        self.folder = Path(folder)
        first = read_checked_metadata(self.path_of("minima"))
        self.settings: dict[str, Any] = first.get("settings", {})
        self.landscape_hash: str | None = first.get("landscape_hash")
        self._earlier_run = None if self.landscape_hash else EarlierRun(self.folder, first)
        self._tables: dict[str, pd.DataFrame] = {}
        self._metadata = {"minima": first}

    @classmethod
    def beside(cls, table: PathLike) -> Self:
        """The results in the same folder as this table."""
        return cls(Path(table).parent)

    def path_of(self, name: str) -> Path:
        """Where a table such as "spectrum" or "work/landscape" is stored."""
        path, former = (self.folder / f"{n}.parquet" for n in (name, FORMER_NAMES.get(name, name)))
        return former if former.is_file() and not path.is_file() else path

    def __contains__(self, name: str) -> bool:
        if name not in self._metadata and self.path_of(name).is_file():
            about = read_checked_metadata(self.path_of(name))
            if not self._difference(name, about):
                self._metadata[name] = about
        return name in self._metadata

    def __getitem__(self, name: str) -> pd.DataFrame:
        if name not in self._tables:
            self._tables[name] = self.table(name)
            self._tables[name].attrs = {}  # pandas would copy the metadata in every operation
        return self._tables[name]

    def table(self, name: str, labels: Row | None = None) -> pd.DataFrame:
        """A fresh copy of a table with its metadata as `attrs`, or of its rows with these labels.

        Rows that are known to be wrong are left out, and `attrs["withheld"]` then says why.
        """
        frame = read_frame(self.path_of(name), labels)
        self._admit(name, dict(frame.attrs))
        return without_spurious_levels(frame, self.path_of(name))

    def rows(self, name: str, lazily: bool = False) -> list[Row]:
        """A table's rows, as `read_rows` gives them."""
        rows, about = read_rows(self.path_of(name), lazily)
        self._admit(name, about)
        return rows

    def about(self, name: str) -> dict[str, Any]:
        """The metadata of a table."""
        if name not in self._metadata:
            self._admit(name, read_checked_metadata(self.path_of(name)))
        return self._metadata[name]

    def _admit(self, name: str, about: dict[Any, Any]) -> None:
        if difference := self._difference(name, about):
            raise UserError(
                f"{self.path_of(name)} is from another run than the folder's minima: {difference}. "
                "Let the campaign run to its end, and open the results again"
            )
        self._metadata.setdefault(name, about)

    def _difference(self, name: str, about: dict[str, Any]) -> str | None:
        """How a table's run differs from that of the minima, if it does."""
        if name not in SCHEMAS and not name.startswith("work/"):  # it is the user's own
            return None
        if not self._is_of_this_landscape(name, about):
            return "it was made from other minima and saddles"
        theirs = about.get("settings", {})
        for key in sorted(theirs.keys() & self.settings.keys()):
            if theirs[key] != self.settings[key]:
                return f"the two differ in {_differing(key, theirs[key], self.settings[key])}"
        return None

    def _is_of_this_landscape(self, name: str, about: dict[str, Any]) -> bool:
        if self._earlier_run:
            return self._earlier_run.made(self.path_of(name), about)
        if name == LANDSCAPE:
            return content_checksum(self.path_of(name)) == self.landscape_hash
        return about.get("landscape_hash") == self.landscape_hash

    @property
    def baryons(self) -> int:
        """The baryon number B."""
        return int(self.settings["B"])

    @cached_property
    def constants(self) -> dict[str, float] | None:
        """The model's units and constants; None if it has none, or if the folder lacks them.

        They stand with the minima. Only units that a nucleus fixes are first known with the levels.
        """
        for about in (self.about(name) for name in ("minima", "spectrum") if name in self):
            if constants := about.get("constants") or about.get("settings", {}).get("constants"):
                return dict(constants)
        return None

    @cached_property
    def minima(self) -> dict[str, Row]:
        """The rows of the minima by name, the lowest first."""
        return {row["name"]: row for row in self.rows("minima")}

    @cached_property
    def saddles(self) -> dict[str, Row]:
        """The rows of the saddles by name, the lowest first."""
        return {row["name"]: row for row in self.rows("saddles")}

    @cached_property
    def ends(self) -> dict[str, tuple[int, int]]:
        """For each saddle, the ranks from 0 of its source and its target among the minima."""
        ranks = {name: rank for rank, name in enumerate(self.minima)}
        for name, saddle in self.saddles.items():
            if lost := {saddle["source"], saddle["target"]} - ranks.keys():
                raise UserError(
                    f"{self.folder}: the saddle {name} leads to {min(lost)}, which "
                    "minima.parquet does not list, so the two tables are not of one whole campaign"
                )
        return {name: (ranks[s["source"]], ranks[s["target"]]) for name, s in self.saddles.items()}

    @cached_property
    def vertices(self) -> pd.DataFrame:
        """The rows of the minima that are vertices."""
        return self["minima"][self["minima"]["vertex"]]

    @property
    def lowest_listed(self) -> int:
        """How many of each method's lowest levels the spectrum is sure to hold."""
        quantum = self.about("spectrum").get("settings", {}).get("quantum", {})
        return int(quantum.get("lowest", QuantumSettings().lowest))

    def routes(self, kind: str) -> list[pd.DataFrame]:
        """The images along each "edge" or each "barrier"."""
        paths = self["paths"]
        return [
            path
            for _, path in paths[paths["route"] == kind].groupby(["source", "target"], sort=False)
        ]


def _differing(key: str, one: Any, other: Any) -> str:
    """The name of a setting, or of the first key under it, in which two values differ."""
    if isinstance(one, dict) and isinstance(other, dict):
        inner = next(name for name in one | other if one.get(name, ...) != other.get(name, ...))
        return _differing(inner, one.get(inner), other.get(inner))
    return key
