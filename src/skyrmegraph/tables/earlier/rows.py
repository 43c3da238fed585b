"""The graph and network levels of release 1.0, among which are spurious ones."""

import pandas as pd

FAULT = "release 1.0, whose graph and network levels include spurious ones and wrong parities"
REMEDY = (
    "To redo them, run `snakemake --cores 2` or `skyrmegraph run --cores 2` in the campaign's "
    "folder, with the same settings; that replaces its results."
)

# Early tables name no version, but only 1.0 worded its units so. That survives a copy.
_ENERGY_UNITS = (
    "interaction energy in model units; columns ending in _mev are total energies in MeV"
)
_COMPARED = ["graph_level_mev", "allowed_states", "saddle_fraction"]


def unsound_rows(table: pd.DataFrame) -> "pd.Series[bool]":
    """Which rows are such levels, or come from their states."""
    early = table.attrs.get("units", {}).get("energy") == _ENERGY_UNITS
    kind = table.attrs.get("table") if early else None
    if kind == "comparison" and {"quantity", "computed"} <= set(table):
        return table["quantity"].isin(_COMPARED) & table["computed"].notna()
    if kind in ("spectrum", "probabilities") and "method" in table:
        return table["method"] != "rigid"
    return pd.Series(kind in ("ceilings", "densities"), table.index, bool)
