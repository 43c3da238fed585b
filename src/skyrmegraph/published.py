"""The data shipped with the package. `data/README.md` credits its sources."""

import csv
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from skyrmegraph.model.arrays import Integers

if TYPE_CHECKING:
    import pandas as pd

DATA = Path(__file__).parent / "data"


def table(name: str) -> "pd.DataFrame":
    """One of the data files, by its name without the ending."""
    import pandas as pd  # reading the config needs this module, and should not wait for pandas

    return pd.read_csv(DATA / f"{name}.csv")


def sites(baryons: int) -> dict[str, Integers]:
    """The lattice cluster of each published minimum of this B, without its energy."""
    with open(DATA / "published_sites.csv", encoding="utf-8") as file:
        return {
            row["name"]: np.array(
                [site.split() for site in row["sites"].split(";")], dtype=np.int64
            )
            for row in csv.DictReader(file)
            if int(row["B"]) == baryons
        }
