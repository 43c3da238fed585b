"""That the benchmarks measure like with like. No test looks at a time."""

import platform

import pytest
from support import POTENTIAL, SURFACE

from benchmarks import bands, kernel
from benchmarks.ase_band import relax_with_ase
from skyrmegraph.search.band import relax_band
from skyrmegraph.settings.points import BandSettings


def test_ase_reaches_our_saddle_with_our_energy():
    settings, images = BandSettings(images=9), bands.start(("8a", "8b"), 9)
    _, theirs = relax_with_ase(POTENTIAL.table, images, settings, "FIRE", patience=float("inf"))
    ours = relax_band(SURFACE, images, settings)
    assert theirs.energies.max() == pytest.approx(ours.energies.max(), abs=0.02)
    assert bands.top_saddle(theirs) == pytest.approx(bands.top_saddle(ours), abs=1e-7)


@pytest.mark.skipif(platform.machine() != "x86_64", reason="the instruction names are for x86-64")
def test_the_kernel_is_vectorized():
    counts = kernel.vector_instructions()
    assert counts["vector"] > 10 * counts["scalar"]
