"""The errors of excitations, and how the level diagram draws them."""

import math

import pytest

from skyrmegraph.figures.levels import draw_levels
from skyrmegraph.tables.formats import SCHEMAS
from skyrmegraph.tables.level_errors import LevelErrors
from skyrmegraph.tables.results import Results
from skyrmegraph.tables.storage import write_table

# In MeV, at 10 to the unit: the grid lifts them by 0.5 and 0.7, with doubts of 0.03 and 0.04.
MINIMA = [
    {"name": "a", "energy": 0.05, "extrapolated_energy": 0.0, "extrapolation_error": 0.003},
    {"name": "b", "energy": 1.07, "extrapolated_energy": 1.0, "extrapolation_error": 0.004},
]


def stored(folder, levels, homes=()):
    label = {"isospin": 0.0, "spin": 0.0, "parity": 1}
    tables = {
        "minima": ("field_minima", [minimum | {"vertex": True} for minimum in MINIMA]),
        "spectrum": (
            "spectrum",
            [label | {"level": n, "energy": n, "energy_mev": n} | x for n, x in enumerate(levels)],
        ),
        "probabilities": (
            "probabilities",
            [
                label
                | {"method": "network", "kind": "minimum", "level": n, "name": name}
                | {"probability": 1.0}
                for n, name in enumerate(homes)
            ],
        ),
    }
    about = {"settings": {"B": 40}, "constants": {"energy_unit_mev": 10}, "landscape_hash": "0"}
    for name, (kind, rows) in tables.items():
        whole = [{key: row.get(key) for key in SCHEMAS[kind].names} for row in rows]
        write_table(folder / f"{name}.parquet", kind, whole, about)
    return Results(folder)


@pytest.mark.parametrize("method", ["rigid", "network"])
def test_the_grids_error_cancels_between_levels_as_far_as_they_share_it(tmp_path, method):
    homes, of_grid = "aab", [0.53 + 0.1, 0.53 + 0.25, 0.74 + 0.15]
    levels = [
        {"method": method, "minimum": home if method == "rigid" else None, "grid_error_mev": error}
        for home, error in zip(homes, of_grid, strict=True)
    ]
    results = stored(tmp_path, levels, homes)
    errors, (ground, near, far) = LevelErrors(results), results["spectrum"].iloc
    assert errors.of_energy(ground).total == pytest.approx(0.63)
    assert errors.of_excitation(near, ground).total == pytest.approx(0.25 - 0.1)
    of_barrier = 0.7 - 0.5 + math.hypot(0.03, 0.04)
    assert errors.of_excitation(far, ground).total == pytest.approx(of_barrier + 0.15 + 0.1)


def test_the_diagram_has_every_low_level_of_a_sector_with_its_error(tmp_path):
    levels = [
        {"method": "network", "mesh_error": mesh, "search_error_mev": search}
        for mesh, search in [(0, 0.2), (0.03, 0.4), (0, math.inf), (0, None)]
    ]
    figure = draw_levels(stored(tmp_path, levels))
    (axes,), (key,) = figure.axes, figure.legends
    bars = [list(line.get_ydata()) for line in axes.lines if len(set(line.get_xdata())) == 1]
    assert bars == [pytest.approx([0.7, 1.3]), pytest.approx([0.5, 1.5])]
    assert [line.get_ydata()[0] for line in axes.lines if line.get_linestyle() == ":"] == [2]
    assert len(axes.texts) == len(levels)
    assert axes.get_xticklabels()[0].get_text() == "network\nfrom 0.0 ± 0.2 MeV"
    assert [text.get_text() for text in key.texts] == ["mesh", "with the search", "may vanish"]
