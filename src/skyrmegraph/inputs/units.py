"""The settings that fix a model's units."""

import csv
import math
import re
import unicodedata
from collections.abc import Mapping
from typing import Any

from skyrmegraph.errors import UserError, located_in
from skyrmegraph.model.constants import ELEMENTS, HBAR_C, NEUTRON_MEV, PROTON_MEV, Nucleus
from skyrmegraph.published import DATA
from skyrmegraph.settings.points import ConstantSettings

PLAIN_UNITS = ("hbar", "energy_unit_mev")
UNIT_KEYS = (*PLAIN_UNITS, "F_pi", "e", "nucleus", "mass_mev", "charge_radius_fm")
# The product of these is hbar c. The first that the user has not given follows from the others.
LINKED_UNITS = ("length_unit_fm", *PLAIN_UNITS)
# Lets in values that were rounded to three digits.
_ROUNDING = 0.005
_NAME = re.compile(r"(?P<before>\d{1,2})?[-_ ]?(?P<element>[a-z]+)[-_ ]?(?P<after>\d{1,2})?")
_OTHER_NAMES = {
    **dict.fromkeys(("deuterium", "deuteron", "d"), "2h"),
    **dict.fromkeys(("tritium", "triton", "t"), "3h"),
    **{"helion": "3he", "alpha": "4he", "alpha particle": "4he"},
}


def consistent_constants(constants: ConstantSettings) -> ConstantSettings:
    """The point model's constants, with units that agree with each other."""
    excess = math.prod(getattr(constants, key) for key in LINKED_UNITS) / HBAR_C
    if abs(excess - 1) < _ROUNDING:
        return constants
    for key in LINKED_UNITS:
        if key not in constants.given:
            with located_in("constants"):
                return constants.overlaid({key: getattr(constants, key) / excess})
    raise UserError(
        f"constants: hbar, energy_unit_mev and length_unit_fm multiply to {excess * HBAR_C:.4g}, "
        f"but hbar c is {HBAR_C:.4g} MeV fm; leave one of them out"
    )


def check_units(model: Mapping[str, Any], massless: bool) -> None:
    """Refuse units that are given by half, or in two ways."""
    if ("F_pi" in model) != ("e" in model):
        raise UserError("F_pi and e fix the units together, so give both")
    if "F_pi" in model and "nucleus" in model:
        raise UserError("nucleus fixes the units, and so do F_pi and e; give one or the other")
    if "nucleus" not in model and {"mass_mev", "charge_radius_fm"} & set(model):
        raise UserError("say which nucleus has that mass_mev or charge_radius_fm, as in 12C")
    if (nucleus := nucleus_of(model)) and massless and 2 * nucleus.protons != nucleus.baryons:
        raise UserError("without a pion mass only a nucleus with N = Z has a finite charge radius")


def nucleus_of(model: Mapping[str, Any]) -> Nucleus | None:
    """The nucleus that fixes a model's units, with the measured values unless it gives others."""
    if "nucleus" not in model:
        return None
    baryons, protons = _parsed(model["nucleus"])
    with open(DATA / "measured_nuclei.csv", encoding="utf-8") as file:
        rows = {(int(row["B"]), int(row["protons"])): row for row in csv.DictReader(file)}
    values = {}
    if row := rows.get((baryons, protons)):
        apart = protons * PROTON_MEV + (baryons - protons) * NEUTRON_MEV
        values = {"mass_mev": apart - float(row["binding_mev"])}
        if row["charge_radius_fm"]:
            values["charge_radius_fm"] = float(row["charge_radius_fm"])
    values |= model
    if missing := [key for key in ("mass_mev", "charge_radius_fm") if key not in values]:
        raise UserError(
            f"give {' and '.join(missing)} for {model['nucleus']}, which we do not list"
        )
    return Nucleus(baryons, protons, values["mass_mev"], values["charge_radius_fm"])


def _parsed(name: str) -> tuple[int, int]:
    """B and Z, from 12C, ¹²C, C-12 or carbon-12, or from a name such as deuterium."""
    plain = unicodedata.normalize("NFKC", name).strip().lower()
    match = _NAME.fullmatch(_OTHER_NAMES.get(plain, plain))
    if match and bool(match["before"]) != bool(match["after"]):
        baryons = int(match["before"] or match["after"])
        for protons, (symbol, element) in enumerate(ELEMENTS.items(), 1):
            if match["element"] in (symbol.lower(), element) and protons <= baryons > 1:
                return baryons, protons
    raise UserError(
        f"{name!r} is no nucleus from 2H to neon; write it with its B, like 12C or carbon-12"
    )
