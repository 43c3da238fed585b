"""Every published value beside ours, and the routes that are lower than the paper's."""

import math
from collections.abc import Iterator
from typing import Any

import networkx as nx
import pandas as pd

from skyrmegraph import published
from skyrmegraph.tables.results import Results
from skyrmegraph.tables.storage import Row, records

AGREES_WITHIN = 6e-4
"""Published saddles have three decimals, and were taken from bands of finitely many images."""

PUBLISHED_SADDLE_FRACTION = 0.485

_SHALLOW = 0.03
"""A band can cross a minimum that is less deep than this, a tenth of a bond, and show no dip."""

_NOTES = {
    "10a-10g": "from the paper's graph; its table has -5.358",
    "10b-10d": "from the paper's graph; its table repeats the value of 10c-10d",
}
_B7_LEVELS_NOTE = "the paper's first two levels lie under the isospin bound of its own Hamiltonian"
OWN_POTENTIAL = "The potential is the user's own, so it need not give the published values."


def comparison_rows(results: Results) -> Iterator[Row]:
    """A row for each published value of one B. `computed` is null where we have no counterpart."""
    for row in (
        *_minima(results),
        *_saddles(results),
        *_rigid(results),
        *_graph_levels(results),
    ):
        computed = None if pd.isna(row.get("computed")) else float(row["computed"])
        yield row | {
            "B": results.baryons,
            "computed": computed,
            "difference": None if computed is None else computed - row["published"],
        }


def _published(name: str, results: Results) -> list[Any]:
    table = published.table(name)
    baryons = table["B"] if "B" in table else table["name"].str[:-1].astype(int)
    return list(table[baryons == results.baryons].itertuples())


def _first(table: pd.DataFrame) -> dict[Any, Any]:
    """The first row, if any, without its nulls."""
    return table.iloc[0].dropna().to_dict() if len(table) else {}


def _between(table: pd.DataFrame, edge: Any) -> pd.DataFrame:
    ends = [edge.source, edge.target]
    return table[
        table["source"].isin(ends)
        & table["target"].isin(ends)
        & (table["source"] != table["target"])
    ]


def _minimum(results: Results, name: str) -> dict[Any, Any]:
    return _first(results["minima"][results["minima"]["name"] == name])


def _minima(results: Results) -> Iterator[Row]:
    rows = _published("published_minima", results)
    for row in rows:
        ours = _minimum(results, row.name)
        lower = int((results["minima"]["energy"] < ours.get("energy", -math.inf)).sum())
        yield {
            "quantity": "minimum",
            "name": row.name,
            "published": row.energy,
            "computed": ours.get("energy"),
            "note": f"{lower} of our minima lie lower" if row is rows[0] and lower else None,
        }


def _saddles(results: Results) -> Iterator[Row]:
    for edge in _published("published_edges", results):
        name = f"{edge.source}-{edge.target}"
        row = {"quantity": "saddle", "name": name, "published": edge.saddle}
        yield row | {"note": _NOTES.get(name)} | _counterpart(results, edge)


def _counterpart(results: Results, edge: Any) -> Row:
    """Our saddle for a published edge: the nearest in energy, of those that can top its band.

    If no direct saddle agrees, the candidates also include those that lead from one of the two
    minima into a shallow one, from which lower saddles lead on to the other.
    """

    def miss(candidate: Row) -> float:
        return abs(candidate["computed"] - edge.saddle)

    candidates = [
        {"saddle": saddle["name"], "computed": saddle["energy"], "route": "direct", "via": []}
        for saddle in records(_between(results["saddles"], edge))
    ]
    if all(miss(candidate) > AGREES_WITHIN for candidate in candidates):
        candidates += _into_shallow_minima(results, edge.source, edge.target)
        candidates += _into_shallow_minima(results, edge.target, edge.source)
    return min(candidates, key=miss, default={})


