"""The constants of a point model: those in the settings, or those of the theory behind it."""

from dataclasses import asdict

from skyrmegraph.errors import UserError
from skyrmegraph.inputs.models import whole_model
from skyrmegraph.inputs.units import LINKED_UNITS
from skyrmegraph.settings.points import ConstantSettings
from skyrmegraph.settings.tree import Settings


def particle_constants(settings: Settings) -> ConstantSettings:
    """The constants that go with the setting `potential`. What the user gave beats a theory's."""
    if (name := settings.derived_from) is None:
        return settings.constants
    given = settings.constants.given
    if given.keys() & set(LINKED_UNITS):
        given |= settings.constants.model_dump(include=set(LINKED_UNITS))
    elif "nucleus" in settings.models[name].given:
        raise UserError(
            f"potential: the units of {name} need a nucleus as a field, so give its particles "
            "hbar and energy_unit_mev under constants"
        )
    return skyrmion_constants(settings, name).overlaid(given)


def skyrmion_constants(settings: Settings, name: str) -> ConstantSettings:
    """The mass and moment of a field model's Skyrmion, in that model's units.

    If those are not known without a search, the Skyrmion has the nucleon's mass and radius.
    """
    from skyrmegraph.field.levels.units import Units  # slow to import
    from skyrmegraph.field.nucleon_fits import mass_and_radius
    from skyrmegraph.field.theory import Theory

    model = whole_model(settings, name)
    theory = Theory.named_by(model)
    if "F_pi" in model:
        units = Units.of_couplings(theory, model["F_pi"], model["e"])
    else:
        fitted = mass_and_radius(theory)
        units = Units(**{key: model.get(key, value) for key, value in fitted.items()})
    # Rounded, so that every machine has the same settings and keeps another's results.
    constants = asdict(units.constants(theory))
    return ConstantSettings(**{key: float(f"{value:.7g}") for key, value in constants.items()})
