"""The descents that become the edges of a quantum graph."""

import numpy as np
from support import POTENTIAL, ROOT, SURFACE

from skyrmegraph.model.constants import Constants
from skyrmegraph.model.energy import energy_of
from skyrmegraph.network.landscape import Landscape
from skyrmegraph.quantum.pieces import Pieces
from skyrmegraph.search.stationary import Point


def test_a_descent_that_stops_short_of_a_very_soft_minimum_still_makes_an_edge():
    x = np.loadtxt(ROOT / "tests/data/saddle_over_a_soft_minimum.txt")
    landscape = Landscape(SURFACE)
    saddle = landscape.saddles[landscape.add_saddle(Point(energy_of(POTENTIAL, x), x))]
    feet = [descent.foot for descent in Pieces(landscape, Constants(), True).descents(saddle)]
    assert set(feet) == {landscape.minima[end] for end in saddle.ends}
