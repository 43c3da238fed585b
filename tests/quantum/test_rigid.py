import numpy as np
import pytest
from support import minimum, random_configuration

from skyrmegraph import UserError, published
from skyrmegraph.model.constants import Constants
from skyrmegraph.model.operations import Operation
from skyrmegraph.model.quaternions import from_rotation_vector, multiply, random_quaternions
from skyrmegraph.model.structure import centred
from skyrmegraph.quantum.inertia import inertia_tensor, momentum, squared_speed
from skyrmegraph.quantum.pieces import GraphBuilder
from skyrmegraph.quantum.rigid import rigid_states
from skyrmegraph.quantum.spin import Sector, sectors

CONSTANTS = Constants()


def levels(name, isospin, spin):
    body = GraphBuilder(CONSTANTS, False).vertex(minimum(name))
    states = rigid_states(body, Sector(isospin, spin), CONSTANTS.hbar)
    return np.array([state.energy for state in states])


@pytest.mark.parametrize(
    "row", list(published.table("published_rigid_body").itertuples()), ids=lambda row: row.name
)
def test_published_levels_and_symmetry_orders(row):
    assert levels(row.name, row.isospin, row.spin)[0] == pytest.approx(row.energy, abs=4e-3)
    group = GraphBuilder(CONSTANTS, False).group(minimum(row.name).coordinates)
    assert len(group) == row.symmetry_order


def test_allowed_dimensions_of_b7():
    dimensions = [
        [len(levels(name, 0.5, spin)) for spin in (0.5, 1.5, 2.5, 3.5)] for name in ("7a", "7b")
    ]
    assert dimensions == [[2, 2, 4, 6], [2, 4, 6, 8]]


def test_a_forbidden_sector_is_empty():
    assert len(levels("2a", 0, 0)) == len(levels("4a", 0, 1)) == 0


def test_impossible_sectors_are_refused_with_the_reason():
    with pytest.raises(UserError, match=r"impossible for B = 7.*half-integer"):
        Sector(0.5, 1).require_possible(7)
    with pytest.raises(UserError, match="spin must be"):
        Sector(0, 0.3)
    assert [(sector.isospin, sector.spin) for sector in sectors(7, 1, 2)] == [
        (0.5, 0.5),
        (0.5, 1.5),
    ]


@pytest.mark.parametrize("sector", [Sector(0.5, 0), Sector(0.5, 1.5), Sector(1, 2)])
def test_rho_is_a_representation_with_generators_theta(rng, sector):
    g, h, other_g, other_h = random_quaternions(rng, 4)
    product = sector.rho(multiply(g, other_g), multiply(h, other_h))
    assert sector.rho(g, h) @ sector.rho(other_g, other_h) == pytest.approx(product)
    small = 1e-7 * rng.normal(size=6)
    near_one = sector.rho(*from_rotation_vector(small.reshape(2, 3)))
    assert near_one - np.eye(sector.size) == pytest.approx(
        np.tensordot(small, sector.theta, 1), abs=1e-12
    )


def test_a_velocity_along_the_group_has_momentum_lambda_omega(rng):
    x, omega = centred(random_configuration(rng, 5)), rng.normal(size=6)
    ahead, behind = (
        Operation(*from_rotation_vector(dt * omega.reshape(2, 3)), False, np.arange(5), np.ones(5))(
            x
        )
        for dt in (1e-6, -1e-6)
    )
    velocity, inertia = (ahead - behind) / 2e-6, inertia_tensor(x, CONSTANTS)
    assert momentum(x, velocity, CONSTANTS) == pytest.approx(inertia @ omega)
    assert squared_speed(velocity, CONSTANTS) == pytest.approx(omega @ inertia @ omega)


@pytest.mark.parametrize(("name", "spin", "parity"), [("4a", 0, 1), ("8a", 0, 1), ("6a", 3, -1)])
def test_the_parity_of_a_rigid_body(name, spin, parity):
    vertex = GraphBuilder(CONSTANTS, True).vertex(minimum(name))
    assert rigid_states(vertex, Sector(0, spin), CONSTANTS.hbar)[0].sector.parity == parity
    both = rigid_states(vertex, Sector(1, 3), CONSTANTS.hbar)
    assert [state.energy for state in both] == pytest.approx(levels(name, 1, 3))
