"""Stored fields: a table of the kind "fields" has one in each row, with its grid and theory."""

import numpy as np

from skyrmegraph.field.field import Field
from skyrmegraph.field.grid import Axis, Grid
from skyrmegraph.field.theory import Theory
from skyrmegraph.tables.storage import Row


def field_row(field: Field) -> Row:
    """The columns that hold a field."""
    axes = field.grid.axes
    return {
        "alpha": field.theory.alpha,
        "m": field.theory.m,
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
    coefficients = np.array(row["coefficients"]).reshape(4, *grid.shape)
    return Field(Theory(row["alpha"], row["m"]), grid, coefficients)
