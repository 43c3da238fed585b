"""What becomes of a band that goes wrong in a way that nobody foresaw."""

import numpy as np
import pytest

from skyrmegraph.field.search.settings import FieldSettings
from skyrmegraph.field.space import Space
from skyrmegraph.field.theory import LIGHTLY_BOUND
from skyrmegraph.stages.fields.search import BandSearch

SPACE = Space.of(LIGHTLY_BOUND, 0.5)
SINGLE = np.array([[0.0, 0, 0, 1, 0, 0, 0]])


def run(folder, start):
    search = BandSearch("1-s1", SPACE, 1, FieldSettings(), lambda name: folder / name, print)
    return search.run(start, lambda *stream: np.random.default_rng(stream)).results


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
