"""What the pages of particles, of fields and of studies share."""

import base64
import io
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

import jinja2
import pandas as pd
from matplotlib.figure import Figure
from PIL import Image
from plotly.offline import get_plotlyjs

from skyrmegraph.figures.folder import drawn_figures
from skyrmegraph.figures.spheres import PATCH_COLOURS, PION_KEY, RADIUS, SPHERE_KEY
from skyrmegraph.figures.states import StateMap, state_maps
from skyrmegraph.figures.style import pixels_of, sector_label
from skyrmegraph.files import WORKFLOW_ROOT
from skyrmegraph.model.structure import BONDED
from skyrmegraph.reports.provenance import Provenance
from skyrmegraph.reports.summary import (
    errors_of_derivation,
    ground_state,
    measured_ground_state,
    undecided_below,
)
from skyrmegraph.tables.results import Results
from skyrmegraph.tables.storage import records
from skyrmegraph.tables.uncertainty import with_error


def render_page(template: str, provenance: Provenance, **values: Any) -> str:
    """Fill in a template. Jinja escapes every name, and the scripts set names only as text.

    A page has a 3D view if it is given a `viewer` with paths.
    """
    templates = jinja2.Environment(
        loader=jinja2.FileSystemLoader(WORKFLOW_ROOT / "workflow" / "report"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.finalize = lambda value: "" if value is None else value
    templates.filters["number"] = lambda value, form: "" if value is None else format(value, form)
    templates.filters["with_error"] = with_error
    templates.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    keys = {"spheres": SPHERE_KEY, "pions": PION_KEY}
    defaults = {"viewer": {"paths": {}}, "keys": keys, "derivation": None, "publication": None}
    return templates.get_template(template).render(
        defaults | values, provenance=provenance, plotly=get_plotlyjs()
    )


def viewer_of(paths: Mapping[int, Sequence[Any]], bond_length: float) -> dict[str, Any]:
    """What viewer.js needs: the paths of each B, and how to draw a particle and a bond."""
    return {
        "colours": PATCH_COLOURS,
        "radius": RADIUS * bond_length,
        "bonded": BONDED * bond_length,
        "paths": {baryons: some for baryons, some in paths.items() if some},
    }


def as_png(figure: Path) -> str:
    """A saved figure, as the `src` of an image in a page that stands alone."""
    return _data_address(figure.read_bytes(), "png")


def as_webp(figure: Path | Figure) -> str:
    """A figure as such a `src` in WebP, in which shaded surfaces take a tenth of the room."""
    image = Image.open(figure) if isinstance(figure, Path) else Image.fromarray(pixels_of(figure))
    # The default method takes twice as long, to save 3% of the size.
    image.save(encoded := io.BytesIO(), "webp", quality=88, method=2)
    return _data_address(encoded.getvalue(), "webp")


def _data_address(image: bytes, kind: str) -> str:
    return f"data:image/{kind};base64,{base64.b64encode(image).decode()}"


def derivation_of(held: pd.DataFrame, figure: Path) -> dict[str, str]:
    """What a page says of a derived point model."""
    return {"errors": errors_of_derivation(held), "figure": as_png(figure)}


def overview(
    results: Results, methods: Sequence[str], embedded: Callable[[Path], str]
) -> dict[str, Any]:
    """Of one B: figures, ground states by these methods and as measured, and where states live."""
    labels = [
        "undecided" if undecided_below(results, method) else _label(ground_state(results, method))
        for method in methods
    ]
    return {
        "B": results.baryons,
        "ground_states": [*labels, _label(measured_ground_state(results.baryons))],
        "figures": {
            path.stem: embedded(path) for path in drawn_figures(results.folder / "figures")
        },
        "homes": [
            {"method": method, "state": label, "homes": homes_of(on_graph, number)}
            for method, on_graph in state_maps(results).items()
            for number, label in enumerate(on_graph.labels[: on_graph.shown])
        ],
    }


def _label(state: Any) -> str:
    return "" if state is None else sector_label(state)


def homes_of(states: StateMap, number: int) -> str:
    """Where a state lives, as a list of minima with their probabilities."""
    homes = states.homes(number)
    rest, others = 1 - sum(share for _, share in homes), len(states.positions) - len(homes)
    listed = ", ".join(f"{name} ({share:.1%})" for name, share in homes)
    if others:
        listed += f", and {others} more ({max(rest, 0):.1%})"
    return listed


def route_rows(results: Results, table: str) -> list[dict[str, Any]]:
    """The rows of "edges" or "barriers", each with the name of its `highest` saddle, if any."""
    energies = results["saddles"].set_index("name")["energy"].to_dict()
    rows = records(results[table])
    for row in rows:
        names = [] if row["saddles"] is None else row["saddles"]
        row["highest"] = max(names, key=lambda name: energies[name], default=None)
    return rows
