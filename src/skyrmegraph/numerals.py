"""A number, however a spreadsheet, a Fortran program or Mathematica wrote it."""

import math
import re

# Fortran writes D or Q for E, and drops the letter before an exponent of three digits.
# Mathematica writes *^ for E, and may put a precision after a backtick.
_NUMBER = re.compile(
    r"([+-]?(?:\d+(?:[.,]\d*)?|[.,]\d+))(?:``?[\d.]*)?"
    r"(?:(?:[edq]|\*\^| ?[*x\u00d7] ?10\^)([+-]?\d+)|([+-]\d{3}))?",
    re.I | re.A,
)


def parse_number(text: str) -> float | None:
    """A finite number with either decimal mark, or None."""
    match = _NUMBER.fullmatch(text.strip())
    if not match:
        return None
    value = float(f"{match[1].replace(',', '.')}e{match[2] or match[3] or 0}")
    return value if math.isfinite(value) else None
