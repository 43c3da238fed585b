"""The family of Skyrme models, and the three that have names."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Theory:
    """E = int a (tr D + 2 m^2 (1 - sigma)) + ((tr D)^2 - tr D^2) / 2 + alpha (1 - sigma)^4.

    Here a = 1 - alpha and D_ij = d_i phi . d_j phi.
    """

    alpha: float
    m: float

    @property
    def a(self) -> float:
        """The weight of the terms of the standard model's sigma term and pion mass."""
        return 1 - self.alpha

    @property
    def has_particles(self) -> bool:
        """Whether Skyrmions are so lightly bound that they stay apart, and can be read back."""
        return self.alpha >= 0.9


LIGHTLY_BOUND, STANDARD, MASSLESS = Theory(0.95, 1.0), Theory(0.0, 1.0), Theory(0.0, 0.0)
