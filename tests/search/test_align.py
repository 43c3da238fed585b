import itertools

import numpy as np
import pytest
from scipy.optimize import minimize
from support import POTENTIAL, SURFACE, explored, minimum, random_configuration

from benchmarks.reference import exhaustive_distance
from skyrmegraph.model.operations import Operation
from skyrmegraph.model.quaternions import normalised
from skyrmegraph.model.structure import centred
from skyrmegraph.model.symmetry import operations_between
from skyrmegraph.search.align import search_labellings, superposed
from skyrmegraph.search.surface import Surface
from skyrmegraph.settings.points import LabellingSettings


@pytest.mark.parametrize("weight", [1.0, 2.33])
def test_the_best_turn_is_the_global_optimum(rng, weight):
    metric = Surface(POTENTIAL, weight).ambient_metric(4)
    for _ in range(6):
        fixed, moving = (
            centred(random_configuration(rng, 4)[rng.permutation(4)]) for _ in range(2)
        )

        def distance(turn, fixed=fixed, moving=moving):
            moved = Operation(*normalised(turn.reshape(2, 4)), False, np.arange(4), np.ones(4))(
                moving
            )
            return np.sqrt((moved - fixed).ravel() ** 2 @ metric)

        best = min(minimize(distance, rng.normal(size=8)).fun for _ in range(8))
        assert superposed(fixed, moving, weight)[0] == pytest.approx(best, abs=1e-6)


@pytest.mark.parametrize("baryons", [2, 3, 4, 5])
def test_the_search_equals_brute_force(rng, baryons):
    structures = [point.coordinates for point in explored(baryons).minima]
    structures += [random_configuration(rng, baryons) for _ in range(2)]
    for fixed, moving in itertools.combinations(structures, 2):
        nearest = search_labellings(SURFACE, fixed, moving, LabellingSettings(), rng)[0]
        assert nearest.distance == pytest.approx(
            exhaustive_distance(SURFACE, fixed, moving), abs=1e-7
        )


def test_many_distinct_labellings_of_the_same_structure_are_kept(rng):
    fixed, moving = minimum("8a").coordinates, minimum("8c").coordinates
    found = search_labellings(SURFACE, fixed, moving, LabellingSettings(keep=40), rng)
    assert len(found) == 40
    assert (np.diff([labelling.distance for labelling in found]) > 0).all()
    for labelling in found:
        assert operations_between(labelling.coordinates, moving)
        assert np.linalg.norm(labelling.coordinates - fixed) == pytest.approx(labelling.distance)


def test_a_large_scrambled_copy_is_recognised(rng):
    x = minimum("23a").coordinates
    scrambled = Operation.random(rng, 23, mirror=True)(x)
    assert search_labellings(SURFACE, x, scrambled, LabellingSettings(), rng)[0].distance < 1e-5
