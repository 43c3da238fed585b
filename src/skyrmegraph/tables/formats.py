"""The columns and units of every table. `docs/tables.md` says what they mean.

A later release may add columns, or stop writing some. Changing a column's type or unit needs a new
FORMAT_VERSION, and a migration under `earlier/`.
"""

import pyarrow as pa

FORMAT_VERSION = 1

_TEXT, _FLAG, _COUNT, _REAL = pa.string(), pa.bool_(), pa.int64(), pa.float64()
_NAMES, _REALS = pa.list_(_TEXT), pa.list_(_REAL)
_SYMMETRIES = pa.list_(pa.struct({"g": _REALS, "h": _REALS, "mirror": _FLAG, "sign": _COUNT}))

UNITS = {
    "energy": "interaction energy in model units; energy_mev is the total energy in MeV",
    "length": "model units",
    "frequencies": "angular, in model units: times hbar they are energies",
    "coordinates": "x y z q0 q1 q2 q3 for each particle",
}

_PAIR = {"source": _TEXT, "target": _TEXT}
_POINT = {
    "energy": _REAL,
    "coordinates": _REALS,
    "gradient_norm": _REAL,
    "frequencies": _REALS,
    "zero_point_energy": _REAL,
}
_FOUND = {"hits": _COUNT, "first_search": _COUNT}
_ROUTE = _PAIR | {"saddle_energy": _REAL, "barrier": _REAL, "via": _NAMES, "saddles": _NAMES}
_SECTOR = {"isospin": _REAL, "spin": _REAL, "parity": _COUNT, "level": _COUNT}
_LEVEL = _SECTOR | dict.fromkeys(
    ["energy", "energy_mev", "mesh_error", "above_threshold", "above_threshold_mev"], _REAL
)
_ENDS = {"source": _COUNT, "target": _COUNT}
_BAND = {"labelling": _COUNT, "status": _TEXT, "residual": _REAL, "steps": _COUNT, "images": _COUNT}
_EXAMINED = _BAND | {"restart": _COUNT, "saddle_energy": _REAL, "intermediates": _NAMES}
_RADIAL = ("same", "parallel", "attractive", "density")

_COLUMNS = {
    "potential": dict.fromkeys(["r", *_RADIAL, *(f"{name}_slope" for name in _RADIAL)], _REAL),
    "held": {"B": _COUNT, "kind": _TEXT, "round": _COUNT, "tested": _FLAG}
    | dict.fromkeys(["energy", "point_energy", "relative_error"], _REAL)
    | {"coordinates": _REALS},
    "minima": {"name": _TEXT}
    | _POINT
    | {
        "vertex": _FLAG,
        "bonds": _COUNT,
        "symmetry_order": _COUNT,
        "symmetry_group": _TEXT,
        "point_group": _TEXT,
        "symmetries": _SYMMETRIES,
        "chiral": _FLAG,
        "published": _FLAG,
        "given_name": _TEXT,
        "depth": _REAL,
        "saddle_searches": _COUNT,
    }
    | _FOUND,
    "saddles": {"name": _TEXT} | _PAIR | _POINT | _FOUND | {"band_hits": _COUNT},
    "edges": _ROUTE,
    "barriers": _ROUTE,
    "paths": {"route": _TEXT}
    | _PAIR
    | {"distance": _REAL, "energy": _REAL, "point": _TEXT, "coordinates": _REALS},
    "bands": _PAIR | _EXAMINED,
    "completeness": {
        "kind": _TEXT,
        "ceiling": _REAL,
        "searches": _COUNT,
        "failed_searches": _COUNT,
        "known": _COUNT,
        "seen_once": _COUNT,
        "seen_twice": _COUNT,
        "unseen": _REAL,
        "chance_of_new": _REAL,
    },
    "spectrum": {"method": _TEXT, "minimum": _TEXT}
    | _LEVEL
    | {"grid_error_mev": _REAL, "search_error_mev": _REAL}
    | {"rigid_parity": _COUNT, "frequency": _REAL, "irrep": _TEXT, "above_barrier": _FLAG}
    | {"complete": _FLAG},
    "ceilings": {"ceiling": _REAL, "minima": _COUNT, "saddles": _COUNT}
    | _LEVEL
    | {"minima_left_out": _COUNT, "lost_descents": _COUNT},
    "probabilities": {"method": _TEXT}
    | _SECTOR
    | {"kind": _TEXT, "name": _TEXT, "probability": _REAL},
    "densities": _PAIR
    | {"saddle": _TEXT, "isospin": _REAL, "spin": _REAL, "saddle_fraction": _REAL}
    | {"volume_fraction": _REALS, "density": _REALS},
    "comparison": {"quantity": _TEXT, "B": _COUNT, "name": _TEXT}
    | dict.fromkeys(["published", "computed", "difference", "uncertainty"], _REAL)
    | {"saddle": _TEXT, "route": _TEXT, "via": _NAMES, "note": _TEXT},
    "lower_routes": {"B": _COUNT}
    | _PAIR
    | dict.fromkeys(["published", "implied", "saddle_energy"], _REAL)
    | {"via": _NAMES, "saddles": _NAMES},
    # Tables that rules hand to one another, under work/.
    "findings": _ENDS
    | {"energy": _REAL, "coordinates": _REALS, "escapes": _COUNT, "band_hits": _COUNT}
    | _FOUND
    | {"published_name": _TEXT, "given_name": _TEXT},
    "labellings": _ENDS | {"labelling": _COUNT, "distance": _REAL, "start": _REALS, "end": _REALS},
    "relaxed_bands": _ENDS | _BAND | {"energies": _REALS, "coordinates": _REALS},
    "examined_bands": _ENDS | _EXAMINED,
}

