"""One model of the field theory as an HTML page that needs no network, and that one can mail."""

import itertools
import json
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from skyrmegraph.field.explore.minima import FELL_BACK
from skyrmegraph.field.failure import CONVERGED, NO_BARRIER
from skyrmegraph.figures.fields.against_experiment import draw_binding
from skyrmegraph.figures.fields.counterparts import Counterparts
from skyrmegraph.figures.fields.snapshots import COLUMNS, MOST_TILES, TILE
from skyrmegraph.figures.style import spin_label
from skyrmegraph.reports.fields.description import describe_model
from skyrmegraph.reports.fields.view import Path3D, view_paths
from skyrmegraph.reports.page import as_webp, overview, render_page, route_rows, viewer_of
from skyrmegraph.reports.provenance import Provenance
from skyrmegraph.reports.summary import doubts_of_search
from skyrmegraph.tables.fields.ground_states import (
    excited_quadrupoles,
    ground_states,
    mirror_differences,
)
from skyrmegraph.tables.fields.results import FieldResults
from skyrmegraph.tables.results import Results
from skyrmegraph.tables.storage import Row, records

MOST_BYTES = 14_000_000
_MOST_MINIMA, _MINIMA_IN_ALL = 30, 80
_METHODS = {"rigid": "Rigid body", "graph": "Graph", "network": "Network"}


def render_field_report(
    model: str,
    all_results: Sequence[FieldResults],
    counterparts: Mapping[int, Counterparts],
    comparison: pd.DataFrame,
    energies_figure: Path,
    most_bytes: int = MOST_BYTES,
    **parts: Any,
) -> str:
    """The page's HTML, with as many minima and paths in its 3D view as fit in `most_bytes`."""
    bond_length = max((c.surface.potential.bond_length for c in counterparts.values()), default=0)
    solved = {method for results in all_results for method in results["spectrum"]["method"]}
    methods = [method for method in _METHODS if method in solved]
    sections = [_section(results, methods) for results in all_results]
    energies, binding = as_webp(energies_figure), as_webp(draw_binding(all_results))
    charges = charge_tables(all_results)
    settings = all_results[0].settings
    # Where a nucleus fixes the units, a B without a minimum has none.
    constants = next((results.constants for results in all_results if results.constants), None)
    description = describe_model(settings["model_settings"], constants, "harmonic" in solved)
    provenance = Provenance.of(all_results, description, settings["seed"])

    def page(paths: Mapping[int, list[Path3D]]) -> str:
        return render_page(
            "fields.html",
            provenance,
            viewer=viewer_of(paths, bond_length),
            comparison=records(comparison),
            model=model,
            caveat=comparison.attrs.get("caveat"),
            sections=sections,
            methods=[_METHODS[method] for method in methods],
            energies=energies,
            charges=charges,
            binding_figure=binding,
            gallery={"tile": TILE, "columns": COLUMNS, "most": MOST_TILES},
            has_points=bool(counterparts),
            has_published=any(row.get("published_energy") for s in sections for row in s["minima"]),
            left_out=sum(_left_out(r, paths[r.baryons]) for r in all_results),
            **parts,
        )

    most = min(_MOST_MINIMA, _MINIMA_IN_ALL // max(len(all_results), 1) + 1)
    wanted = {r.baryons: [*view_paths(r, counterparts.get(r.baryons), most)] for r in all_results}
    firsts = {baryons: paths[:1] for baryons, paths in wanted.items()}
    room = most_bytes - len(page(firsts).encode())
    # The B take turns, so that none fills the page before the others have their best.
    turns = itertools.zip_longest(*([(B, path) for path in some[1:]] for B, some in wanted.items()))
    for baryons, path in filter(None, itertools.chain.from_iterable(turns)):
        if (size := len(json.dumps(path))) <= room:
            firsts[baryons].append(path)
            room -= size
    return page(firsts)


def _left_out(results: FieldResults, paths: Sequence[Path3D]) -> int:
    """The number of minima and saddles that lie on none of these paths."""
    shown = {name for path in paths for name in path["points"]}
    return len({*results["minima"]["name"], *results["saddles"]["name"]} - shown)


def _section(results: FieldResults, methods: Sequence[str]) -> dict[str, Any]:
    attempts = results["attempts"]
    failed = ~attempts["status"].isin([CONVERGED, NO_BARRIER])
    return overview(results, methods, as_webp) | {
        "minima": records(results["minima"].sort_values("energy")),
        "saddles": records(results["saddles"].sort_values("energy")),
        "barriers": route_rows(results, "barriers"),
        "premise": _premise_rows(results),
        "nuclei": [
            row | {"label": spin_label(row["spin"], row["parity"])}
            for row in records(results["nuclei"])
        ],
        "vibrations": records(results["vibrations"]),
        "on_graph": not results["probabilities"].empty,
        "ceilings": results["ceilings"]["ceiling"].nunique(),
        "attempts": len(attempts.drop_duplicates(["kind", "start"])),
        "failed": len(attempts[failed].drop_duplicates(["kind", "start"])),
        "failures": records(attempts[failed]),
        "remarks": records(
            attempts[~failed & attempts["note"].notna() & (attempts["note"] != FELL_BACK.note)]
        ),
        "completeness": records(results["completeness"].tail(1)),
        "warnings": doubts_of_search(results),
    }


def charge_tables(all_results: Sequence[Results]) -> dict[str, list[Row]]:
    """The ground states, the mirror nuclei and the quadrupoles of excited states."""
    return {
        "grounds": _labelled(ground_states(all_results)),
        "mirrors": records(mirror_differences(all_results)),
        "quadrupoles": _labelled(excited_quadrupoles(all_results)),
    }


def _labelled(levels: pd.DataFrame) -> list[Row]:
    return [row | {"label": spin_label(row["spin"], row["parity"])} for row in records(levels)]


def _premise_rows(results: Results) -> list[dict[str, Any]]:
    """For each barrier, in MeV, what the graph leaves out on its route.

    `shift` is the zero-point sum of its highest saddle less that of its source. `widest` is the
    point on the route whose width is the largest share, `ratio`, of its half length.
    """
    if "zero_point" not in results or results["zero_point"].empty:
        return []
    points, units = results["zero_point"].set_index("name"), results.about("zero_point")
    sums, ratios = points["zero_point_sum_mev"], (points["width"] / points["half_length"]).dropna()
    rows = []
    for row in route_rows(results, "barriers") if "constants" in units else []:
        if row["highest"]:
            on_route = ratios[ratios.index.isin([row["source"], row["target"], *row["saddles"]])]
            numbers = {
                "barrier": row["barrier"] * units["constants"]["energy_unit_mev"],
                "shift": sums[row["highest"]] - sums[row["source"]],
                "widest": on_route.idxmax(),
                "ratio": on_route.max(),
            }
            rows.append(row | {key: None if pd.isna(x) else x for key, x in numbers.items()})
    return rows
