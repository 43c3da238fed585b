"""The Skyrme models of the pion field, and the three that have names."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.polynomial import Polynomial

from skyrmegraph.errors import UserError
from skyrmegraph.settings.models import COEFFICIENT_KEYS

# Under this, a coefficient is too small to divide by.
_NEGLIGIBLE = 1e-100


def _tidy(value: float, digits: int = 14) -> float:
    return float(f"{value:.{digits}g}")


@dataclass(frozen=True)
class Theory:
    """E = int c2 tr D + c4 ((tr D)^2 - tr D^2) / 2 + c6 det D + sum_k v_k (1 - sigma)^k.

    Here D_ij = d_i phi . d_j phi, and `potential` is v_1, v_2, ...
    """

    c2: float = 1.0
    c4: float = 1.0
    c6: float = 0.0
    potential: tuple[float, ...] = ()

    def __post_init__(self) -> None:
        # One model is one value, whichever way it was named and however that rounded.
        powers = np.trim_zeros([_tidy(v) for v in self.potential], "b")
        self.__dict__.update(
            c2=_tidy(self.c2), c4=_tidy(self.c4), c6=_tidy(self.c6), potential=tuple(powers)
        )

    @classmethod
    def of_family(cls, alpha: float, m: float) -> "Theory":
        """The theory of pion mass m, from standard (alpha = 0) to lightly bound (near 1)."""
        return cls(1 - alpha, 1.0, 0.0, (2 * (1 - alpha) * m**2, 0.0, 0.0, alpha))

    @classmethod
    def named_by(cls, keys: Mapping[str, Any]) -> "Theory":
        """The theory of a model's settings or a stored row: by coefficients, or by alpha and m."""
        given = {key: keys[key] for key in COEFFICIENT_KEYS if keys.get(key) is not None}
        return cls(**given) if given else cls.of_family(keys["alpha"], keys["m"])

    @property
    def coefficients(self) -> dict[str, Any]:
        """The keys c2, c4, c6 and potential, as a model's settings give them."""
        return {"c2": self.c2, "c4": self.c4, "c6": self.c6, "potential": list(self.potential)}

    @property
    def m(self) -> float:
        """The pion mass."""
        return _tidy(math.sqrt(self.power(1) / (2 * self.c2)), 12)

    @property
    def alpha(self) -> float | None:
        """The parameter alpha of `of_family`, or None if the theory is not in that family."""
        others = self.c4 - 1, self.c6, *self.potential[1:3], *self.potential[4:]
        within = not any(others) and abs(self.c2 + self.power(4) - 1) < 1e-13
        return self.power(4) if within and self.power(4) >= 0 else None

    def power(self, k: int) -> float:
        """The coefficient v_k of (1 - sigma)^k in the potential."""
        return self.potential[k - 1] if k <= len(self.potential) else 0.0

    @property
    def polynomial(self) -> Polynomial:
        """The potential, as a function of 1 - sigma."""
        return Polynomial([0, *self.potential])

    def stiffness(self, strain: Any) -> Any:
        """Half the kinetic metric's density where tr D is this, if the strain has no direction."""
        return self.c2 + strain * (2 / 3 * self.c4 + self.c6 / 9 * strain)

    def rescaled(self, length: float, energy: float) -> "Theory":
        """This theory, expressed in these units of length and of energy."""
        powers = tuple(v * length**3 / energy for v in self.potential)
        sizes = self.c2 * length, self.c4 / length, self.c6 / length**3
        c2, c4, c6 = (size / energy for size in sizes)
        return Theory(c2, c4, c6, powers)

    def require_skyrmions(self) -> None:
        """Refuse a theory whose energy can be negative, or in which no Skyrmion is stable."""
        for name in ("c2", "c4", "c6"):
            if getattr(self, name) < 0:
                raise UserError(f"{name} is negative, so some fields have a negative energy")
        if (gap := self._negative_at()) is not None:
            raise UserError(
                f"the potential is negative at sigma = {1 - gap:.3g}, "
                "so some fields have a negative energy"
            )
        if not (self.c4 or self.c6):
            raise UserError("no Skyrmion is stable without c4 or c6: it shrinks to a point")
        if not (self.c2 or self.potential):
            raise UserError("no Skyrmion is stable without c2 or a potential: it grows for ever")
        if self.c2 < _NEGLIGIBLE:
            raise UserError(
                f"c2 = {self.c2:g} is the BPS limit, in which the vacuum has no stiffness and no "
                f"grid can follow a Skyrmion's edge; give c2 > {_NEGLIGIBLE:g}"
            )

    def _negative_at(self) -> float | None:
        """The value of 1 - sigma at which the potential is lowest, if it is negative there."""
        turns = self.polynomial.deriv().trim(_NEGLIGIBLE).roots().real
        gaps = np.append(turns[(turns > 0) & (turns < 2)], 2.0)
        rounding = 1e-13 * Polynomial(np.abs(self.polynomial.coef))(gaps)
        values = self.polynomial(gaps) + rounding
        return float(gaps[values.argmin()]) if values.min() < 0 else None

    def __str__(self) -> str:
        if self.alpha is not None:
            return f"alpha = {self.alpha:g}, m = {self.m:g}"
        powers = ", ".join(f"{v:g}" for v in self.potential)
        return f"c2 = {self.c2:g}, c4 = {self.c4:g}, c6 = {self.c6:g}, potential = [{powers}]"


LIGHTLY_BOUND, STANDARD, MASSLESS = (Theory.of_family(*am) for am in ((0.95, 1), (0, 1), (0, 0)))
