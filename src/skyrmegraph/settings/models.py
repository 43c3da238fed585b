"""An entry under `models`: a theory, and whatever the user gives of its grid and its units."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from skyrmegraph.errors import UserError
from skyrmegraph.settings.section import Section
from skyrmegraph.settings.values import Length, ListOf, Number, OneOf, Positive, Scale, Text

FAMILY_KEYS, COEFFICIENT_KEYS = ("alpha", "m"), ("c2", "c4", "c6", "potential")
"""The two ways of naming a theory."""
THEORY_KEYS = (*FAMILY_KEYS, *COEFFICIENT_KEYS)

Coefficient = Annotated[Number, Field(ge=-1e6, le=1e6)]
MOST_POWERS = 16


class ModelSettings(Section):
    """A model needs alpha and m, or else c2, c4, c6 and potential (docs/models.md).

    Its spacing, margin and starts follow from its Skyrmion, unless you give them. Its levels need
    hbar and energy_unit_mev, or F_pi and e, or a nucleus, unless it is lightly bound.
    """

    alpha: Annotated[Number, Field(ge=0, lt=1)] | None = None
    """This is 0 for the standard model, and near 1 for a lightly bound one."""
    m: Annotated[Number, Field(ge=0, le=20)] | None = None
    """The pion mass."""
    c2: Coefficient | None = None
    """The coefficient of the quadratic term."""
    c4: Coefficient | None = None
    """The coefficient of the Skyrme term."""
    c6: Coefficient | None = None
    """The coefficient of the sextic term."""
    potential: Annotated[ListOf[Coefficient], Field(max_length=MOST_POWERS)] | None = None
    """The coefficients v1, v2, ... of the powers of 1 - sigma."""
    spacing: Length | None = None
    """The spacing of the grid."""
    margin: Length | None = None
    """How far the grid reaches beyond the nucleus."""
    starts: OneOf[Literal["particles", "random", "rational_map"]] | None = None
    """Where minima are sought from: `particles`, `random` or `rational_map`."""
    ceiling: Positive | None = None
    """The height above the lowest minimum up to which the network includes saddles."""
    hbar: Scale | None = None
    """Planck's constant in model units."""
    energy_unit_mev: Scale | None = None
    """The unit of energy."""
    F_pi: Scale | None = None
    """The pion decay constant in MeV."""
    e: Scale | None = None
    """The coupling of the Skyrme term."""
    nucleus: Text | None = None
    """A nucleus, such as 12C, whose mass and charge radius fix the units."""
    mass_mev: Scale | None = None
    """A mass for that nucleus, in place of the measured one."""
    charge_radius_fm: Scale | None = None
    """A charge radius for it, in place of the measured one."""

    @model_validator(mode="after")
    def _named_in_one_way(self) -> Self:
        family = [key for key in FAMILY_KEYS if key in self.given]
        coefficients = [key for key in COEFFICIENT_KEYS if key in self.given]
        if family and coefficients:
            raise UserError(
                f"{family[0]} and {coefficients[0]} belong to two ways of naming a model; "
                "give alpha and m, or else c2, c4, c6 and potential"
            )
        return self
