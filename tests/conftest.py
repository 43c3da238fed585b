import os

import numpy as np
import pytest

os.environ.setdefault("OMP_NUM_THREADS", "1")


# Each process of pytest-xdist would make these for itself.
SHARED_FIXTURES = "small_campaign", "tiny_campaign"


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Give one process all the tests of a shared fixture, and one all the others of a file."""
    for item in items:
        shared = (name for name in SHARED_FIXTURES if name in item.fixturenames)
        item.add_marker(pytest.mark.xdist_group(next(shared, item.module.__name__)))


@pytest.fixture
def rng():
    return np.random.default_rng(2023)
