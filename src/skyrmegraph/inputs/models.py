"""The setting `models`: how a later entry changes an earlier one, and what it must hold."""

from collections.abc import Mapping
from typing import Any

from skyrmegraph.errors import UserError
from skyrmegraph.field.theory import COEFFICIENT_KEYS, FAMILY_KEYS, Theory
from skyrmegraph.inputs.units import check_units

_NAMINGS = FAMILY_KEYS, COEFFICIENT_KEYS
_FROM_THE_SKYRMION = ("spacing", "margin", "starts")


def changed_model(model: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    """Coefficients change the theory that alpha and m named, which then needs a grid of its own."""
    family, coefficients = ([k for k in keys if k in changes] for keys in _NAMINGS)
    if family and coefficients:
        raise UserError(
            f"{family[0]} and {coefficients[0]} belong to two ways of naming a model; "
            "give alpha and m, or else c2, c4, c6 and potential"
        )
    other_naming = FAMILY_KEYS if coefficients else COEFFICIENT_KEYS if family else ()
    if not any(key in model for key in other_naming):
        return {**model, **changes}
    kept = {k: v for k, v in model.items() if k not in (*other_naming, *_FROM_THE_SKYRMION)}
    if all(key in model for key in FAMILY_KEYS):
        kept |= Theory.named_by(model).coefficients
    return {**kept, **changes}


def missing_keys(model: Mapping[str, Any]) -> list[str]:
    """Coefficients have defaults, but alpha and m have none."""
    by_coefficients = any(key in model for key in COEFFICIENT_KEYS)
    return [] if by_coefficients else [key for key in FAMILY_KEYS if key not in model]


def complete_model(model: dict[str, Any]) -> None:
    """Check its theory and units, and choose its starts."""
    theory = Theory.named_by(model)
    theory.require_skyrmions()
    check_units(model, massless=not theory.m)
    if "F_pi" in model and not theory.c4:
        raise UserError("e is the coupling of the Skyrme term, so F_pi and e need c4 > 0")
    if "starts" not in model:
        from skyrmegraph.field.hedgehog import has_particles  # slow to import

        model["starts"] = "particles" if has_particles(theory) else "random"
