"""The disconnectivity graph (Becker and Karplus, 1997): branches join at the minimax energy."""

from dataclasses import dataclass, field

import networkx as nx
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from skyrmegraph.figures.style import BLUE, INK, RED, Margins, label_point, notice, panels, short
from skyrmegraph.tables.results import Results

_MOST_MINIMA = 120


@dataclass(eq=False)
class Superbasin:
    """A minimum, or two superbasins and the energy at which they merge."""

    energy: float
    names: list[str]
    parts: list["Superbasin"] = field(default_factory=list)


def basins(minima: dict[str, float], saddles: list[tuple[float, str, str]]) -> list[Superbasin]:
    """One tree of superbasins for each connected piece. Routes may pass through unlisted minima."""
    pieces = nx.utils.UnionFind()
    trees = {name: Superbasin(energy, [name]) for name, energy in minima.items()}
    for energy, source, target in sorted(saddles):
        roots = dict.fromkeys([pieces[source], pieces[target]])
        pieces.union(source, target)
        parts = sorted(
            (trees.pop(root) for root in roots if root in trees), key=lambda part: -len(part.names)
        )
        if len(parts) == 2:
            # Adding the smaller part on alternate sides keeps the deepest funnel in the middle.
            parts = parts[:: 1 if len(parts[0].names) % 2 else -1]
            parts = [Superbasin(energy, parts[0].names + parts[1].names, parts)]
        if parts:
            trees[pieces[source]] = parts[0]
    return sorted(trees.values(), key=lambda tree: min(minima[name] for name in tree.names))


def draw_disconnectivity(results: Results) -> Figure:
    """Draw the tree of the lowest minima and the vertices. A piece's root ends in a dotted line."""
    if len(results["minima"]) == 1:
        return notice(f"B = {results.baryons}: only one minimum is known")
    minima, saddles = results["minima"], results["saddles"]
    shown = minima[(minima.index < _MOST_MINIMA) | minima["vertex"]]
    energies = dict(zip(shown["name"], shown["energy"], strict=True))
    trees = basins(
        energies, list(zip(saddles["energy"], saddles["source"], saddles["target"], strict=True))
    )
    x_of = {name: float(i) for i, name in enumerate(name for tree in trees for name in tree.names)}
    lines: list[list[tuple[float, float]]] = []

    def stem(basin: Superbasin) -> tuple[float, float]:
        """Draw a basin's branches, and return the point from which its own stem rises."""
        if not basin.parts:
            return x_of[basin.names[0]], basin.energy
        (left, left_foot), (right, right_foot) = map(stem, basin.parts)
        lines.append(
            [(left, left_foot), (left, basin.energy), (right, basin.energy), (right, right_foot)]
        )
        sizes = [len(part.names) for part in basin.parts]
        return (left * sizes[0] + right * sizes[1]) / sum(sizes), basin.energy

    roots = [stem(tree) for tree in trees]
    lowest, highest = min(energies.values()), max(energy for _, energy in roots)
    top = highest + max(0.06 * (highest - lowest), 0.02)
    count = (
        f"the lowest {len(shown)} of {len(minima)} minima"
        if len(shown) < len(minima)
        else "all minima found"
    )
    title = f"B = {results.baryons}: disconnectivity graph of {count}"
    if len(trees) > 1:
        title += f"\nin {len(trees)} pieces with no known route between them"
    figure, (axes,) = panels(
        1,
        title,
        size=(8.0, 5.0),
        margins=Margins(0.8, 0.15, 0.25),
    )
    axes.add_collection(LineCollection(lines, colors=INK, linewidths=0.7))
    axes.add_collection(
        LineCollection(
            [[root, (root[0], top)] for root in roots], colors=INK, linewidths=0.7, linestyles=":"
        )
    )
    colours = [RED if vertex else BLUE for vertex in shown["vertex"]]
    axes.scatter(
        [x_of[name] for name in energies],
        shown["energy"],
        s=8 + 14 * shown["vertex"],
        c=colours,
        zorder=3,
    )
    # With no routes the minima stand close together in a rising row, which is clear on its right.
    offset, alignment = ((6, -5), "left") if saddles.empty else ((0, -12), "center")
    for name in energies if len(shown) <= 12 else results.vertices["name"]:
        label_point(axes, short(name), (x_of[name], energies[name]), offset, ha=alignment)
    axes.set(xticks=[], ylabel="interaction energy", ylim=(lowest - 0.08 * (top - lowest), top))
    axes.margins(x=0.04)
    axes.spines["bottom"].set_visible(False)
    return figure
