"""The columns of the field theory's tables. `docs/tables.md` says what they mean."""

import pyarrow as pa

_TEXT, _FLAG, _COUNT, _REAL = pa.string(), pa.bool_(), pa.int64(), pa.float64()
_NAMES, _REALS = pa.list_(_TEXT), pa.list_(_REAL)

_PAIR = {"source": _TEXT, "target": _TEXT}
_FIELD = {
    "alpha": _REAL,
    "m": _REAL,
    "spacing": _REAL,
    "cells": pa.list_(_COUNT),
    "even": _REALS,
    "widening": _REALS,
    "coefficients": _REALS,
}
_MEASURED = {
    "energy": _REAL,
    "energy_error": _REAL,
    "finer_energy": _REAL,
    "total_energy": _REAL,
    "degree": _REAL,
    "gradient_norm": _REAL,
    "frequencies": _REALS,
    "inertia": _REALS,
    "radius": _REAL,
    "coordinates": _REALS,
}
_ACTIONS = pa.list_(pa.struct({"g": _REALS, "h": _REALS, "mirror": _FLAG, "sign": _COUNT}))
_NAMED = {"name": _TEXT, "point_name": _TEXT, "point_energy": _REAL}
_SYMMETRIC = {"symmetry_order": _COUNT, "symmetry_group": _TEXT, "chiral": _FLAG}
_ROUTE = _PAIR | {
    "saddle_energy": _REAL,
    "barrier": _REAL,
    "via": _NAMES,
    "saddles": _NAMES,
    "barrier_error": _REAL,
    "finer_barrier": _REAL,
    "point_barrier": _REAL,
}

FIELD_COLUMNS = {
    "field_minima": _NAMED
    | _MEASURED
    | _SYMMETRIC
    | {"binding_fraction": _REAL, "vertex": _FLAG, "starts": _NAMES, "depth": _REAL},
    "field_saddles": _NAMED | _PAIR | _MEASURED | _SYMMETRIC | {"starts": _NAMES},
    "field_edges": _ROUTE,
    "field_barriers": _ROUTE,
    "attempts": {"kind": _TEXT, "start": _TEXT, "status": _TEXT, "reached": _NAMES, "note": _TEXT},
    "fields": {"name": _TEXT, "image": _COUNT, "distance": _REAL, "energy": _REAL} | _FIELD,
    # Under work/: what is to be tried, and what one job found.
    "field_starts": {"kind": _TEXT, "start": _TEXT, "vertex": _FLAG},
    "field_findings": {"kind": _TEXT, "start": _TEXT, "status": _TEXT, "note": _TEXT}
    | _MEASURED
    | _FIELD
    | {"distance": _REAL, "distances": _REALS, "energies": _REALS, "kinetic": _REALS}
    | {"symmetries": _ACTIONS, "fixing": _ACTIONS},
}
