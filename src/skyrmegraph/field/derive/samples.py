"""The configurations on which a point model is fitted and tested."""

from dataclasses import dataclass, replace

from skyrmegraph.field.derive.held import hold
from skyrmegraph.field.failure import FieldFailure
from skyrmegraph.field.space import Space
from skyrmegraph.model.arrays import Floats

PAIR, MINIMUM, SADDLE, SHAKEN = "pair", "minimum", "saddle", "shaken"
"""The kinds of sample. The last three are a point model's own, or are displaced from those."""


@dataclass(frozen=True, eq=False)
class Sample:
    """A configuration (B, 7) from one round, and its `energy` as a held field.

    That is None until it has been held, and if its Skyrmions would not stay in place.
    """

    kind: str
    round: int
    coordinates: Floats
    energy: float | None = None

    @property
    def baryons(self) -> int:
        """The number of particles."""
        return len(self.coordinates)

    def place(self) -> tuple[float, ...]:
        """A key that sorts samples by their round, and then by what they are."""
        return self.round, self.baryons, *self.coordinates.ravel()

    def held(self, space: Space) -> "Sample":
        """This sample with its energy, and with the particles that the held field has."""
        try:
            field = hold(space, self.coordinates)
        except FieldFailure:
            return self
        return replace(self, coordinates=field.coordinates, energy=field.energy)
