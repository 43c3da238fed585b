"""The shipped values that ours are compared with, and how they are set beside ours."""

import pandas as pd
import pytest

from skyrmegraph import published
from skyrmegraph.field.hedgehog import hedgehog
from skyrmegraph.field.theory import MASSLESS
from skyrmegraph.stages.fields.comparison import field_comparison_rows
from skyrmegraph.stages.points.comparison import comparison_rows, lower_route_rows
from skyrmegraph.tables.storage import as_frame


class Tables(dict):
    """The results of one B, which hold only the rows that are given."""

    def __init__(self, baryons, **tables):
        super().__init__(tables)
        self.baryons, self.vertices = baryons, pd.DataFrame({"name": []})

    def __missing__(self, name):
        return as_frame(name, [])


def five_with_saddles(*saddles):
    """Results of B = 5, whose one published edge is at -1.874."""
    depths = {"5a": 0.4, "5b": 0.3, "5-3": 0.02, "5-4": 0.01}
    minima = [
        {"name": n, "energy": -2, "depth": d, "published": "-" not in n} for n, d in depths.items()
    ]
    saddles = [dict(zip(("name", "source", "target", "energy"), s, strict=True)) for s in saddles]
    results = Tables(5, minima=as_frame("minima", minima), saddles=as_frame("saddles", saddles))
    return next(row for row in comparison_rows(results) if row["quantity"] == "saddle")


def test_a_published_saddle_is_matched_by_its_ends_and_not_by_energy_alone():
    elsewhere = ("elsewhere", "5-3", "5-4", -1.874), ("dead end", "5a", "5-3", -1.874)
    assert five_with_saddles(*elsewhere)["computed"] is None
    way = ("top", "5a", "5-4", -1.8742), ("way on", "5b", "5-4", -1.89)
    row = five_with_saddles(*elsewhere, *way, ("higher", "5a", "5b", -1.8))
    assert (row["saddle"], row["route"], row["via"]) == ("top", "indirect", ["5-4"])
    assert "0.0100 deep" in row["note"]
    row = five_with_saddles(*way, ("direct", "5a", "5b", -1.8744))
    assert (row["saddle"], row["route"], row["via"]) == ("direct", "direct", [])


@pytest.mark.parametrize(
    ("top", "is_finding"),
    [(-4.131, False), (-4.576, False), (-4.59, True)],
    ids=["the paper's edge", "the way through 8b", "lower than both"],
)
def test_a_route_is_a_finding_only_if_the_papers_graph_has_none_as_low(top, is_finding):
    route = {"source": "8a", "target": "8c", "saddle_energy": top, "via": [], "saddles": []}
    found = list(lower_route_rows(Tables(8, barriers=as_frame("barriers", [route]))))
    assert len(found) == is_finding


def test_the_massless_model_is_compared_with_precise_energies_where_there_are_any():
    def values(baryons):
        cube = {"name": "1", "energy": -52.8, "energy_error": 0.02, "binding_fraction": 0.09}
        cube |= {"total_energy": 530.6, "total_energy_error": 0.1, "frequencies": []}
        results = Tables(baryons, minima=pd.DataFrame([cube]))
        results["work/multiplets"] = pd.DataFrame({"minimum": pd.Series(dtype=str)})
        rows = field_comparison_rows(MASSLESS, baryons, results)
        return {row["quantity"]: row["published"] for row in rows}

    assert values(1)["total_energy"] == pytest.approx(hedgehog(MASSLESS).energy, abs=2e-3)
    assert values(4) == pytest.approx({"binding_fraction": 0.090522, "total_energy": 530.58}, 2e-5)
    assert values(5) == {"binding_fraction": 0.0935}


def test_the_magnetic_moments_of_mirror_nuclei_have_consistent_signs():
    """Their sum is J + 0.38 <sigma>, and |<sigma>| is about 1 at most."""
    nuclei = published.table("measured_nuclei").dropna(subset="magnetic_moment_nm")
    spins = published.table("measured_levels").groupby("B")["spin"].first()
    pairs = nuclei[nuclei["B"] % 2 == 1].groupby("B")["magnetic_moment_nm"]
    sums = pairs.sum()[pairs.count() == 2]
    assert len(sums) >= 3
    assert ((sums - spins[sums.index]).abs() < 0.38).all()
