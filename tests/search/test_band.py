import numpy as np
import pytest
from support import POTENTIAL, SURFACE, minimum

from skyrmegraph.model.energy import energy_and_gradient
from skyrmegraph.search.align import search_labellings
from skyrmegraph.search.band import (
    CONVERGED,
    DIVERGED,
    OUT_OF_STEPS,
    USUAL_FAILURES,
    relax_band,
    straight_band,
)
from skyrmegraph.search.band_force import TANGENTS
from skyrmegraph.search.surface import Surface
from skyrmegraph.settings.points import BandSettings, LabellingSettings

PUBLISHED_8A_8B = -4.600


def start(rng, images, surface=SURFACE):
    source, target = minimum("8a").coordinates, minimum("8b").coordinates
    nearest = search_labellings(surface, source, target, LabellingSettings(), rng)[0]
    return straight_band(source, nearest.coordinates, images, rng)


def textbook_residual(band, tangent, spring):
    """The largest force on a particle, from the formulas as the paper prints them."""
    worst = 0
    for i in range(1, len(band.images) - 1):
        x, (before, here, after) = band.images[i], band.energies[i - 1 : i + 2]
        behind, ahead = x - band.images[i - 1], band.images[i + 1] - x
        small, large = sorted([abs(after - here), abs(before - here)])
        if tangent == "central":
            tau = behind + ahead
        elif tangent == "bisector":
            tau = behind / np.linalg.norm(behind) + ahead / np.linalg.norm(ahead)
        elif before < here < after or before > here > after:
            tau = ahead.copy() if after > before else behind.copy()
        else:
            tau = (
                large * ahead + small * behind if after > before else small * ahead + large * behind
            )
        tau[:, 3:] -= x[:, 3:] * (tau[:, 3:] * x[:, 3:]).sum(axis=1, keepdims=True)
        tau /= np.linalg.norm(tau)
        gradient = energy_and_gradient(POTENTIAL, x)[1]
        along = np.vdot(gradient, tau) + spring * (np.linalg.norm(ahead) - np.linalg.norm(behind))
        worst = max(worst, np.linalg.norm(along * tau - gradient, axis=1).max())
    return worst


@pytest.mark.parametrize("tangent", TANGENTS)
@pytest.mark.parametrize("method", ["damped", "newton_rk4"])
def test_every_tangent_and_method_finds_the_published_saddle(rng, tangent, method):
    settings = BandSettings(method=method, tangent=tangent, images=15, tolerance=0.02)
    images = start(rng, settings.images)
    band = relax_band(SURFACE, images, settings)
    assert band.status == CONVERGED
    assert band.residual == pytest.approx(textbook_residual(band, tangent, settings.spring))
    assert np.array_equal(band.images[[0, -1]], images[[0, -1]])
    assert np.linalg.norm(band.images[..., 3:], axis=-1) == pytest.approx(1)
    assert [saddle.energy for saddle in band.saddles(POTENTIAL)] == pytest.approx(
        [PUBLISHED_8A_8B], abs=1e-3
    )


def test_the_papers_band_passes_over_the_saddle_that_the_cheap_one_refines_to(rng):
    paper = BandSettings(method="newton_rk4", images=500, spring=10, tolerance=2e-3, max_steps=5000)
    fine = relax_band(SURFACE, start(rng, 500), paper)
    (saddle,) = relax_band(SURFACE, start(rng, 21), BandSettings()).saddles(POTENTIAL)
    assert fine.status == CONVERGED
    assert fine.energies.max() == pytest.approx(saddle.energy, abs=1e-4)


def test_the_kinetic_metric_has_the_same_saddle(rng):
    kinetic = Surface(POTENTIAL, 217.2 / 93.09)
    (saddle,) = relax_band(kinetic, start(rng, 21, kinetic), BandSettings()).saddles(POTENTIAL)
    assert saddle.energy == pytest.approx(PUBLISHED_8A_8B, abs=1e-3)


@pytest.mark.parametrize("method", ["damped", "newton_rk4"])
def test_failure_shows_in_the_status(rng, method):
    settings, images = BandSettings(method=method), start(rng, 21)
    unfinished = relax_band(SURFACE, images, settings.overlaid({"max_steps": 2}))
    assert (unfinished.status, unfinished.steps) == (OUT_OF_STEPS, 2)
    assert unfinished.residual > settings.tolerance
    images[10, 0, :3] = images[10, 1, :3]
    assert relax_band(SURFACE, images, settings).status == DIVERGED


def test_nearly_all_long_bands_settle(rng):
    source, target = minimum("9a").coordinates, minimum("9c").coordinates
    labellings = search_labellings(SURFACE, source, target, LabellingSettings(), rng)
    straight = (straight_band(source, each.coordinates, 21, rng) for each in labellings)
    bands = [relax_band(SURFACE, images, BandSettings()) for images in straight]
    assert sum(band.status == CONVERGED for band in bands) >= (1 - USUAL_FAILURES) * len(bands)
    assert all(band.images[0] == pytest.approx(source, abs=1e-14) for band in bands)
