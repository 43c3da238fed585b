"""The graph of one B, with its barriers."""

import itertools
import math

import networkx as nx
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from skyrmegraph.figures.style import BLUE, GREY, INK, PALE, RED, notice, panels, short
from skyrmegraph.model.arrays import Floats
from skyrmegraph.tables.results import Results

Positions = dict[str, Floats]


def layout(nodes: list[str], links: list[tuple[str, str]]) -> Positions:
    """The nodes' positions: each connected piece is laid out alone, then packed in rows."""
    graph: nx.Graph[str] = nx.empty_graph(nodes)
    graph.add_edges_from(link for link in links if link[0] != link[1])
    pieces = [[node for node in nodes if node in piece] for piece in nx.connected_components(graph)]
    pieces.sort(key=len, reverse=True)
    shapes = [_piece_layout(graph, piece) for piece in pieces]
    width = max(float(np.ptp(shapes[0][:, 0])), 0.6 * math.sqrt(len(nodes)))
    gap, corner, tallest = 0.5 if len(nodes) < 20 else 0.06 * width, np.zeros(2), 0.0
    positions: Positions = {}
    for piece, shape in zip(pieces, shapes, strict=True):
        size = np.ptp(shape, axis=0)
        if corner[0] and corner[0] + size[0] > width:
            corner, tallest = np.array([0.0, corner[1] + tallest + gap]), 0.0
        positions |= zip(piece, (shape - shape.min(axis=0) + corner) * [1, -1], strict=True)
        corner, tallest = corner + np.array([size[0] + gap, 0]), max(tallest, size[1])
    return positions


def _piece_layout(graph: "nx.Graph[str]", piece: list[str]) -> Floats:
    if len(piece) == 1:
        return np.zeros((1, 2))
    ordered: nx.Graph[str] = nx.empty_graph(piece)
    ordered.add_edges_from(graph.edges(piece))
    found = nx.kamada_kawai_layout(ordered)
    points = np.array([found[node] for node in piece])
    points = (points - points.mean(axis=0)) @ np.linalg.svd(points - points.mean(axis=0))[2].T
    step = np.median([np.linalg.norm(found[a] - found[b]) for a, b in ordered.edges])
    return points / step * [-1 if points[0, 0] > 0 else 1, 1]


def frame(axes: Axes, positions: Positions, margin: float) -> None:
    """Show all positions, with no axes."""
    points = np.array(list(positions.values()))
    low, high = points.min(axis=0) - margin, points.max(axis=0) + margin
    axes.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]))
    axes.set_axis_off()


def draw_graph(results: Results) -> Figure:
    """Draw the vertices, and the edges labelled with the barrier from their lower end."""
    vertices, edges = results.vertices, results["edges"]
    if len(vertices) == 1:
        return notice(f"B = {results.baryons}: there is one vertex, and so no graph")
    links = list(zip(edges["source"], edges["target"], strict=True))
    positions = layout(list(vertices["name"]), links)
    if len(links) > len(positions) + 1:
        positions = _circle(list(positions), links)
    flat = np.ptp([y for _, y in positions.values()]) < 0.3
    size = (6.4, 1.9) if flat else (8.4, 7.0) if len(links) > 6 else (6.4, 4.4)
    figure, (axes,) = panels(
        1, f"B = {results.baryons}: the graph, with barriers from the lower vertex", size=size
    )
    taken = list(positions.values())
    for (source, target), barrier, via in zip(links, edges["barrier"], edges["via"], strict=True):
        ends = np.array([positions[source], positions[target]])
        axes.plot(
            *ends.T, color=GREY if len(via) else BLUE, linestyle="--" if len(via) else "-", zorder=1
        )
        spots = ends[0] + np.outer([0.5, 0.4, 0.6, 0.3, 0.7], ends[1] - ends[0])
        taken.append(
            max(spots, key=lambda spot: min(0.25, np.linalg.norm(spot - taken, axis=1).min()))
        )
        between = ", ".join(map(short, via)) if len(via) < 3 else f"{len(via)} minima"
        through = f"\nvia {between}" if len(via) else ""
        box = {"facecolor": "white", "edgecolor": "none", "pad": 1.5}
        axes.text(
            taken[-1][0],
            taken[-1][1],
            f"{barrier:.3f}{through}",
            ha="center",
            va="center",
            color=RED,
            bbox=box,
        )
    for name, energy, group in vertices.reindex(columns=["name", "energy", "point_group"]).values:
        box = {"boxstyle": "round,pad=0.45", "facecolor": PALE, "edgecolor": BLUE}
        axes.text(
            positions[name][0],
            positions[name][1],
            f"{short(name)}\n{energy:.3f}" + ("" if pd.isna(group) else f", {group}"),
            ha="center",
            va="center",
            color=INK,
            bbox=box,
        )
    frame(axes, positions, 0.25)
    return figure


def _circle(names: list[str], links: list[tuple[str, str]]) -> Positions:
    """Positions on a circle, where no edge crosses a vertex. Swaps then shorten the edges."""
    angles = np.pi - 2 * np.pi * np.arange(len(names)) / len(names)
    positions = dict(zip(names, np.column_stack([np.cos(angles), np.sin(angles)]), strict=True))

    def length(trial: Positions) -> float:
        return sum(math.dist(trial[a], trial[b]) for a, b in links)

    for a, b in list(itertools.combinations(names, 2))[:300] * 3:
        positions = min(positions, positions | {a: positions[b], b: positions[a]}, key=length)
    return positions
