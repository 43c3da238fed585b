"""Whether the network's search errors cover the differences between seeds, for the point model.

Each seed makes its own search for minima and saddles, without bands. The estimator was chosen on
the seeds 100 to 105, so a fair check uses others.
"""

import argparse
from collections import deque
from collections.abc import Iterable

import numpy as np
import pandas as pd

from benchmarks.common import surface
from skyrmegraph.model.constants import Constants
from skyrmegraph.network.explore import Effort, find_minima, find_saddles
from skyrmegraph.network.landscape import Landscape
from skyrmegraph.quantum.search_errors import Evidence
from skyrmegraph.settings.points import VertexSettings
from skyrmegraph.settings.quantum import QuantumSettings
from skyrmegraph.stages.points.spectrum import SpectrumTables
from skyrmegraph.tables.storage import as_frame

# The sectors of the least isospin with J up to 2, which are the cheapest and the lowest.
_SETTINGS = QuantumSettings(max_isospin=0.5, max_spin=2, lowest=1, ceiling_steps=1)
# In MeV. Two runs trace the same paths with other steps, which can move a level by so much.
_SAME = 1e-3
_LEVEL = ["isospin", "spin", "parity", "level"]


def network_levels(baryons: int, searches: int, seed: int) -> pd.DataFrame:
    """The levels of the network that so many searches for saddles find."""
    landscape, rng = Landscape(surface()), np.random.default_rng([seed, baryons, searches])
    deque(find_minima(landscape, baryons, Effort(60, 60, 60), rng), 0)
    deque(find_saddles(landscape, VertexSettings(choose="lowest"), searches, [], rng), 0)
    ranked = landscape.sorted_by_energy()
    tables = SpectrumTables(ranked, [0], Constants(), _SETTINGS)
    tables.add_network(evidence=[Evidence(saddle.hits) for saddle in ranked.saddles])
    return as_frame("spectrum", tables.rows["spectrum"]).set_index(_LEVEL)


def coverage(baryons: int, searches: int, seeds: Iterable[int]) -> dict[str, float]:
    """How the errors compare with the differences, over all pairs of seeds and all their levels.

    A share is that of the differences which exceed the two errors, added in quadrature. The error
    and the standard deviations are in MeV, and are medians over the levels.
    """
    runs = pd.concat({s: network_levels(baryons, searches, s) for s in seeds}, names=["seed"])
    energies = runs["energy_mev"].unstack(_LEVEL).dropna(axis="columns")
    errors = runs["search_error_mev"].unstack(_LEVEL)[energies.columns].fillna(0).to_numpy(float)
    levels = energies.to_numpy(float)
    excitations = levels - levels.min(axis=1, keepdims=True)
    one, other = np.triu_indices(len(levels), 1)
    of_energies, of_excitations = (
        np.abs(values[one] - values[other]) / (np.hypot(errors[one], errors[other]) + _SAME)
        for values in (levels, excitations)
    )
    return {
        "error": float(np.median(errors)),
        "deviation of energies": float(np.median(levels.std(axis=0, ddof=1))),
        "deviation of excitations": float(np.median(excitations.std(axis=0, ddof=1))),
        "share of energies": float(np.mean(of_energies > 1)),
        "share of excitations": float(np.mean(of_excitations > 1)),
        "share beyond twice": float(np.mean(np.maximum(of_energies, of_excitations) > 2)),
    }


def main() -> None:
    """Print the coverage for each B and each length of search."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--baryons", type=int, nargs="+", default=[4, 5, 6, 7])
    parser.add_argument("--searches", type=int, nargs="+", default=[500, 5000])
    parser.add_argument("--seeds", type=int, default=6, help="how many, counted from 0")
    options = parser.parse_args()
    for searches in options.searches:
        for baryons in options.baryons:
            found = coverage(baryons, searches, range(options.seeds))
            figures = ", ".join(f"{name} {value:.3f}" for name, value in found.items())
            print(f"B = {baryons}, {searches} searches: {figures}", flush=True)


if __name__ == "__main__":
    main()
