"""The kinds of value that settings have, with their limits, and how each is read.

A file gives every value as text, and a notebook may give a path, a range or a numpy number.
"""

import os
import re
from typing import Annotated, Any, TypeVar

from pydantic import AfterValidator, BeforeValidator, Field

from skyrmegraph.errors import UserError
from skyrmegraph.numerals import parse_number

_NOTHING = ("", "null", "Null", "NULL", "~")
_OTHER_BASE = re.compile(r"\+?0(?:x[\da-f]{1,64}|o[0-7]{1,64}|b[01]{1,64})", re.I)
_RANGE = re.compile(r"\s*(\d{1,3})\s*(?:\.\.|-)\s*(\d{1,3})\s*")


def is_nothing(value: Any) -> bool:
    """Whether this is YAML's way of leaving a section or a list empty."""
    return value is None or (isinstance(value, str) and value in _NOTHING)


def read_baryons(value: Any) -> list[float]:
    """Baryon numbers in order. They may be written 5..8, 5-8 or 5,6,7,8."""
    numbers: set[float] = set()
    for item in _read_list(value):
        for part in item.split(",") if isinstance(item, str) else [item]:
            numbers.update(_read_range(part))
    return sorted(numbers)


def _read_range(item: Any) -> list[float]:
    if not (ends := isinstance(item, str) and _RANGE.fullmatch(item)):
        return [read_number(item)]
    first, last = int(ends[1]), int(ends[2])
    if first > last:
        raise UserError(f"the range {item.strip()} runs backwards; write {last}..{first}")
    return list(range(first, last + 1))


def _plain(value: Any) -> Any:
    """A path, range, set or numpy value as YAML would have given it."""
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if isinstance(value, tuple | range | set | frozenset):
        return list(value)
    return value.tolist() if hasattr(value, "tolist") else value


def read_number(value: Any) -> float:
    """A number, which may be written as text. A whole one is an int."""
    text = str(_plain(value)).replace("_", "")
    text = str(int(text, 0)) if _OTHER_BASE.fullmatch(text) else text
    number = None if "," in text else parse_number(text)
    if number is None:
        raise UserError(f"{_plain(value)!r} is not a number; write it like 0.05, 1000 or 1e-6")
    return int(number) if number.is_integer() else number


def _read_list(value: Any) -> list[Any]:
    """One value stands for the list of it."""
    value = _plain(value)
    if is_nothing(value):
        return []
    return value if isinstance(value, list) else [value]


def _distinct(items: list[Any]) -> list[Any]:
    for item in items:
        if items.count(item) > 1:
            raise UserError(f"{item!r} is listed twice")
    return items


Item = TypeVar("Item")

ListOf = Annotated[list[Item], BeforeValidator(_read_list)]
Distinct = AfterValidator(_distinct)
OneOf = Annotated[Item, BeforeValidator(lambda word: str(word).lower())]
Text = Annotated[str, Field(strict=True, min_length=1), BeforeValidator(_plain)]

Number = Annotated[float, BeforeValidator(read_number)]
Integer = Annotated[int, BeforeValidator(read_number)]

Positive = Annotated[Number, Field(gt=0)]
# Products of a few scales are still floating-point numbers.
Scale = Annotated[Number, Field(ge=1e-36, le=1e36)]
Length = Annotated[Number, Field(ge=1e-6, le=1e9)]
Count = Annotated[Integer, Field(ge=0, le=10**9)]
OneOrMore = Annotated[Integer, Field(ge=1, le=10**6)]
VertexCount = Annotated[Integer, Field(ge=1, le=100)]
Seed = Annotated[Integer, Field(ge=0, le=10**15)]

MOST_BARYONS = 128
BaryonNumbers = Annotated[list[Item], BeforeValidator(read_baryons)]
