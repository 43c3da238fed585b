"""A number with its error, as the papers' tables and the reports print it."""

import re

from uncertainties import ufloat

_LEAST_ERROR = 1e-6


def with_error(value: float, error: float, sign: str = "±") -> str:
    """A value and its error, both rounded to two digits of the error."""
    text = format(ufloat(value, max(error, _LEAST_ERROR)), ".2uf").replace("+/-", f" {sign} ")
    return re.sub(r"^-(?=[0.]+ )", "", text)  # zero has no sign
