"""Single tables of earlier releases: the columns that they lack, and the levels that are wrong."""

import base64
import math
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from skyrmegraph.files import PathLike

_FAULT = (
    "release 1.0, whose graph and network levels include spurious ones and wrong parities. "
    "To redo them, run `snakemake --cores 2` or `skyrmegraph run --cores 2` in the campaign's "
    "folder, with the same settings; that replaces its results."
)
# Early tables name no version, but only 1.0 worded its units so. That survives a copy.
_ENERGY_UNITS = (
    "interaction energy in model units; columns ending in _mev are total energies in MeV"
)
_COMPARED = ["graph_level_mev", "allowed_states", "saddle_fraction"]

# By the kind of table, what stands for a column that was added later.
_ADDED: dict[str, dict[str, Any]] = {
    "field_findings": {"undecided": False, "sign": 1, "charges": None, "shells": None},
    "potential": {"density": 0.0, "density_slope": 0.0},
    "multiplets": {"coriolis": None, "barrier": None, "frequency_error": math.nan},
}
# Release 1.1 took the error to fall as the cube of the spacing, which this ratio made finer.
_FINER = 0.75
_MULTIPOLES_OF_AN_IMAGE = 256
# Up to release 1.2 the ripples could move a descent's ends, and its length by this share.
_RIPPLED_LENGTH = 0.02


def completed(kind: str, row: dict[str, Any]) -> dict[str, Any]:
    """A row with the columns that today's code needs, whichever release wrote it."""
    row = _ADDED.get(kind, {}) | row
    if row.get("finer_energy") is not None and "extrapolated_energy" not in row:
        limit = row["energy"] + (row["finer_energy"] - row["energy"]) / (1 - _FINER**3)
        row |= {"extrapolated_energy": limit, "extrapolation_error": 0.0}
    if row.get("kinetic") is not None and "multipoles" not in row:
        row["multipoles"] = np.full(_MULTIPOLES_OF_AN_IMAGE * len(row["distances"]), np.nan)
    if row.get("kinetic") is not None and "length_error" not in row:
        row |= {"length_error": _RIPPLED_LENGTH * np.ptp(row["distances"]), "sign": 1}
    return row


def has_consistent_footer(file: pq.ParquetFile, key: bytes) -> bool:
    """The check of a table without a checksum: its footer has the names and metadata twice."""
    entries = file.metadata.metadata or {}
    copy = pa.ipc.read_schema(pa.py_buffer(base64.b64decode(entries[b"ARROW:schema"])))
    return bool(copy.names == file.schema_arrow.names and copy.metadata[key] == entries[key])


def warning_about(table: pd.DataFrame, path: PathLike) -> str | None:
    """What is wrong with a table, if it holds spurious levels."""
    return f"{path} is from {_FAULT}" if _spurious(table).any() else None


def without_spurious_levels(table: pd.DataFrame, path: PathLike) -> pd.DataFrame:
    """The table without any such rows. If it had some, `attrs["withheld"]` says so."""
    if (spurious := _spurious(table)).any():
        table = table[~spurious].reset_index(drop=True)
        table.attrs["withheld"] = (
            f"{spurious.sum()} rows of {path} are left out, since it is from {_FAULT}"
        )
    return table


def _spurious(table: pd.DataFrame) -> "pd.Series[bool]":
    """Which rows are graph or network levels of release 1.0, or come from their states."""
    early = table.attrs.get("units", {}).get("energy") == _ENERGY_UNITS
    kind = table.attrs.get("table") if early else None
    if kind == "comparison" and {"quantity", "computed"} <= set(table):
        return table["quantity"].isin(_COMPARED) & table["computed"].notna()
    if kind in ("spectrum", "probabilities") and "method" in table:
        return table["method"] != "rigid"
    return pd.Series(kind in ("ceilings", "densities"), table.index, bool)
