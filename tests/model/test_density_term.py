"""The density term, against its formula and against finite differences."""

import numpy as np
import pytest
from scipy.spatial.distance import pdist, squareform
from support import POTENTIAL, random_configuration

from skyrmegraph import Model
from skyrmegraph.errors import UserError
from skyrmegraph.model.energy import (
    displaced,
    energy_and_gradient,
    energy_of,
    frame_components,
    hessian_of,
)
from skyrmegraph.model.potential import RADII, Potential
from skyrmegraph.tables.export import potential_csv


def density(r):
    return 0.2 * np.exp(-0.7 * (r - 4))


CROWDED = Potential(
    np.column_stack([POTENTIAL.channels, density(RADII)]),
    np.column_stack([POTENTIAL.slopes[:, :3], -0.7 * density(RADII)]),
)


@pytest.mark.parametrize("baryons", [2, 3, 5, 10, 17, 40, 128])
def test_it_adds_the_square_of_each_particles_density_less_its_own_pairs(rng, baryons):
    x = random_configuration(rng, baryons)
    d = squareform(density(np.minimum(pdist(x[:, :3]), RADII[-1])))
    added = energy_of(CROWDED, x) - energy_of(POTENTIAL, x)
    assert added == pytest.approx((d.sum(axis=1) ** 2).sum() - (d**2).sum(), abs=1e-9)


@pytest.mark.parametrize("baryons", [4, 18])
def test_its_gradient_and_hessian_match_finite_differences(rng, baryons):
    x, h = random_configuration(rng, baryons), 1e-4
    gradient, hessian = energy_and_gradient(CROWDED, x)[1], hessian_of(CROWDED, x)
    assert hessian == pytest.approx(hessian.T)
    for way in rng.normal(size=(10, 6 * baryons)) / baryons**0.5:
        before, here, after = (energy_of(CROWDED, displaced(x, k * h * way)) for k in (-1, 0, 1))
        assert frame_components(x, gradient) @ way == pytest.approx(
            (after - before) / (2 * h), 1e-5
        )
        assert way @ hessian @ way == pytest.approx((after + before - 2 * here) / h**2, 1e-4)


@pytest.mark.parametrize("harmonics", [False, True])
def test_an_exported_table_brings_it_back(tmp_path, rng, harmonics):
    (path := tmp_path / "mine.csv").write_text(potential_csv(CROWDED, harmonics))
    x = random_configuration(rng, 6)
    assert Model(potential=str(path)).energy(x) == pytest.approx(energy_of(CROWDED, x), abs=1e-6)
    assert "density" not in potential_csv(POTENTIAL, harmonics)


FUNCTION = """
import numpy as np
def potential(r):
    e = np.exp(-1.3 * (r - 3.4))
    return {}
"""


@pytest.mark.parametrize(
    "result",
    ["e, e, e * e - 2 * e, {}", "dict(same=e, parallel=e, attractive=e*e-2*e, density={})"],
)
def test_a_users_function_may_have_it_if_it_is_nowhere_negative(tmp_path, rng, result):
    def model(term):
        (path := tmp_path / "mine.py").write_text(FUNCTION.format(result.format(term)))
        return Model(potential=str(path))

    x = random_configuration(rng, 3)
    a, b, c = 0.3 * np.exp(-1.3 * (pdist(x[:, :3]) - 3.4))
    added = model("0.3 * e").energy(x) - model("0").energy(x)
    assert added == pytest.approx(2 * (a * b + b * c + c * a), abs=1e-8)
    with pytest.raises(UserError, match="the density is negative at r = "):
        model("-e")
