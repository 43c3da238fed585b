"""A model of fields in words: its energy, its grid, and what its units were fitted to."""

import math
from collections.abc import Mapping
from typing import Any

from skyrmegraph.field.hedgehog import has_particles
from skyrmegraph.field.levels.units import Units
from skyrmegraph.field.models import space_of
from skyrmegraph.field.nucleon_fits import TO_DELTA, TO_RADIUS, fitted_to
from skyrmegraph.field.theory import Theory
from skyrmegraph.inputs.models import shipped_models
from skyrmegraph.inputs.units import PLAIN_UNITS, nucleus_of
from skyrmegraph.reports.provenance import PARTICLES, UNFITTED, Description, units_of

_SPINNING = "Battye, Krusch and Sutcliffe, arXiv:hep-th/0507279, for the fit of the units."
_VIBRATING = "Halcrow, arXiv:1511.00682, for levels with a quantum of vibration."
_FITS = {
    TO_DELTA: (f"give one rigidly spinning Skyrmion of this energy {TO_DELTA}", [_SPINNING]),
    TO_RADIUS: (f"give one Skyrmion of this energy, at rest, {TO_RADIUS}", []),
}


def describe_model(
    model: Mapping[str, Any], constants: Mapping[str, float] | None, vibrates: bool = False
) -> Description:
    """An entry of `models`, whose levels have these constants and may hold a vibration."""
    space = space_of(model)
    theory, grid, finer = space.theory, space.resolution, space.finer().resolution
    family = f"This is alpha = {theory.alpha:g}, and the" if theory.alpha is not None else "The"
    powers = " + ".join(
        f"{v:g} (1 - φ₀){_exponent(k)}" for k, v in enumerate(theory.potential, 1) if v
    )
    papers = [PARTICLES] if has_particles(theory) else []
    if constants:
        fit, papers_of_fit = _fit_of(model, theory, constants)
        units = f"{units_of(constants)}{_couplings(theory, constants)} {fit}"
        papers += papers_of_fit
    else:
        units = "None are set, so there are no levels."
    if vibrates:
        papers.append(_VIBRATING)
    return Description(
        energy="E = ∫ c2 tr D + c4 ((tr D)² - tr D²) / 2 + c6 det D + V, where D is the strain "
        f"∂φ·∂φ of the field φ = (φ₀, π), c2 = {theory.c2:g}, c4 = {theory.c4:g}, "
        f"c6 = {theory.c6:g} and V = {powers or 0}. "
        f"{family} pion mass is m = {theory.m:g}.",
        grid=f"Cubic splines of spacing {grid.spacing:g}, which widens towards a wall "
        f"{grid.margin:g} beyond the outermost Skyrmion. Errors come from a second grid, of "
        f"spacing {finer.spacing:.3g} and margin {finer.margin:.3g}.",
        units=units,
        papers=papers,
    )


def _exponent(power: int) -> str:
    return str(power).translate(str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")) if power > 1 else ""


def _couplings(theory: Theory, constants: Mapping[str, float]) -> str:
    hbar, unit = constants["hbar"], constants["energy_unit_mev"]
    if math.isnan(unit):
        return ""
    pion = f" The pion has {hbar * theory.m * unit:.4g} MeV"
    if not theory.c4:
        return f"{pion}."
    f_pi, e = Units(hbar, unit).couplings(theory)
    return f"{pion}, F_π = {f_pi:.4g} MeV and e = {e:.4g}."


def _fit_of(
    model: Mapping[str, Any], theory: Theory, constants: Mapping[str, float]
) -> tuple[str, list[str]]:
    """What a model's units were fitted to, and any paper that describes that fit."""
    if nucleus := nucleus_of(model):
        return (
            f"They give the lowest minimum of B = {nucleus.baryons}, as a rigid body, the mass "
            f"({nucleus.mass_mev:.1f} MeV) and charge radius ({nucleus.charge_radius_fm:g} fm) "
            f"of {nucleus.name}."
        ), []
    if aim := fitted_to(theory, constants["hbar"], constants["energy_unit_mev"]):
        effect, papers = _FITS[aim]
        return f"They {effect}.", papers
    for name, shipped in shipped_models().items():
        if all(shipped[key] == constants[key] for key in PLAIN_UNITS):
            return f"They were not fitted to this energy. In the model {name} they were.", []
    return UNFITTED, []
