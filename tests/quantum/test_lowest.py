"""Lists of lowest levels, against solving far more sectors than any of them needs."""

from types import SimpleNamespace

import numpy as np
import pytest
from support import explored, minimum

from skyrmegraph.model.constants import Constants
from skyrmegraph.quantum.graph import Vertex
from skyrmegraph.quantum.lowest import Listing, RotorBound, body_ladder
from skyrmegraph.quantum.pieces import GraphBuilder, Pieces
from skyrmegraph.quantum.region import ceilings, network_under
from skyrmegraph.quantum.rigid import rigid_states
from skyrmegraph.quantum.spin import Sector, sectors
from skyrmegraph.settings.quantum import QuantumSettings
from skyrmegraph.stages.points.spectrum import SpectrumTables
from skyrmegraph.tables.storage import as_frame

HBAR = Constants().hbar


@pytest.mark.parametrize("vibrates", [False, True])
def test_no_rotor_lies_under_the_bound(rng, vibrates):
    for _ in range(10):
        root, twist = rng.normal(size=(6, 7)), rng.normal(size=(6, 2, 2)) * vibrates
        body = Vertex(inverse_inertia=np.linalg.inv(root @ root.T))
        pair = SimpleNamespace(matrices=np.eye(2)[None], coriolis=twist - twist.swapaxes(1, 2))
        bound = RotorBound(0, np.linalg.inv(body.inverse_inertia)[None], 1, pair.coriolis)
        for sector in sectors(2, 2, 4):
            assert bound(sector) <= rigid_states(body, sector, 1, pair)[0].energy + 1e-9


def test_the_bound_is_the_level_of_a_spherical_top():
    bound = RotorBound(3, np.diag(np.repeat([2.0, 10.0], 3))[None], 1)
    assert bound(Sector(1, 4)) == pytest.approx(3 + 2 / 4 + 20 / 20)


@pytest.mark.parametrize("least_isospin", [0, 1])
def test_a_list_of_several_bodies_lacks_no_level(least_isospin):
    bodies = [GraphBuilder(Constants(), True).vertex(minimum(name)) for name in ("6a", "6b")]
    ladders = [body_ladder(6, body, HBAR) for body in bodies]
    Listing(12, least_isospin).complete(ladders)
    kept = [level for ladder in ladders for level in ladder.levels]
    wide = [sector for sector in sectors(6, 2, 9) if sector.isospin >= least_isospin]
    every = [level for body in bodies for s in wide for level in rigid_states(body, s, HBAR)]
    kept, every = (sorted(levels, key=lambda level: level.energy)[:12] for levels in (kept, every))
    assert [x.energy for x in kept] == pytest.approx([x.energy for x in every])


def test_a_network_gains_the_sectors_and_levels_that_its_lowest_need():
    settings = QuantumSettings(
        max_isospin=0.5, max_spin=0.5, levels=1, max_saddles=4, ceiling_steps=2, lowest=8
    )
    tables = SpectrumTables(explored(5), [0], Constants(), settings)
    tables.add_network()
    ours = as_frame("spectrum", tables.rows["spectrum"]).sort_values("energy")
    pieces = Pieces(explored(5), Constants(), with_parity=True)
    region = network_under(pieces, ceilings(explored(5), settings)[-1], settings.element_length)
    every = [x for sector in sectors(5, 1.5, 4.5, (1, -1)) for x in region.levels(sector, 8)]
    complete = ours.query("complete")["energy"]
    assert 8 <= len(complete) < len(ours)
    assert list(complete) == pytest.approx(sorted(x.energy for x in every)[: len(complete)], 1e-4)
    assert {row["spin"] for row in tables.rows["ceilings"]} == set(ours["spin"]) > {0.5}
