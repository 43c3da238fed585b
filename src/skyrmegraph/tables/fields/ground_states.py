"""What finished tables say of binding energies and charges, picked out for figures and pages."""

from collections.abc import Sequence

import pandas as pd

from skyrmegraph.tables.formats import SCHEMAS
from skyrmegraph.tables.results import Results


def _nuclei(all_results: Sequence[Results]) -> pd.DataFrame:
    """The tables `nuclei` as one, with B."""
    tables = [results["nuclei"].assign(B=results.baryons) for results in all_results]
    rows = [row for table in tables for row in table.to_dict("records")]
    return pd.DataFrame(rows, columns=["B", *SCHEMAS["nuclei"].names])


def ground_states(all_results: Sequence[Results]) -> pd.DataFrame:
    """Each nucleus's lowest level by each method and as measured, if its binding is known."""
    lowest = _nuclei(all_results).drop_duplicates(["nucleus", "method"])
    lowest = lowest.dropna(subset="binding_mev")
    computed = lowest["nucleus"][lowest["method"] != "measured"]
    lowest = lowest[lowest["nucleus"].isin(computed)]
    return lowest.assign(binding_per_nucleon_mev=lowest["binding_mev"] / lowest["B"])


def mirror_differences(all_results: Sequence[Results]) -> pd.DataFrame:
    """By how much each nucleus is bound more than its `mirror`, which has more protons."""
    grounds = ground_states(all_results)[["B", "method", "protons", "nucleus", "binding_mev"]]
    mirrors = grounds.assign(protons=grounds["B"] - grounds["protons"])
    mirrors = mirrors.rename(columns={"nucleus": "mirror", "binding_mev": "mirror_mev"})
    pairs = grounds[2 * grounds["protons"] < grounds["B"]].merge(mirrors)
    return pairs.assign(difference_mev=pairs["binding_mev"] - pairs["mirror_mev"])


def excited_quadrupoles(all_results: Sequence[Results]) -> pd.DataFrame:
    """Each excited level whose quadrupole is measured, after each method's lowest of its kind."""
    levels = _nuclei(all_results).dropna(subset="quadrupole_efm2")
    known = levels[(levels["method"] == "measured") & (levels["excitation_mev"] > 0)]
    alike = levels.merge(
        known[["nucleus", "isospin", "spin", "parity"]].add_suffix("_measured"), "cross"
    )
    for key in ("nucleus", "isospin", "spin", "parity"):
        alike = alike[(alike[key] == alike[f"{key}_measured"]) | alike[key].isna()]
    return alike.drop_duplicates(["nucleus", "spin", "method"])[levels.columns]
