"""The probability density along each edge, against the paper's volume coordinate S."""

from matplotlib.figure import Figure

from skyrmegraph.figures.style import (
    GREY,
    Margins,
    label_all,
    most_panels,
    notice,
    panels,
    short,
    spin_label,
)
from skyrmegraph.tables.results import Results

_MOST_PANELS = 24


def draw_densities(results: Results) -> Figure:
    """|psi(S)|^2 of the graph's lowest level for each spin, at the lowest isospin."""
    densities = results["densities"].query("isospin == isospin.min()")
    if densities.empty:
        return notice(f"B = {results.baryons}: the graph has no edge")
    all_edges = list(densities.groupby("saddle", sort=False))
    edges = all_edges[: most_panels(_MOST_PANELS)]
    isospin = spin_label(densities["isospin"].iloc[0])
    title = f"B = {results.baryons}, I = {isospin}: |ψ(S)|² of the graph's lowest states"
    if len(edges) < len(all_edges):
        title += f" (the first {len(edges)} edges)"
    figure, grid = panels(
        len(edges),
        title,
        columns=3 if len(edges) < 10 else 4,
        size=(3.6, 4.0 if len(edges) == 1 else 2.6),
        margins=Margins(0.5, 0.45, 0.1, (0.25, 1.05, 0.22)),
    )
    for axes, (name, rows) in zip(grid, edges, strict=True):
        for _, row in rows.iterrows():
            axes.plot(
                row["volume_fraction"], row["density"], label=f"J = {spin_label(row['spin'])}"
            )
        saddle = row["saddle_fraction"]
        axes.axvline(saddle, color=GREY, linestyle=":")
        axes.set_xticks(
            [0, saddle, 1],
            [
                f"0\n{short(row['source'])}",
                f"{saddle:.3f}\n{short(str(name))}",
                f"1\n{short(row['target'])}",
            ],
        )
        axes.set(xlim=(0, 1))
        axes.locator_params("y", nbins=4)
    label_all(figure, "volume fraction S", "probability per unit S")
    figure.legend(*grid[0].get_legend_handles_labels(), loc="center right")
    return figure
