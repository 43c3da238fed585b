"""The errors of a level's energy and of its excitation, from the stored tables."""

import math
from typing import NamedTuple

import numpy as np
import pandas as pd

from skyrmegraph.model.arrays import Floats
from skyrmegraph.tables.results import Results

_STATE = ["method", "isospin", "spin", "parity", "level"]


class Error(NamedTuple):
    """In MeV: the error from the mesh and any grid, and that from the search for saddles."""

    numerical: float
    of_search: float

    @property
    def total(self) -> float:
        """The two in quadrature."""
        return math.hypot(self.numerical, self.of_search)


class LevelErrors:
    """The errors of rows of a folder's spectrum. One that a table does not give counts as 0."""

    def __init__(self, results: Results) -> None:
        self._results = results
        self._unit = (results.constants or {}).get("energy_unit_mev") or 0.0
        minima = results["minima"].set_index("name")
        self._names = minima.index
        minima = minima.reindex(columns=["energy", "extrapolated_energy", "extrapolation_error"])
        self._offsets, self._doubts = (
            self._unit * column.astype(float).fillna(0).to_numpy()
            for column in (
                minima["energy"] - minima["extrapolated_energy"],
                minima["extrapolation_error"],
            )
        )

    def of_energy(self, level: pd.Series) -> Error:
        """The error of a level's total energy."""
        mesh = self._unit * _stated(level, "mesh_error")
        return Error(mesh + _stated(level, "grid_error_mev"), _stated(level, "search_error_mev"))

    def of_excitation(self, level: pd.Series, ground: pd.Series) -> Error:
        """The error of a level's height above another. The search error already covers that."""
        # The mesh raises both levels.
        mesh = self._unit * max(_stated(one, "mesh_error") for one in (level, ground))
        grid = self._of_grid(level, ground) if _stated(level, "grid_error_mev") else 0.0
        return Error(mesh + grid, _stated(level, "search_error_mev"))

    def _of_grid(self, level: pd.Series, ground: pd.Series) -> float:
        """The grid's errors cancel as far as two states live near the same minima.

        Between different minima, the known offsets from the continuum cancel too, as they do in a
        barrier. The rest of a level's error is mostly that of its kinetic energy.
        """
        homes = self._homes(level), self._homes(ground)
        moved = homes[0] - homes[1]
        of_minima = abs(moved @ self._offsets) + np.linalg.norm(moved * self._doubts)
        less, more = sorted(
            max(_stated(one, "grid_error_mev") - near @ (abs(self._offsets) + self._doubts), 0)
            for one, near in zip((level, ground), homes, strict=True)
        )
        return float(of_minima + more - less + less * np.abs(moved).sum())

    def _homes(self, level: pd.Series) -> Floats:
        """A level's probability near each minimum."""
        if pd.notna(level["minimum"]):
            return np.asarray(self._names == level["minimum"], float)
        rows = self._results["probabilities"].query("kind == 'minimum'")
        for key, value in level[_STATE].dropna().items():
            rows = rows[rows[key] == value]
        near = rows.set_index("name")["probability"].reindex(self._names, fill_value=0)
        return near.to_numpy(float)


def _stated(level: pd.Series, column: str) -> float:
    return float(level[column]) if pd.notna(level.get(column)) else 0.0