_FIELD = {
    "alpha": _REAL,
    "m": _REAL,
    "c2": _REAL,
    "c4": _REAL,
    "c6": _REAL,
    "potential": _REALS,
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
    "extrapolated_energy": _REAL,
    "extrapolation_error": _REAL,
    "total_energy": _REAL,
    "total_energy_error": _REAL,
    "degree": _REAL,
    "gradient_norm": _REAL,
    "frequencies": _REALS,
    "inertia": _REALS,
    "inertia_error": _REAL,
    "radius": _REAL,
    "radius_error": _REAL,
    "coordinates": _REALS,
}
_NAMED = {"name": _TEXT, "point_name": _TEXT, "point_energy": _REAL, "published_energy": _REAL}
_SYMMETRIC = {
    "symmetry_order": _COUNT,
    "symmetry_group": _TEXT,
    "point_group": _TEXT,
    "chiral": _FLAG,
}
_FIELD_ROUTE = _ROUTE | dict.fromkeys(
    ["barrier_error", "finer_barrier", "point_barrier", "published_barrier"], _REAL
)
_BODY = {"method": _TEXT, "minimum": _TEXT}
_MOMENTS = dict.fromkeys(["charge_radius_fm", "quadrupole_efm2", "magnetic_moment_nm"], _REAL)
_CHARGES = dict.fromkeys(["coulomb_mev", "binding_mev", "first_zero_per_fm"], _REAL)
_NUCLEUS = _BODY | _SECTOR | {"protons": _COUNT}
_FORM_FACTOR = {"q_per_fm": _REAL, "form_factor": _REAL}
_TRANSITION = (
    _BODY
    | {"isospin": _REAL, "multipole": _TEXT}
    | {"from_spin": _REAL, "from_parity": _COUNT, "from_level": _COUNT}
    | {"to_spin": _REAL, "to_parity": _COUNT, "to_level": _COUNT}
)
MOMENT_ERRORS = {
    "charge_radius_fm": "charge_radius_error_fm",
    "quadrupole_efm2": "quadrupole_error_efm2",
    "magnetic_moment_nm": "magnetic_moment_error_nm",
    "matter_radius_fm": "matter_radius_error_fm",
}
"""The column of each moment's error."""

_MULTIPLET = {
    "minimum": _TEXT,
    "frequency": _REAL,
    "frequency_error": _REAL,
    "degeneracy": _COUNT,
    "irrep": _TEXT,
    "barrier": _REAL,
}

