"""Discovery curves: how many points were known after each search."""

import numpy as np
from matplotlib.figure import Figure

from skyrmegraph.figures.style import BLUE, GREY, RED, Margins, notice, panels
from skyrmegraph.tables.results import Results

_SEARCHES = {"minima": "quenches", "saddles": "single-ended searches, after the bands"}


def draw_discovery(results: Results) -> Figure:
    """Draw the points known against the searches made. A flat curve suggests that all are known."""
    kinds = list(results["completeness"]["kind"].unique())
    if not kinds:
        return notice(f"B = {results.baryons}: the starts were not random")
    if len(results["minima"]) == 1:
        return notice(f"B = {results.baryons}: only one minimum is known")
    title = f"B = {results.baryons}: discovery curves"
    figure, grid = panels(len(kinds), title, columns=2, size=(4.8, 3.8), margins=Margins())
    for axes, kind in zip(grid, kinds, strict=True):
        estimates = results["completeness"][results["completeness"]["kind"] == kind]
        for row, colour in zip(estimates.to_dict("records")[::-1], (GREY, BLUE, RED), strict=True):
            finds = results[kind]
            firsts = np.sort(finds["first_search"][finds["energy"] <= row["ceiling"]].dropna())
            which = f"under {row['ceiling']:.2f}" if np.isfinite(row["ceiling"]) else "all"
            label = f"{which}: {row['known']} known, about {row['unseen']:.0f} unseen"
            axes.step(
                [0, *firsts, row["searches"]],
                [*range(len(firsts) + 1), len(firsts)],
                where="post",
                color=colour,
                label=label,
            )
        axes.set(
            xlabel=_SEARCHES[kind],
            ylabel=f"distinct {kind}",
            ylim=(0, 1.4 * max(1, len(results[kind]))),
        )
        axes.locator_params(integer=True, nbins=5)
        axes.legend(loc="upper left", fontsize=8)
    return figure
