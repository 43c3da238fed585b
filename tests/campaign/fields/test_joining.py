"""Two different minima of a user's own, joined and quantized through the rules."""

import numpy as np
import pytest
from scipy.special import factorial2
from support import explored, snakemake

from skyrmegraph import FieldModel, read_table

CONFIG = """
fields: {end_points: [first.parquet, second.parquet], ascents: 0, pairs: 1, images: 7,
         vibrations: 1, modes: 0, shards: 1}
quantum: {rigid_max_isospin: 1, ceiling_steps: 1}
models: {lightly_bound: {spacing: 0.45}}
"""


def test_two_lightly_bound_minima_are_joined_and_their_levels_have_errors(tmp_path):
    model, folder = FieldModel(spacing=0.45, threads=1), "results/fields/lightly_bound/B4"
    for name, minimum in zip(("first", "second"), explored(4).minima, strict=False):
        model.start(minimum.coordinates).save(tmp_path / f"{name}.parquet")
    (tmp_path / "config.yaml").write_text(CONFIG)
    printed = snakemake(tmp_path, "--cores=1", f"{folder}/spectrum.parquet")
    minima, barriers, levels, moments = (
        read_table(tmp_path / folder / f"{name}.parquet")
        for name in ("minima", "barriers", "spectrum", "moments")
    )
    assert list(map(list, minima["starts"])) == [["first.parquet"], ["second.parquet"]]
    assert minima["energy"][0] == pytest.approx(-1.688, abs=0.005)
    (barrier,) = barriers.itertuples()
    assert 0 < barrier.saddle_energy - minima["energy"][1] < 0.1
    assert not barrier.settled
    assert "the barriers from 4-1 to 4-2 may be too high; raise fields.ascents" in printed
    assert set(levels["method"]) == {"rigid", "graph", "network"}
    assert (levels["grid_error_mev"] >= 10.72 * minima["energy_error"].min() - 1e-9).all()
    assert moments["matter_radius_error_fm"].between(1e-5, 0.02).all()
    assert levels["search_error_mev"].isna().all(), "one saddle has nothing to be compared with"
    both = moments.merge(levels, on=["method", "minimum", "isospin", "spin", "parity", "level"])
    of_level = both["binding_error_mev"] - both["coulomb_error_mev"]
    assert list(of_level) == pytest.approx(list(both["grid_error_mev"]))
    check_the_charges_on_the_graph(lambda name: read_table(tmp_path / folder / f"{name}.parquet"))


def check_the_charges_on_the_graph(table, q=0.05, protons=2):
    """At small q the form factors must give what the multipoles along the descents give."""
    states = table("moments").merge(table("form_factors").query(f"q_per_fm == {q}"))
    assert set(states["method"]) == {"rigid", "graph", "network"}
    rigid, moving = (states.query(f"method {way} 'rigid' and isospin == 0") for way in ("==", "!="))
    radii = (6 * (1 - moving["form_factor"])) ** 0.5 / q
    assert list(radii) == pytest.approx(list(moving["charge_radius_fm"]), rel=0.005)
    state = ["method", "spin", "parity", "level"]
    points = table("charge_densities").query("method != 'rigid'")
    shells = 4 * np.pi * points["r_fm"] ** 2 * points["density_e_per_fm3"] * 0.1 / protons
    sums = points.assign(charge=shells, square=shells * points["r_fm"] ** 2)
    sums = moving.merge(sums.groupby(state, dropna=False)[["charge", "square"]].sum().reset_index())
    assert list(sums["charge"]) == pytest.approx([1] * len(moving), abs=0.002)
    assert list(sums["square"] ** 0.5) == pytest.approx(list(sums["charge_radius_fm"]), rel=0.005)
    least, most = rigid["coulomb_mev"].agg(["min", "max"])
    assert moving["coulomb_mev"].between(0.97 * least, most).all()
    decays = table("transitions").merge(table("transition_form_factors").query(f"q_per_fm == {q}"))
    decays = decays.query("strength > 0.01")
    rank, charge = decays["multipole"].str[1].astype(int), protons * decays["form_factor"]
    upwards = (charge * factorial2(2 * rank + 1) / q**rank) ** 2 / (4 * np.pi)
    downwards = upwards * (2 * decays["to_spin"] + 1) / (2 * decays["from_spin"] + 1)
    implied = downwards.where(rank > 0, (6 * charge / q**2) ** 2)
    assert set(rank[decays["method"] == "network"]) == {0, 2, 3}
    assert list(implied**0.5) == pytest.approx(list(decays["strength"] ** 0.5), rel=0.02)
