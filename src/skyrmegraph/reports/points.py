"""The point model's campaign as one HTML page that needs no network."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

import numpy as np
import pandas as pd

from skyrmegraph.figures.states import state_maps
from skyrmegraph.model.constants import Constants
from skyrmegraph.reports.page import as_png, homes_of, overview, render_page, route_rows, viewer_of
from skyrmegraph.reports.provenance import PARTICLES, UNFITTED, Description, Provenance, units_of
from skyrmegraph.reports.summary import (
    ground_state_drift,
    note_on_networks,
    scope_of_levels,
    warnings_of,
)
from skyrmegraph.settings.tree import PUBLISHED
from skyrmegraph.tables.results import Results
from skyrmegraph.tables.storage import records

_MOST_PATHS = 60
_ROUTES = {"edge": "edge", "barrier": "lowest route"}
_FITTED = (
    "They are the paper's, which give one lightly bound Skyrmion the mass and charge radius of "
    "the nucleon."
)


def render_point_report(
    all_results: Sequence[Results],
    comparison: pd.DataFrame,
    lower_routes: pd.DataFrame,
    bond_length: float,
    **parts: Any,
) -> str:
    """The point model's page. Its further `parts` are a `derivation` and a `publication`."""
    paths = {results.baryons: _paths(results) for results in all_results}
    states = {results.baryons: _states(results) for results in all_results}
    seed = all_results[0].settings["campaign"]["seed"]
    return render_page(
        "points.html",
        Provenance.of(all_results, _describe_model(all_results[0]), seed),
        viewer=viewer_of(paths, bond_length) | {"states": states},
        comparison=records(comparison),
        caveat=comparison.attrs["caveat"],
        lower_routes=records(lower_routes),
        scope=scope_of_levels(all_results),
        note=note_on_networks(all_results),
        sections=[_section(results) for results in all_results],
        **parts,
    )


def _describe_model(results: Results) -> Description:
    search, levels = results.settings["campaign"], results.about("spectrum")["settings"]
    constants, potential = levels["constants"], search["potential"]
    functions = "the published ones" if potential == PUBLISHED else f"those of {potential}"
    fit = _FITTED if constants == asdict(Constants()) else UNFITTED
    return Description(
        energy="A sum over pairs of oriented point particles, V = w² same(r) + p² parallel(r) + "
        "(1 - w² - p²) attractive(r), and a density term if the potential has one. "
        f"The functions are {functions} (hash {results.about('minima')['potential_hash']}). "
        f"Paths descend in the {search['metric']} metric.",
        grid="Particles need none. Levels use finite elements no longer than "
        f"{levels['quantum']['element_length']:g} along each path.",
        units=f"M = {constants['M']:g}, L = {constants['L']:g} and {units_of(constants)} {fit}",
        papers=[PARTICLES],
    )


def _section(results: Results) -> dict[str, Any]:
    routes = [
        row | {"kind": title}
        for kind, title in _ROUTES.items()
        for row in route_rows(results, f"{kind}s")
        if row["highest"]
    ]
    on_routes = results["saddles"]["name"].isin([name for row in routes for name in row["saddles"]])
    return overview(results, ("rigid", "graph", "network"), as_png) | {
        "routes": routes,
        "saddles_on_routes": records(results["saddles"][on_routes]),
        "minima": len(results["minima"]),
        "saddles": len(results["saddles"]),
        "vertices": list(results.vertices["name"]),
        "warnings": warnings_of(results),
        "bands": len(results["bands"]),
        "converged": int((results["bands"]["status"] == "converged").sum()),
        "drift": ground_state_drift(results),
    }


def _states(results: Results) -> list[dict[str, Any]]:
    return [
        {
            "method": method,
            "names": list(states.positions),
            "points": np.round(list(states.positions.values()), 2).tolist(),
            "curves": np.round(states.curves, 2).tolist(),
            "labels": states.labels,
            "homes": [homes_of(states, number) for number in range(len(states.labels))],
            "nearMinima": states.near_minima.round(4).tolist(),
            "onSaddles": states.on_saddles.round(4).tolist(),
        }
        for method, states in state_maps(results).items()
    ]


def _course(route: pd.DataFrame) -> str:
    """A route's two ends and its highest saddle, in words."""
    top = route.dropna(subset="point").nlargest(1, "energy").iloc[0]
    return f"{top['source']} to {top['target']} over {top['point']}"


def _paths(results: Results) -> list[dict[str, Any]]:
    """The edges and lowest routes, and each vertex as a path of one image."""
    labelled = [
        (f"{title}: {_course(route)}", route)
        for kind, title in _ROUTES.items()
        for route in results.routes(kind)[:_MOST_PATHS]
    ]
    vertices = results.vertices.assign(distance=0.0, point=results.vertices["name"])
    labelled += [(f"minimum {name}", vertices.iloc[[i]]) for i, name in enumerate(vertices["name"])]
    return [
        {
            "label": label,
            "distances": rows["distance"].round(3).tolist(),
            "energies": rows["energy"].round(5).tolist(),
            "points": rows["point"].fillna("").tolist(),
            "hundredths": np.rint(100 * np.stack(list(rows["coordinates"]))).astype(int).tolist(),
        }
        for label, rows in labelled
    ]
