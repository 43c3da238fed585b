"""What a model's settings say of its quantization."""

import math
from collections.abc import Mapping
from typing import Any

from skyrmegraph.errors import UserError
from skyrmegraph.field.explore.stationary_point import StationaryPoint
from skyrmegraph.field.hedgehog import has_particles, hedgehog
from skyrmegraph.field.levels.units import Units
from skyrmegraph.field.theory import Theory
from skyrmegraph.field.tolerances import NETWORK_CEILING
from skyrmegraph.inputs.units import nucleus_of
from skyrmegraph.model.constants import Constants
from skyrmegraph.settings.quantum import QuantumSettings


def constants_of(
    model: Mapping[str, Any], lowest: StationaryPoint | None = None
) -> Constants | None:
    """The model's units; None if it has none. `lowest` is the minimum of its `nucleus`."""
    theory = Theory.named_by(model)
    if nucleus := nucleus_of(model):
        if lowest is None:
            raise UserError(f"the units of {nucleus.name} need a minimum of B = {nucleus.baryons}")
        return Units.of_nucleus(lowest, nucleus).constants(theory)
    if "F_pi" in model:
        return Units.of_couplings(theory, model["F_pi"], model["e"]).constants(theory)
    if "hbar" in model:
        return Units(model["hbar"], model.get("energy_unit_mev", math.nan)).constants(theory)
    return None


def quantum_settings(model: Mapping[str, Any], quantum: QuantumSettings) -> QuantumSettings:
    """The settings `quantum` with the model's ceiling, which is higher for Skyrmions that merge."""
    theory = Theory.named_by(model)
    merging = NETWORK_CEILING * hedgehog(theory).energy
    usual = quantum.ceiling if has_particles(theory) else merging
    return quantum.overlaid({"ceiling": model.get("ceiling", usual)})
