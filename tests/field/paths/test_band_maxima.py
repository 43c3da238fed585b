"""What becomes of a band's maximum when the band tears, with stand-ins for the long searches."""

from types import SimpleNamespace

import numpy as np
import pytest

from skyrmegraph.field.failure import LOST_DEGREE, FieldFailure
from skyrmegraph.field.grid import Axis, Grid
from skyrmegraph.field.paths import band_maxima
from skyrmegraph.field.paths.eigenvector_following import Strayed
from skyrmegraph.field.paths.neb import Band
from skyrmegraph.field.starts.particles import from_particles
from skyrmegraph.field.theory import LIGHTLY_BOUND
from skyrmegraph.settings.fields import PathSettings

SADDLE = SimpleNamespace(field=None)


def tops(monkeypatch, tears_after_slides):
    field = from_particles(LIGHTLY_BOUND, Grid((Axis(8, 0.7),) * 3), np.eye(1, 7, 3))
    band = Band([field] * 3, np.array([0, 1e9, 0]), sweeps=1, spacing=1.0)

    def relaxing(_, band, *__):
        if band.slides == tears_after_slides:
            raise FieldFailure(LOST_DEGREE, "torn")
        yield band

    def refine_saddle(*arguments):
        if leash := arguments[5]:
            raise Strayed(field)
        assert leash is None
        return SADDLE

    monkeypatch.setattr(band_maxima, "relaxing", relaxing)
    monkeypatch.setattr(band_maxima, "refine_saddle", refine_saddle)
    return band_maxima.saddles_along(None, band, 1, PathSettings(), np.random.default_rng)[1]


def test_a_search_goes_on_alone_if_its_band_tears_behind_it(monkeypatch):
    assert tops(monkeypatch, 1) == [SADDLE]


def test_a_band_that_tears_by_itself_fails(monkeypatch):
    with pytest.raises(FieldFailure, match="torn"):
        tops(monkeypatch, 0)