_FIELD_COLUMNS = {
    "field_minima": _NAMED
    | _MEASURED
    | _SYMMETRIC
    | {"binding_fraction": _REAL, "vertex": _FLAG, "starts": _NAMES, "depth": _REAL}
    | _FOUND
    | {"undecided": _FLAG, "closed_valley": _FLAG},
    "field_saddles": _NAMED
    | _PAIR
    | _MEASURED
    | _SYMMETRIC
    | {"starts": _NAMES, "closed_valley": _FLAG},
    "field_edges": _FIELD_ROUTE,
    "field_barriers": _FIELD_ROUTE | {"settled": _FLAG},
    "attempts": {"kind": _TEXT, "start": _TEXT, "status": _TEXT, "reached": _NAMES, "note": _TEXT},
    "fields": {"name": _TEXT, "image": _COUNT, "distance": _REAL, "energy": _REAL} | _FIELD,
    "vibrations": _MULTIPLET | {"zero_point_energy": _REAL, "zero_point_energy_mev": _REAL},
    "zero_point": {"name": _TEXT, "kind": _TEXT, "frequencies": _REALS, "complete": _FLAG}
    | dict.fromkeys(["zero_point_sum_mev", "softest_frequency", "width", "half_length"], _REAL),
    "moments": _NUCLEUS
    | dict.fromkeys([*MOMENT_ERRORS, *MOMENT_ERRORS.values()], _REAL)
    | _CHARGES
    | {"coulomb_error_mev": _REAL, "binding_error_mev": _REAL},
    "form_factors": _NUCLEUS | _FORM_FACTOR,
    "charge_densities": _NUCLEUS | {"r_fm": _REAL, "density_e_per_fm3": _REAL},
    "transitions": _TRANSITION | dict.fromkeys(["strength", "energy_mev", "strength_error"], _REAL),
    "transition_form_factors": _TRANSITION | _FORM_FACTOR,
    "nuclei": {"nucleus": _TEXT, "protons": _COUNT}
    | _BODY
    | _SECTOR
    | {"irrep": _TEXT, "energy_mev": _REAL, "excitation_mev": _REAL, "search_error_mev": _REAL}
    | _MOMENTS
    | {"e2_to_ground": _REAL, "above_barrier": _FLAG}
    | _CHARGES,
    "branches": {"B": _COUNT, "name": _TEXT, "kind": _TEXT, "parameter": _TEXT}
    | dict.fromkeys(["value", "energy", "energy_error", "total_energy"], _REAL)
    | {"symmetry_group": _TEXT, "point_group": _TEXT, "lowest_frequency": _REAL, "listed": _FLAG}
    | _PAIR
    | {"event": _TEXT, "value_error": _REAL, "other": _TEXT, "note": _TEXT},
    "branch_levels": {"B": _COUNT, "parameter": _TEXT, "value": _REAL} | _COLUMNS["spectrum"],
    # Under work/: what is to be tried, and what one job found.
    "field_starts": {"kind": _TEXT, "start": _TEXT, "vertex": _FLAG},
    "multiplets": _MULTIPLET | {"symmetries": _SYMMETRIES, "matrices": _REALS, "coriolis": _REALS},
    # Search tasks, under the name that they have in stored tables.
    "field_aims": {"start": _TEXT, "turn": _COUNT} | _FIELD,
    "field_findings": {"kind": _TEXT, "start": _TEXT, "status": _TEXT, "note": _TEXT}
    | {"undecided": _FLAG, "sign": _COUNT, "bodies": pa.list_(_REALS)}
    | {"name": _TEXT, "starts": _NAMES, "vertex": _FLAG}
    | _PAIR
    | _MEASURED
    | _FIELD
    | {"distance": _REAL, "distances": _REALS, "energies": _REALS, "kinetic": _REALS}
    | {"symmetries": _SYMMETRIES, "fixing": _SYMMETRIES, "multipoles": _REALS, "charges": _REALS}
    | {"shells": _REALS, "length_error": _REAL},
}

SCHEMAS = {name: pa.schema(columns) for name, columns in (_COLUMNS | _FIELD_COLUMNS).items()}
