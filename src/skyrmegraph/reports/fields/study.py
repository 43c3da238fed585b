"""A study that varies a parameter, as an HTML page that needs no network."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict
from typing import Any

import pandas as pd

from skyrmegraph.field.field import Field
from skyrmegraph.figures.fields.against_parameter import branch_drawings
from skyrmegraph.model.constants import Constants
from skyrmegraph.reports.fields.description import describe_model
from skyrmegraph.reports.page import as_webp, render_page
from skyrmegraph.reports.provenance import Provenance
from skyrmegraph.tables.storage import records


def render_study_report(
    study: str,
    branches: pd.DataFrame,
    levels: pd.DataFrame,
    fields: Mapping[tuple[str, float], Field],
    model: Mapping[str, Any],
    constants: Constants | None,
    seed: int,
    searched: Sequence[float],
    publication: str,
) -> str:
    """The page's HTML. `searched` are the values at which a fresh search was made."""
    description = describe_model(model, asdict(constants) if constants else None)
    sections = [
        _section(int(baryons), branches[branches["B"] == baryons], levels, fields)
        for baryons in branches["B"].unique()
    ]
    return render_page(
        "study.html",
        Provenance(description, seed, [branches.attrs, levels.attrs]),
        study=study,
        parameter=next(iter(branches["parameter"]), "its parameter"),
        searched=[f"{value:g}" for value in searched],
        sections=sections,
        publication=publication,
    )


def _section(
    baryons: int,
    table: pd.DataFrame,
    levels: pd.DataFrame,
    fields: Mapping[tuple[str, float], Field],
) -> dict[str, Any]:
    drawings = branch_drawings(table, levels, fields)
    return {
        "B": baryons,
        "figures": {name: as_webp(draw()) for name, draw in drawings.items()},
        "events": records(table.dropna(subset="event").sort_values("value")),
        "points": records(table[table["listed"]]),
    }
