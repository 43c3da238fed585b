import tracemalloc

import pytest
from support import explored, minimum

from skyrmegraph import Model, UserError
from skyrmegraph.model.constants import Constants
from skyrmegraph.quantum.cost import require_affordable, sector_cost
from skyrmegraph.quantum.pieces import Pieces
from skyrmegraph.quantum.region import Region
from skyrmegraph.quantum.spin import Sector
from skyrmegraph.settings.quantum import QuantumSettings


@pytest.mark.parametrize(
    ("changes", "named"),
    [
        ({"max_spin": 12, "max_isospin": 12}, r"quantum.max_isospin from 12.*quantum.max_spin"),
        ({"rigid_max_spin": 1e300}, "lower quantum.rigid_max_spin"),
        ({"element_length": 0.01}, "raise quantum.element_length"),
    ],
)
def test_settings_that_do_not_fit_are_refused_by_name(changes, named):
    with pytest.raises(UserError, match=named):
        require_affordable(6, QuantumSettings.model_construct(**changes), memory=4e9)


def test_time_is_a_limit_too():
    with pytest.raises(UserError, match=r"hours.*quantum\.max_spin"):
        require_affordable(6, QuantumSettings.model_construct(max_spin=400), memory=float("inf"))


def test_reasonable_settings_pass():
    for baryons in (2, 7, 10, 128):
        require_affordable(baryons, QuantumSettings(), memory=1e9)
    require_affordable(2, QuantumSettings(max_spin=12, max_isospin=12), memory=4e9)
    require_affordable(6, QuantumSettings(max_spin=12, max_isospin=12), False, memory=4e9)


def test_the_library_refuses_a_huge_spin_or_mesh():
    with pytest.raises(UserError, match=r"spin 100000 would need about .* GB"):
        Model().quantize(minimum("4a"), isospin=0, spin=100000)
    with pytest.raises(UserError, match=r"Raise quantum\.element_length"):
        Region(Pieces(explored(3), Constants(), True), [], [0], 1e-12).levels(
            Sector(0.5, 0.5, 1), 1
        )


def test_the_estimate_covers_the_memory_used():
    region, sector = (
        Region(Pieces(explored(5), Constants(), True), [], range(10), 2),
        Sector(1.5, 3.5, 1),
    )
    nodes = sum(map(len, region.levels(Sector(0.5, 0.5, 1), 1)[0].state.values))
    tracemalloc.start()
    region.levels(sector, 4)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert 1.2 * peak < sector_cost(sector.size, nodes, 4).memory < 4 * peak
