"""The two rules that fix hbar and the unit of energy from a theory's single Skyrmion."""

import math

from skyrmegraph.field.hedgehog import hedgehog
from skyrmegraph.field.theory import LIGHTLY_BOUND, Theory
from skyrmegraph.model.constants import NEUTRON_MEV, PROTON_MEV, Constants

TO_DELTA = "the masses of the nucleon and the delta"
TO_RADIUS = "the mass and radius of the nucleon"

_NUCLEON_MEV, _DELTA_MEV = (PROTON_MEV + NEUTRON_MEV) / 2, 1232.0
# The shipped units have four digits.
_SAME_UNIT = 5e-4


def nucleon_and_delta(theory: Theory) -> dict[str, float]:
    """The units in which a rigid Skyrmion of spin 1/2 is the nucleon, and of spin 3/2 the delta.

    Its mass is E + hbar^2 J (J + 1) / (2 moment).
    """
    single, gap = hedgehog(theory), _DELTA_MEV - _NUCLEON_MEV
    unit = (_NUCLEON_MEV - gap / 4) / single.energy
    return _as_settings(math.sqrt(2 * single.moment * gap / (3 * unit)), unit)


def mass_and_radius(theory: Theory) -> dict[str, float]:
    """The units in which a Skyrmion at rest has the nucleon's mass and baryon radius.

    Those are taken as the point model's units give them to the lightly bound Skyrmion.
    """
    own, light, paper = hedgehog(theory), hedgehog(LIGHTLY_BOUND), Constants()
    heavier, larger = own.energy / light.energy, own.radius / light.radius
    return _as_settings(paper.hbar * heavier * larger, paper.energy_unit_mev / heavier)


def fitted_to(theory: Theory, hbar: float, energy_unit_mev: float) -> str | None:
    """What these units give this theory's Skyrmion, if they follow from either rule."""
    for aim, rule in ((TO_DELTA, nucleon_and_delta), (TO_RADIUS, mass_and_radius)):
        pairs = zip(rule(theory).values(), (hbar, energy_unit_mev), strict=True)
        if all(math.isclose(*pair, rel_tol=_SAME_UNIT) for pair in pairs):
            return aim
    return None


def _as_settings(hbar: float, unit: float) -> dict[str, float]:
    """Rounded, so that every machine has the same settings and keeps another's results."""
    return {"hbar": float(f"{hbar:.6g}"), "energy_unit_mev": float(f"{unit:.6g}")}
