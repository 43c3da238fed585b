"""The measured nuclei: their charge densities, and their lowest levels beside each method's."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from skyrmegraph import published
from skyrmegraph.model.arrays import Floats
from skyrmegraph.stages.fields.observables import Q_PER_FM, first_zero
from skyrmegraph.tables.storage import Row, as_frame, records

_STATE = ["method", "minimum", "isospin", "spin", "parity", "level"]
_ENERGY = ["energy_mev", "search_error_mev"]
_MOMENTS = ["charge_radius_fm", "quadrupole_efm2", "magnetic_moment_nm"]
_FURTHER = ["irrep", "above_barrier", "coulomb_mev", "binding_mev", "first_zero_per_fm"]


@dataclass(frozen=True, eq=False)
class MeasuredCharge:
    """Gaussian shells of one `width`, at these `radii` in fm, with these `shares` of the charge.

    The sums of Gaussians are fitted to electron scattering.
    """

    width: float
    radii: Floats
    shares: Floats

    @classmethod
    def of(cls, nucleus: str) -> "MeasuredCharge | None":
        """The charge of a nucleus such as 12C, if the package has it."""
        table = published.table("measured_charge_densities")
        if (rows := table[table["nucleus"] == nucleus]).empty:
            return None
        width = rows["RP_fm"].iloc[0] / math.sqrt(1.5)
        return cls(width, rows["R_fm"].to_numpy(), rows["Q"].to_numpy())

    def density(self, r: Floats) -> Floats:
        """The density of one unit of charge at these radii, in 1 / fm^3."""
        apart = np.subtract.outer(r, [self.radii, -self.radii]) / self.width
        return np.exp(-(apart**2)).sum(axis=1) @ self._heights / (2 * np.pi**1.5 * self.width**3)

    def form_factor(self, q: Floats) -> Floats:
        """The elastic form factor at these q, in 1 / fm."""
        phases = np.outer(q, self.radii)
        shells = np.cos(phases) + 2 * (self.radii / self.width) ** 2 * np.sinc(phases / np.pi)
        return np.exp(-((q * self.width) ** 2) / 4) * (shells @ self._heights)

    @property
    def _heights(self) -> Floats:
        return self.shares / (1 + 2 * (self.radii / self.width) ** 2)


def least_isospins(baryons: int) -> set[float]:
    """|I_3| of each measured nucleus of this B. Its levels are those with at least that isospin."""
    nuclei = published.table("measured_nuclei").query(f"B == {baryons}")
    return {abs(protons - baryons / 2) for protons in nuclei["protons"]}


def nucleus_rows(baryons: int, rows: Mapping[str, list[Row]], count: int) -> Iterator[Row]:
    """Each nucleus of this B: its `count` lowest levels by each method, and the measured ones."""
    levels, moments, transitions = (
        as_frame(name, rows[name]) for name in ("spectrum", "moments", "transitions")
    )
    levels = levels.assign(parity=levels["parity"].fillna(levels["rigid_parity"]))
    lowest = levels.sort_values("energy").drop_duplicates("method").set_index("method")["complete"]
    if "rigid" in lowest and not lowest["rigid"]:  # the lowest minimum's levels are withheld
        levels = levels[~levels["method"].isin(["rigid", "harmonic"])]
    measured = published.table("measured_levels")
    for nucleus in records(published.table("measured_nuclei").query(f"B == {baryons}")):
        label = {"nucleus": nucleus["nucleus"], "protons": nucleus["protons"]}
        ours = levels[levels["isospin"] >= abs(nucleus["protons"] - baryons / 2)]
        own_moments = moments[moments["protons"] == nucleus["protons"]]
        yield from (label | row for row in _computed(ours, own_moments, transitions, count))
        for n, level in enumerate(records(measured[measured["nucleus"] == nucleus["nucleus"]])):
            del level["B"]
            binding = {"binding_mev": nucleus["binding_mev"] - level["excitation_mev"]}
            yield level | {"method": "measured"} | binding | ({} if n else _of_ground(nucleus))


def _of_ground(nucleus: Row) -> Row:
    """What is measured of a nucleus's ground state alone."""
    charge = MeasuredCharge.of(nucleus["nucleus"])
    zero = charge and first_zero(Q_PER_FM, charge.form_factor(Q_PER_FM))
    return {key: nucleus[key] for key in _MOMENTS} | {"first_zero_per_fm": zero}


def _computed(
    levels: pd.DataFrame, moments: pd.DataFrame, strengths: pd.DataFrame, count: int
) -> Iterator[Row]:
    """Each method's lowest levels above its ground state; harmonic ones above the rigid body's."""
    levels = levels.sort_values("energy", kind="stable").merge(moments, "left", _STATE)
    grounds = {row["method"]: row for row in records(levels.drop_duplicates("method"))}
    for method in (m for m in ("rigid", "harmonic", "graph", "network") if m in grounds):
        ground = grounds.get("rigid" if method == "harmonic" else method, grounds[method])
        for level in records(levels[levels["method"] == method].head(count)):
            height = level["energy_mev"] and level["energy_mev"] - ground["energy_mev"]
            row = {key: level[key] for key in (*_STATE, *_ENERGY, *_MOMENTS, *_FURTHER)}
            yield row | {"excitation_mev": height, "e2_to_ground": _e2(strengths, level, ground)}


def _e2(strengths: pd.DataFrame, level: Row, ground: Row) -> float | None:
    body = {key: level[key] for key in ("method", "minimum", "isospin")}
    if any(ground[key] != value for key, value in body.items()):
        return None
    wanted = body | {"multipole": "E2"}
    for which, state in (("from", level), ("to", ground)):
        wanted |= {f"{which}_{key}": state[key] for key in ("spin", "parity", "level")}
    for key, value in wanted.items():
        strengths = strengths[strengths[key].isna() if value is None else strengths[key] == value]
    return float(strengths["strength"].iloc[0]) if len(strengths) else None
