"""What made a report of fields: its energy, its grid, and what its units were fitted to."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

from skyrmegraph.field.hedgehog import has_particles
from skyrmegraph.field.levels.units import Units
from skyrmegraph.field.models import space_of
from skyrmegraph.field.nucleon_fits import TO_DELTA, TO_RADIUS, fitted_to
from skyrmegraph.field.theory import Theory
from skyrmegraph.inputs.models import shipped_models
from skyrmegraph.inputs.units import PLAIN_UNITS, nucleus_of
from skyrmegraph.reports.provenance import (
    METHOD,
    PARTICLES,
    UNFITTED,
    Provenance,
    units_of,
    versions_of,
)
from skyrmegraph.tables.results import Results

_SPINNING = "Battye, Krusch and Sutcliffe, arXiv:hep-th/0507279, for the fit of the units."
_VIBRATING = "Halcrow, arXiv:1511.00682, for levels with a quantum of vibration."
_FITS = {
    TO_DELTA: (f"give one rigidly spinning Skyrmion of this energy {TO_DELTA}", [_SPINNING]),
    TO_RADIUS: (f"give one Skyrmion of this energy, at rest, {TO_RADIUS}", []),
}


def field_provenance(all_results: Sequence[Results], seed: int | None) -> Provenance:
    """What made these results of one model of the field theory."""
    spectra = [results.about("spectrum") for results in all_results]
    # A B without a minimum has no units.
    about = max(spectra, key=lambda metadata: "constants" in metadata)
    model = about.get("settings", {}).get("model_settings")
    made = model_provenance(model, about.get("constants")) if model else Provenance({}, [METHOD])
    vibrates = any("harmonic" in set(results["spectrum"]["method"]) for results in all_results)
    facts = made.facts | ({} if seed is None else {"Seed": str(seed)})
    facts["Version"] = versions_of(all_results)
    return Provenance(facts, made.papers + [_VIBRATING] * vibrates)


def model_provenance(model: Mapping[str, Any], constants: Mapping[str, float] | None) -> Provenance:
    """The energy, grid and units of an entry of `models`, whose levels have these constants."""
    space = space_of(model)
    theory, grid, finer = space.theory, space.resolution, space.finer().resolution
    family = f"This is alpha = {theory.alpha:g}, and the" if theory.alpha is not None else "The"
    powers = " + ".join(
        f"{v:g} (1 - φ₀){_exponent(k)}" for k, v in enumerate(theory.potential, 1) if v
    )
    fit, papers = _fit_of(model, theory, constants) if constants else ("", [])
    facts = {
        "Energy": "E = ∫ c2 tr D + c4 ((tr D)² - tr D²) / 2 + c6 det D + V, where D is the strain "
        f"∂φ·∂φ of the field φ = (φ₀, π), c2 = {theory.c2:g}, c4 = {theory.c4:g}, "
        f"c6 = {theory.c6:g} and V = {powers or 0}. "
        f"{family} pion mass is m = {theory.m:g}.",
        "Grid": f"Cubic splines of spacing {grid.spacing:g}, which widens towards a wall "
        f"{grid.margin:g} beyond the outermost Skyrmion. Errors come from a second grid, of "
        f"spacing {finer.spacing:.3g} and margin {finer.margin:.3g}.",
        "Units": f"{units_of(constants)}{_couplings(theory, constants)} {fit}"
        if constants
        else "None are set, so there are no levels.",
    }
    return Provenance(facts, [METHOD, *[PARTICLES] * has_particles(theory), *papers])


def _exponent(power: int) -> str:
    return str(power).translate(str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")) * (power > 1)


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
