"""What becomes of a band that rests on a ridge, or goes wrong in a way that nobody foresaw."""

import numpy as np
import pytest
from support import minimum

from skyrmegraph import Model
from skyrmegraph.field.explore.bands import examine
from skyrmegraph.field.paths.neb import Band
from skyrmegraph.field.space import Space
from skyrmegraph.field.starts.placing import path_start
from skyrmegraph.field.theory import LIGHTLY_BOUND
from skyrmegraph.model.streams import random_stream
from skyrmegraph.settings.fields import PathSettings
from skyrmegraph.stages.fields.band_search import BandSearch

SPACE = Space.of(LIGHTLY_BOUND, 0.5)
SINGLE = np.array([[0.0, 0, 0, 1, 0, 0, 0]])


def run(folder, start):
    search = BandSearch("1-s1", SPACE, 1, PathSettings(), lambda name: folder / name, print)
    return search.run(start, lambda *stream: np.random.default_rng(stream), lambda _: None).results


def unlike_grids():
    return [Space.of(LIGHTLY_BOUND, spacing).start(SINGLE) for spacing in (0.5, 0.3, 0.5)]


@pytest.mark.parametrize("start", [unlike_grids, lambda: np.linalg.inv(np.zeros((2, 2)))])
def test_an_unexpected_error_is_the_result_of_that_band(start, tmp_path, caplog):
    (remark,) = run(tmp_path, start)
    assert remark.status == "error"
    assert "Traceback" in caplog.text


def test_a_full_memory_is_not_taken_for_a_result(tmp_path):
    with pytest.raises(MemoryError):
        run(tmp_path, lambda: np.empty(1 << 50))


class Slid(BaseException):
    """Ends the search, which would go on for minutes."""


def test_a_band_slides_off_the_ridge_where_the_particles_have_a_saddle():
    space, tops = Space.of(LIGHTLY_BOUND, 0.45), {}
    path = Model(labellings={"keep": 20}).connect(minimum("7a"), minimum("7b")).images

    def watch(band):
        tops[band.slides] = space.interaction(band.energies.max(), 7) + 3.617  # above 7a
        if tops[band.slides] < 0.47:
            raise Slid

    start = Band.through(path_start(space, path, 9))
    with pytest.raises(Slid):
        next(examine(space, lambda: start, 7, PathSettings(images=9), random_stream, watch))
    assert tops[0] == pytest.approx(0.50, abs=0.03), "it first looks relaxed on the shoulder"
    assert len(tops) > 1
