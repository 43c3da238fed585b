import numpy as np
import pytest

from skyrmegraph.errors import UserError
from skyrmegraph.field.energy import degree_of, energy_of
from skyrmegraph.field.hedgehog import radial_profile
from skyrmegraph.field.space import Space
from skyrmegraph.field.starts.rational_maps import RationalMap, best_map, rational_start
from skyrmegraph.field.theory import STANDARD

# Houghton, Manton and Sutcliffe, hep-th/9705151, table 1.
ANGULAR_INTEGRALS = {1: 1.0, 2: 5.81, 3: 13.58, 4: 20.65, 5: 35.75, 6: 50.76, 7: 60.87, 8: 85.63}


@pytest.mark.parametrize(("degree", "published"), ANGULAR_INTEGRALS.items())
def test_random_maps_descend_to_the_published_ones(degree, published):
    found = best_map(degree, np.random.default_rng(degree), tries=4)
    assert found.angular_integral == pytest.approx(published, abs=0.006)


def test_the_torus_has_its_exact_angular_integral():
    assert RationalMap.of([0, 0, 1], [1]).angular_integral == pytest.approx(np.pi + 8 / 3)


def test_a_start_has_the_degree_and_energy_of_its_ansatz():
    uneven = RationalMap.of([0.2, 1.5j, 0, 1], [1, 0.1, 1.6j])
    field = rational_start(Space.of(STANDARD), uneven)
    assert degree_of(field) == pytest.approx(3, abs=0.01)
    ansatz = radial_profile(STANDARD, 3, uneven.angular_integral).energy
    assert energy_of(field) == pytest.approx(ansatz, rel=3e-3)


@pytest.mark.parametrize(
    ("numerator", "denominator", "complaint"),
    [([-1, 0, 1], [1, 1], "share a root"), ([2], [1], "constant"), ([0, 1], [0], "constant")],
)
def test_a_degenerate_map_is_refused(numerator, denominator, complaint):
    with pytest.raises(UserError, match=complaint):
        RationalMap.of(numerator, denominator)
