"""Stored fields: a table of the kind "fields" has one in each row, with its grid and theory."""

from collections.abc import Callable
from functools import lru_cache
from typing import Any

import numpy as np

from skyrmegraph.field.field import Field
from skyrmegraph.field.grid import Axis, Grid
from skyrmegraph.field.theory import Theory
from skyrmegraph.model.arrays import Floats
from skyrmegraph.tables.storage import Row


def field_row(field: Field) -> Row:
    """The columns that hold a field."""
    axes = field.grid.axes
    return {
        "alpha": field.theory.alpha,
        "m": field.theory.m,
        **field.theory.coefficients,
        "spacing": field.grid.spacing,
        "cells": [axis.cells for axis in axes],
        "even": [axis.even for axis in axes],
        "widening": [axis.widening for axis in axes],
        "coefficients": field.coefficients.ravel(),
    }


def field_of(row: Row) -> Field:
    """The field in a row, exactly as it was stored."""
    x, y, z = (
        Axis(int(cells), row["spacing"], float(even), float(widening))
        for cells, even, widening in zip(row["cells"], row["even"], row["widening"], strict=True)
    )
    grid = Grid((x, y, z))
    theory, cell = Theory.named_by(row), row["coefficients"]
    if callable(cell):
        return _FieldOnDisk(theory, grid, cell)
    return Field(theory, grid, np.array(cell).reshape(4, *grid.shape))


class _FieldOnDisk(Field):
    """A field that is read when it is used, so that only the last few are ever in memory."""

    _fetch: Callable[[], Floats]

    def __init__(self, theory: Theory, grid: Grid, fetch: Callable[[], Floats]) -> None:
        self.__dict__.update(theory=theory, grid=grid, _fetch=fetch)

    def __reduce__(self) -> tuple[Any, ...]:
        return Field, (self.theory, self.grid, self.coefficients)  # the file may be gone by then

    @property
    def coefficients(self) -> Floats:
        return _fetched(self._fetch).reshape(4, *self.grid.shape)


@lru_cache(16)
def _fetched(fetch: Callable[[], Floats]) -> Floats:
    return np.array(fetch())
