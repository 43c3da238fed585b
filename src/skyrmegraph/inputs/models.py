"""The setting `models`: the shipped ones, how entries are laid over them, and what they must hold.

What the user gave stays. The shipped spacing, margin, kind of start and units belong to the shipped
theory, and for any other they follow from its own Skyrmion.
"""

import re
from collections.abc import Iterable, Mapping
from typing import Any

from skyrmegraph.errors import UserError
from skyrmegraph.field.theory import (
    COEFFICIENT_KEYS,
    FAMILY_KEYS,
    LIGHTLY_BOUND,
    MASSLESS,
    STANDARD,
    Theory,
)
from skyrmegraph.inputs.units import PLAIN_UNITS, check_units
from skyrmegraph.model.constants import Constants

Entry = Mapping[str, Any]

_NAMINGS = FAMILY_KEYS, COEFFICIENT_KEYS
_FROM_THE_SKYRMION = ("spacing", "margin", "starts", *PLAIN_UNITS)
# With these, one Skyrmion's rigid-body levels are the masses of the nucleon and the delta.
_STANDARD_UNITS = {"hbar": 42.46, "energy_unit_mev": 5.161}
_MASSLESS_UNITS = {"hbar": 59.29, "energy_unit_mev": 5.935}
_FITTED_TO_DELTA = ("standard", "massless")
_POINT_UNITS = {key: getattr(Constants(), key) for key in PLAIN_UNITS}
# A name is part of the names of files, which hold 255 characters.
_LONGEST_NAME = 200


def shipped_models(constants: Mapping[str, float] = _POINT_UNITS) -> dict[str, dict[str, Any]]:
    """The three models that need no entry. The lightly bound one has the point model's units."""
    of_particles = {key: constants[key] for key in PLAIN_UNITS}
    return {
        "lightly_bound": _shipped(LIGHTLY_BOUND, 0.4, 6, "particles") | of_particles,
        "standard": _shipped(STANDARD, 0.25, 6, "random") | _STANDARD_UNITS,
        "massless": _shipped(MASSLESS, 0.3, 30, "rational_map") | _MASSLESS_UNITS,
    }


def _shipped(theory: Theory, spacing: float, margin: float, starts: str) -> dict[str, Any]:
    grid = {"spacing": spacing, "margin": float(margin)}
    return {"alpha": theory.alpha, "m": theory.m} | grid | {"starts": starts}


def check_name(name: object, section: str) -> None:
    """Refuse a name under `models` or `studies` that cannot be that of its folder."""
    if isinstance(name, str) and len(name) > _LONGEST_NAME:
        raise UserError(
            f"{section}: a name has at most {_LONGEST_NAME} characters, and one has {len(name)}"
        )
    if not (isinstance(name, str) and re.fullmatch(r"[A-Za-z][A-Za-z0-9_-]*", name)):
        raise UserError(
            f"{section}: a name is a letter, followed by letters, digits, _ or -, not {name!r}"
        )
    if re.search(r"(.+)\1{19}$", name):
        raise UserError(
            f"{section}: a name must not end in 20 copies of one part, "
            "which Snakemake takes for a loop"
        )


def check_naming(entry: Entry) -> None:
    """Refuse an entry that names its theory in both ways."""
    family, coefficients = ([key for key in keys if key in entry] for keys in _NAMINGS)
    if family and coefficients:
        raise UserError(
            f"{family[0]} and {coefficients[0]} belong to two ways of naming a model; "
            "give alpha and m, or else c2, c4, c6 and potential"
        )


def layered_model(shipped: Entry, entries: Iterable[Entry]) -> dict[str, Any]:
    """The model that results when the user's entries are laid in turn over a shipped one."""
    model = _without(shipped, _FROM_THE_SKYRMION)
    for entry in entries:
        model = _without(_merged(model, entry), _copied_keys(entry, shipped))
    if _same_theory(model, shipped):
        return {**shipped, **_without(model, (*FAMILY_KEYS, *COEFFICIENT_KEYS))}
    return model


def _copied_keys(entry: Entry, shipped: Entry) -> list[str]:
    """The keys that only repeat a shipped model's values, as in a copy of config.yaml."""
    same = bool(shipped) and all(entry.get(key) == shipped[key] for key in FAMILY_KEYS)
    return [key for key in _FROM_THE_SKYRMION if same and entry.get(key) == shipped[key]]


def _same_theory(one: Entry, other: Entry) -> bool:
    if missing_keys(one) or missing_keys(other):
        return False
    return Theory.named_by(one) == Theory.named_by(other)


def _merged(model: Entry, changes: Entry) -> dict[str, Any]:
    """A model with changes laid over it. A coefficient changes one term of the theory."""
    if any(key in changes for key in FAMILY_KEYS):
        model = _without(model, COEFFICIENT_KEYS)
    elif any(key in changes for key in COEFFICIENT_KEYS):
        terms = {} if missing_keys(model) else Theory.named_by(model).coefficients
        model = _without(model, FAMILY_KEYS) | terms
    return {**model, **changes}


def _without(entry: Entry, keys: Iterable[str]) -> dict[str, Any]:
    unwanted = set(keys)
    return {key: value for key, value in entry.items() if key not in unwanted}


def missing_keys(model: Entry) -> list[str]:
    """Which of alpha and m a model lacks. One that is named by coefficients needs neither."""
    by_coefficients = any(key in model for key in COEFFICIENT_KEYS)
    return [] if by_coefficients else [key for key in FAMILY_KEYS if key not in model]


def missing_units(name: str, model: Entry, constants: Mapping[str, float]) -> dict[str, float]:
    """The units that a model was not given, fitted to its own Skyrmion.

    A shipped name keeps the rule that made its units. A new model has none, unless it is made of
    particles. For particles, what the user changed under `constants` stays.
    """
    missing = [key for key in PLAIN_UNITS if key not in model]
    if not missing or "F_pi" in model or "nucleus" in model:
        return {}
    from skyrmegraph.field.hedgehog import has_particles  # slow to import
    from skyrmegraph.field.nucleon_fits import mass_and_radius, nucleon_and_delta

    theory = Theory.named_by(model)
    if name in _FITTED_TO_DELTA:
        units = nucleon_and_delta(theory)
    elif name in shipped_models() or has_particles(theory):
        changed = {k: constants[k] for k, usual in _POINT_UNITS.items() if constants[k] != usual}
        units = mass_and_radius(theory) | changed
    else:
        return {}
    return {key: units[key] for key in missing}


def complete_model(model: dict[str, Any]) -> None:
    """Check a model's theory and units, and choose its starts if it names none."""
    theory = Theory.named_by(model)
    theory.require_skyrmions()
    check_units(model, massless=not theory.m)
    if "F_pi" in model and not theory.c4:
        raise UserError("e is the coupling of the Skyrme term, so F_pi and e need c4 > 0")
    if "starts" not in model:
        from skyrmegraph.field.hedgehog import has_particles  # slow to import

        model["starts"] = "particles" if has_particles(theory) else "random"
