"""The campaign as one HTML page that needs no network."""

import base64
from collections.abc import Sequence
from typing import Any

import jinja2
import numpy as np
import pandas as pd
from plotly.offline import get_plotlyjs

from skyrmegraph.figures.points.states import state_maps
from skyrmegraph.figures.spheres import PATCH_COLOURS, RADIUS
from skyrmegraph.figures.style import sector_label
from skyrmegraph.files import WORKFLOW_ROOT
from skyrmegraph.model.structure import BONDED
from skyrmegraph.reports.summary import (
    ground_state,
    ground_state_drift,
    measured_ground_state,
    scope_of_levels,
    warnings_of,
)
from skyrmegraph.tables.results import Results

_MOST_PATHS = 60


def render_report(
    all_results: Sequence[Results], comparison: pd.DataFrame, bond_length: float
) -> str:
    """The point model's page."""
    return render_page(
        "report.html",
        comparison,
        bond_length,
        {
            "paths": {results.baryons: _paths(results) for results in all_results},
            "states": {results.baryons: _states(results) for results in all_results},
        },
        caveat=comparison.attrs["caveat"],
        scope=scope_of_levels(all_results),
        potential_hash=comparison.attrs["potential_hash"],
        sections=[_section(results) for results in all_results],
    )


def render_page(
    template: str,
    comparison: pd.DataFrame,
    bond_length: float,
    viewer: dict[str, Any],
    **values: Any,
) -> str:
    """Jinja escapes every name in a page, and its scripts set names only as text."""
    templates = jinja2.Environment(
        loader=jinja2.FileSystemLoader(WORKFLOW_ROOT / "workflow" / "report"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.filters["number"] = lambda value, form: "" if value is None else format(value, form)
    templates.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    spheres = {
        "colours": PATCH_COLOURS,
        "radius": RADIUS * bond_length,
        "bonded": BONDED * bond_length,
    }
    return templates.get_template(template).render(
        comparison=records(comparison), viewer=spheres | viewer, plotly=get_plotlyjs(), **values
    )


def records(table: pd.DataFrame) -> list[dict[Any, Any]]:
    """The rows, with None for every null."""
    return table.astype(object).where(table.notna(), None).to_dict("records")


def data_address(image: bytes, kind: str) -> str:
    """An image as the `src` of a page that stands alone."""
    return f"data:image/{kind};base64,{base64.b64encode(image).decode()}"


def _section(results: Results) -> dict[str, Any]:
    states = {method: ground_state(results, method) for method in ("rigid", "graph", "network")}
    states["measured"] = measured_ground_state(results.baryons)
    return {
        "B": results.baryons,
        "minima": len(results["minima"]),
        "saddles": len(results["saddles"]),
        "vertices": list(results.vertices["name"]),
        "ground_states": [
            "" if state is None else sector_label(state) for state in states.values()
        ],
        "warnings": warnings_of(results),
        "bands": len(results["bands"]),
        "converged": int((results["bands"]["status"] == "converged").sum()),
        "drift": ground_state_drift(results),
        "figures": {
            path.stem: data_address(path.read_bytes(), "png")
            for path in (results.folder / "figures").glob("*.png")
        },
    }


def _states(results: Results) -> list[dict[str, Any]]:
    return [
        {
            "method": method,
            "names": list(states.positions),
            "points": np.round(list(states.positions.values()), 2).tolist(),
            "curves": np.round(states.curves, 2).tolist(),
            "labels": states.labels,
            "nearMinima": states.near_minima.round(4).tolist(),
            "onSaddles": states.on_saddles.round(4).tolist(),
        }
        for method, states in state_maps(results).items()
    ]


def _paths(results: Results) -> list[dict[str, Any]]:
    """The edges and lowest routes, and each vertex as a path of one image."""
    labelled = [
        (f"{title}: {route['source'].iloc[0]} to {route['target'].iloc[0]}", route)
        for kind, title in (("edge", "edge"), ("barrier", "lowest route"))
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
