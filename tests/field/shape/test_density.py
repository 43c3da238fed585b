import numpy as np
import pytest

from skyrmegraph.field.hedgehog import hedgehog
from skyrmegraph.field.shape.density import baryon_density, centre_and_radius
from skyrmegraph.field.space import Space
from skyrmegraph.field.theory import LIGHTLY_BOUND, MASSLESS, STANDARD

PARTICLE = np.array([[0.3, -0.2, 0.1, 0.5, 0.5, -0.5, 0.5]])


@pytest.mark.parametrize(
    ("theory", "radius"), [(LIGHTLY_BOUND, 1.2462), (STANDARD, 0.7772), (MASSLESS, 1.058)]
)
def test_the_centre_and_radius_of_a_hedgehog(theory, radius):
    centre, found = centre_and_radius(Space.of(theory).start(PARTICLE))
    assert centre == pytest.approx(PARTICLE[0, :3], abs=1e-3)
    assert found == pytest.approx(radius, abs=3e-4)


def test_the_density_of_a_hedgehog_is_the_radial_formula():
    profile, r = hedgehog(STANDARD), np.linspace(0.2, 1.5, 9)
    slope = (profile(r + 0.01) - profile(r - 0.01)) / 0.02
    x, y, z = PARTICLE[0, :3, None]
    density = baryon_density(Space.of(STANDARD, 0.12).start(PARTICLE), [x + r, y, z]).ravel()
    exact = -slope * np.sin(profile(r)) ** 2 / (2 * np.pi**2 * r**2)
    assert density == pytest.approx(exact, abs=3e-3)
