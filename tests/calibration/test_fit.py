from dataclasses import replace

import numpy as np
import pytest

from skyrmegraph import published
from skyrmegraph.calibration.fit import Relaxed, fit_steps, fit_uncertainty
from skyrmegraph.calibration.prior import plain_start
from skyrmegraph.calibration.targets import published_targets
from skyrmegraph.calibration.uncertainty import Uncertainty
from skyrmegraph.model.knots import Knots

TARGETS = published_targets()
SHIPPED = Uncertainty(published.knots(), published.covariance())


def test_the_refit_from_a_plain_start_ignores_check_rows_and_predicts_them():
    poisoned = [target if target.fitted else replace(target, energy=np.nan) for target in TARGETS]
    first, *_, last = fit_steps(plain_start(), poisoned)
    assert np.abs(first.differences()[0]).max() > 1
    errors = np.abs(Relaxed.under(last.knots, TARGETS).require_all().differences()[0])
    fitted = np.array([target.fitted for target in TARGETS])
    assert errors[fitted].max() < 1.5e-3
    assert errors[~fitted].max() < 2.5e-3


def test_the_shipped_covariance_is_what_calibration_gives():
    uncertainty, _ = fit_uncertainty(published.knots(), TARGETS)
    scale = np.sqrt(np.outer(*[np.diag(SHIPPED.covariance)] * 2))
    assert uncertainty.covariance / scale == pytest.approx(SHIPPED.covariance / scale, abs=1e-4)


def test_the_uncertainty_covers_the_check_rows():
    checks = Relaxed.under(SHIPPED.knots, [target for target in TARGETS if not target.fitted])
    spreads = np.hypot([SHIPPED.of_energy(x) for x in checks.geometries], checks.errors)
    assert np.mean((checks.differences()[0] / spreads) ** 2) <= 1


def test_the_uncertainty_equals_the_scatter_of_relaxed_energies(rng):
    """The draws are scaled down, to where the first order holds."""
    targets, small = [target for target in TARGETS if target.name in ("7a", "7a-7b")], 1e-3
    draws = rng.multivariate_normal(np.zeros(45), SHIPPED.covariance, 150).reshape(-1, 15, 3)
    knots = [Knots(SHIPPED.knots.radii, SHIPPED.knots.values + small * draw) for draw in draws]
    minima, saddles = (
        np.array([Relaxed.under(each, targets).differences()[0] for each in knots]).T / small
    )
    minimum, saddle = Relaxed.under(SHIPPED.knots, targets).geometries
    assert minima.std() == pytest.approx(SHIPPED.of_energy(minimum), rel=0.2)
    assert (saddles - minima).std() == pytest.approx(SHIPPED.of_energy(saddle, minimum), rel=0.2)
