"""A number with its error, as the papers' tables and the reports print it."""

import re

from uncertainties import ufloat

_LEAST_ERROR = 1e-6


def with_error(value: float, error: float) -> str:
    """A value and its error, both rounded to two digits of the error."""
    text = format(ufloat(value, max(error, _LEAST_ERROR)), ".2uf").replace("+/-", " ± ")
    return re.sub(r"^-(?=[0.]+ )", "", text)  # zero has no sign


def with_error_in_brackets(value: float, error: float) -> str:
    """The same in the short form 3.361(12), which has the error in units of the last digit."""
    digits, spread = with_error(value, error).split(" ± ")
    return f"{digits}({int(spread.replace('.', ''))})"
