"""The setting `models`: the shipped ones, how entries are laid over them, and what follows.

An entry holds a theory and what the user gave, which stays. The shipped spacing, margin, kind of
start and units belong to the shipped theory, and for any other they follow from its own Skyrmion.
"""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from skyrmegraph.errors import UserError, located_in
from skyrmegraph.field.theory import LIGHTLY_BOUND, MASSLESS, STANDARD, Theory
from skyrmegraph.inputs.units import PLAIN_UNITS, check_units
from skyrmegraph.settings.models import COEFFICIENT_KEYS, FAMILY_KEYS, THEORY_KEYS, ModelSettings
from skyrmegraph.settings.points import ConstantSettings
from skyrmegraph.settings.tree import Settings

Entry = Mapping[str, Any]

# With these, one Skyrmion's rigid-body levels are the masses of the nucleon and the delta.
_STANDARD_UNITS = {"hbar": 42.46, "energy_unit_mev": 5.161}
_MASSLESS_UNITS = {"hbar": 59.29, "energy_unit_mev": 5.935}
# With these, it has the mass and the radius of the lightly bound one.
_TIGHTER_UNITS = {"hbar": 28.49, "energy_unit_mev": 9.987}
_FITTED_TO_DELTA = ("standard", "massless")


def shipped_models(constants: ConstantSettings | None = None) -> dict[str, dict[str, Any]]:
    """The models that need no entry. The lightly bound one has the point model's units."""
    of_particles = (constants or ConstantSettings()).model_dump(include=set(PLAIN_UNITS))
    return {
        "lightly_bound": _shipped(LIGHTLY_BOUND, 0.4, 6, "particles") | of_particles,
        "standard": _shipped(STANDARD, 0.25, 6, "random") | _STANDARD_UNITS,
        "massless": _shipped(MASSLESS, 0.3, 30, "rational_map") | _MASSLESS_UNITS,
        "tighter": _shipped(Theory.of_family(0.9, 1), 0.37, 6, "particles") | _TIGHTER_UNITS,
    }


def _shipped(theory: Theory, spacing: float, margin: float, starts: str) -> dict[str, Any]:
    grid = {"spacing": spacing, "margin": float(margin)}
    return {"alpha": theory.alpha, "m": theory.m} | grid | {"starts": starts}


def layered_models(
    layers: Sequence[Mapping[str, ModelSettings]], constants: ConstantSettings
) -> dict[str, dict[str, Any]]:
    """The shipped theories, with the user's entries laid over them in turn."""
    entries = {
        name: {key: model[key] for key in FAMILY_KEYS} for name, model in shipped_models().items()
    }
    for layer in layers:
        for name, changes in layer.items():
            entries[name] = changed_entry(entries.get(name, {}), changes.given)
    for name, entry in entries.items():
        if missing := _missing_keys(entry):
            raise UserError(
                f"models.{name} needs {' and '.join(missing)}, or else c2, c4, c6 and potential, "
                f"as it is none of {', '.join(shipped_models())}"
            )
        with located_in(f"models.{name}"):
            _completed(name, entry, constants)
    return entries


def changed_entry(entry: Entry, changes: Entry) -> dict[str, Any]:
    """An entry with changes laid over it. A coefficient changes one term of the theory."""
    if any(key in changes for key in FAMILY_KEYS):
        entry = _without(entry, COEFFICIENT_KEYS)
    elif any(key in changes for key in COEFFICIENT_KEYS):
        terms = {} if _missing_keys(entry) else Theory.named_by(entry).coefficients
        entry = _without(entry, FAMILY_KEYS) | terms
    return {**entry, **changes}


def with_shipped_values(
    name: str, entry: Entry, constants: ConstantSettings | None = None
) -> dict[str, Any]:
    """The entry, laid over the shipped model of its name if it still has that model's theory."""
    shipped = shipped_models(constants).get(name)
    if shipped and Theory.named_by(entry) == Theory.named_by(shipped):
        return shipped | _without(entry, THEORY_KEYS)
    return dict(entry)


def entry_of_stored(name: str, model: Entry) -> dict[str, Any]:
    """An entry that gives this model. Tables hold the whole model, and not what was given."""
    implied = with_shipped_values(name, {key: model[key] for key in THEORY_KEYS if key in model})
    return {k: v for k, v in model.items() if k in THEORY_KEYS or implied.get(k) != v}


def whole_model(settings: Settings, name: str) -> dict[str, Any]:
    """An entry of `models`, with the starts and the units that follow from it."""
    return _completed(name, settings.models[name].given, settings.constants)


def check_model(model: Entry) -> None:
    """Refuse a theory that has no Skyrmions, and units that do not suit it."""
    theory = Theory.named_by(model)
    theory.require_skyrmions()
    check_units(model, massless=not theory.m)
    if "F_pi" in model and not theory.c4:
        raise UserError("e is the coupling of the Skyrme term, so F_pi and e need c4 > 0")


def _completed(name: str, entry: Entry, constants: ConstantSettings) -> dict[str, Any]:
    check_model(entry)
    model = with_shipped_values(name, entry, constants)
    if "starts" not in model:
        from skyrmegraph.field.hedgehog import has_particles  # slow to import

        model["starts"] = "particles" if has_particles(Theory.named_by(model)) else "random"
    return model | _missing_units(name, model, constants)


def _missing_units(name: str, model: Entry, constants: ConstantSettings) -> dict[str, float]:
    """The units that a model was not given, fitted to its own Skyrmion.

    A shipped name keeps the rule that made its units. A new model has none, unless it is made of
    particles. For particles, what the user gave under `constants` stays.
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
        units = mass_and_radius(theory) | constants.given
    else:
        return {}
    return {key: units[key] for key in missing}


def _missing_keys(entry: Entry) -> list[str]:
    """Which of alpha and m an entry lacks. One that is named by coefficients needs neither."""
    by_coefficients = any(key in entry for key in COEFFICIENT_KEYS)
    return [] if by_coefficients else [key for key in FAMILY_KEYS if key not in entry]


def _without(entry: Entry, keys: Iterable[str]) -> dict[str, Any]:
    unwanted = set(keys)
    return {key: value for key, value in entry.items() if key not in unwanted}