def _into_shallow_minima(results: Results, start: str, goal: str) -> Iterator[Row]:
    """The saddles from `start` into a shallow, unlisted minimum that are the top of a route."""
    minima = results["minima"].set_index("name")
    saddles = results["saddles"].sort_values("energy", kind="stable")
    at_start = (saddles["source"] == start) | (saddles["target"] == start)
    others, joined = saddles[~at_start], 0
    links = list(zip(others["source"].tolist(), others["target"].tolist(), strict=True))
    lower: nx.Graph[str] = nx.Graph()  # the saddles under the present one, which only grow
    for saddle in records(saddles[at_start]):
        between = saddle["target"] if saddle["source"] == start else saddle["source"]
        if minima["published"][between] or not minima["depth"][between] < _SHALLOW:
            continue
        under = int((others["energy"] < saddle["energy"]).sum())
        lower.add_edges_from(links[joined:under])
        joined = under
        if between in lower and goal in nx.node_connected_component(lower, between):
            yield {
                "saddle": saddle["name"],
                "computed": saddle["energy"],
                "route": "indirect",
                "via": nx.shortest_path(lower, between, goal)[:-1],
                "note": f"it leads from {start} into {between}, which is "
                f"{minima['depth'][between]:.4f} deep",
            }


def lower_route_rows(results: Results) -> Iterator[Row]:
    """A row for each published edge whose minima we join by a route that the paper's graph lacks.

    Such a route is lower than the edge, and than any way round it through the paper's other edges.
    """
    edges = _published("published_edges", results)
    paper: nx.Graph[str] = nx.Graph()
    paper.add_weighted_edges_from((edge.source, edge.target, edge.saddle) for edge in edges)
    tree = nx.minimum_spanning_tree(paper)
    for edge in edges:
        way = nx.shortest_path(tree, edge.source, edge.target)
        implied = max(tree.edges[step]["weight"] for step in nx.utils.pairwise(way))
        ours = _first(_between(results["barriers"], edge))
        if ours.get("saddle_energy", math.inf) < implied - AGREES_WITHIN:
            route = {
                key: ours[key] for key in ("source", "target", "saddle_energy", "via", "saddles")
            }
            yield route | {"B": results.baryons, "published": edge.saddle, "implied": implied}


def _levels(results: Results, method: str, row: Any) -> pd.DataFrame:
    levels = results["spectrum"]
    return levels[
        (levels["method"] == method)
        & (levels["isospin"] == row.isospin)
        & (levels["spin"] == row.spin)
    ]


def _sector_name(prefix: str, row: Any) -> str:
    return f"{prefix} I={row.isospin:g} J={row.spin:g}"


def _rigid(results: Results) -> Iterator[Row]:
    for row in _published("published_rigid_body", results):
        levels = _levels(results, "rigid", row)
        energy = _first(levels[levels["minimum"] == row.name]).get("energy")
        order = _minimum(results, row.name).get("symmetry_order")
        yield {
            "quantity": "rigid_body",
            "name": _sector_name(row.name, row),
            "published": row.energy,
            "computed": energy,
        }
        yield {
            "quantity": "symmetry_order",
            "name": row.name,
            "published": row.symmetry_order,
            "computed": order,
        }


def _graph_levels(results: Results) -> Iterator[Row]:
    rows = _published("published_graph_levels", results)
    # The paper's values are for its own graph, the one edge from 7a to 7b.
    comparable = set(results.vertices["name"]) == {"7a", "7b"}
    for row in rows:
        yield {
            "quantity": "graph_level_mev",
            "name": _sector_name("7a-7b", row),
            "published": row.energy_mev,
            "computed": _first(_levels(results, "graph", row)).get("energy_mev")
            if comparable
            else None,
            "note": _B7_LEVELS_NOTE,
        }
        for name, count in (("7a", row.states_at_7a), ("7b", row.states_at_7b)):
            ours = int((_levels(results, "rigid", row)["minimum"] == name).sum()) or None
            yield {
                "quantity": "allowed_states",
                "name": _sector_name(name, row),
                "published": count,
                "computed": ours,
            }
    if rows:
        ours = _first(results["densities"]).get("saddle_fraction") if comparable else None
        yield {
            "quantity": "saddle_fraction",
            "name": "7a-7b",
            "published": PUBLISHED_SADDLE_FRACTION,
            "computed": ours,
        }
