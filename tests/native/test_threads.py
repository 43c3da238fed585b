"""Threads share work without changing a bit of the result."""

from threading import Barrier

import numpy as np
import pytest

from skyrmegraph.field import tolerances
from skyrmegraph.field.optimize.relax import quench
from skyrmegraph.field.space import Space
from skyrmegraph.field.theory import LIGHTLY_BOUND
from skyrmegraph.native.threads import in_parallel, using_threads


def test_relaxations_are_identical_on_any_number_of_threads_nested_or_not():
    x = np.array([[0.1, 0, 1.0, 1, 0, 0, 0], [0, 0.1, -1.0, 0, 0.8, 0.6, 0]])
    start, results = Space.of(LIGHTLY_BOUND, 0.5).start(x), set()

    def relaxed(_):
        outcome = quench(start, 2, tolerances.IN_A_BASIN)
        return outcome.value, outcome.field.coefficients.tobytes()

    for count in (1, 2, 3):
        with using_threads(count):
            results |= {relaxed(0), *in_parallel(relaxed, range(2))}
    assert len(results) == 1


def test_nested_results_keep_their_order():
    with using_threads(3):
        table = in_parallel(lambda i: in_parallel(lambda j: 7 * i + j, range(7)), range(30))
    assert table == np.arange(210).reshape(30, 7).tolist()


def test_the_threads_work_at_once():
    meeting = Barrier(3, timeout=30)
    with using_threads(3):
        assert sorted(in_parallel(lambda _: meeting.wait(), range(6))) == [0, 0, 1, 1, 2, 2]


@pytest.mark.parametrize("count", [1, 3])
def test_an_error_reaches_the_caller(count):
    with using_threads(count), pytest.raises(ZeroDivisionError):
        in_parallel(lambda i: 1 / (i - 5), range(9))
