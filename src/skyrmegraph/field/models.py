"""A model as the settings name it: its space of fields, if the searches can work in it."""

from collections.abc import Mapping
from typing import Any

from skyrmegraph.errors import UserError, warn_caller
from skyrmegraph.field.hedgehog import hedgehog
from skyrmegraph.field.space import Space
from skyrmegraph.field.theory import Theory

# With a smaller share of E1 from c2 and c4, B = 4 lost its degree or never came to rest.
_LEAST_SHEAR = 0.2
# The searches' tolerances are in the model's units, and suit Skyrmions within these ranges.
_RADII, _ENERGIES = (0.1, 10.0), (1.0, 1e4)
# Of the margin that a theory's tail asks for. Under it, a proton's radius soon comes out short:
# in `standard` by 0.1% at two thirds of that margin, and by 0.7% at half.
_SHORT_MARGIN = 0.65
# In a box this wide, one Skyrmion alone takes over 10 GB.
_WIDEST_MARGIN = 1e4


def space_of(model: Mapping[str, Any]) -> Space:
    """The space of fields for an entry of `models`. It warns if the margin cuts off the tail."""
    theory = Theory.named_by(model)
    space = Space.of(theory, model.get("spacing"), model.get("margin"))
    if theory.alpha is None:
        _require_shear(space)
        _require_usual_units(theory)
    given, wanted = space.resolution.margin, Space.of(theory).resolution.margin
    if "margin" not in model and wanted > _WIDEST_MARGIN:
        raise UserError(
            f"the tail of a pion as light as m = {theory.m:g} fits in no box; give m = 0, "
            "for which the tail is extrapolated"
        )
    if given < _SHORT_MARGIN * wanted:
        warn_caller(
            f"a margin of {given:g} is too small for the pion tail of {theory}, so radii and "
            f"moments of inertia come out low; leave margin out, and it is {wanted:.3g}"
        )
    return space


def _require_shear(space: Space) -> None:
    share = hedgehog(space.theory).shear_share
    widest = Space.of(space.theory).resolution.spacing * share / _LEAST_SHEAR
    if share < _LEAST_SHEAR and space.resolution.spacing >= widest * 0.95:
        raise UserError(
            f"it is too close to the BPS limit for the grid: c2 and c4 give only {share:.1%} of "
            f"its Skyrmion's energy, so fields shear almost freely and slip between the nodes; "
            f"raise them to give {_LEAST_SHEAR:.0%}, or try a spacing under {0.9 * widest:.2g}"
        )


def _require_usual_units(theory: Theory) -> None:
    single = hedgehog(theory)
    if not (_RADII[0] < single.radius < _RADII[1] and _ENERGIES[0] < single.energy < _ENERGIES[1]):
        length, energy = (float(f"{unit:.1g}") for unit in (single.radius, single.energy / 150))
        raise UserError(
            f"its Skyrmion has the radius {single.radius:.3g} and the energy {single.energy:.3g}, "
            f"far from the searches' 1 and 100. With {length:g} and {energy:g} as the units, the "
            f"same model is {theory.rescaled(length, energy)}"
        )
