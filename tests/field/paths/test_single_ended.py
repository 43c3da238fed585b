"""The standard model from nothing, on a coarse grid: random starts, vibrations and descents."""

import zlib
from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from support import stored_fields

from skyrmegraph import published
from skyrmegraph.field import tolerances
from skyrmegraph.field.explore.catalogue import Catalogue
from skyrmegraph.field.explore.minima import MinimumVerifier, Start, quenched_attempts
from skyrmegraph.field.explore.minima_rounds import (
    rational_map_candidate,
)
from skyrmegraph.field.explore.saddle_tasks import SaddlePlanner
from skyrmegraph.field.explore.stationary_point import find_minimum
from skyrmegraph.field.failure import LOST_DEGREE
from skyrmegraph.field.hedgehog import hedgehog
from skyrmegraph.field.optimize.modes import vibrations
from skyrmegraph.field.optimize.relax import quench
from skyrmegraph.field.paths.curves import arc_lengths
from skyrmegraph.field.paths.eigenvector_following import refine_saddle
from skyrmegraph.field.paths.steepest_descent import descend
from skyrmegraph.field.shape.identity import Shape
from skyrmegraph.field.shape.symmetrising import asymmetry
from skyrmegraph.field.space import Space
from skyrmegraph.field.starts.random_fields import random_cluster
from skyrmegraph.field.starts.rational_maps import best_map, rational_start
from skyrmegraph.field.theory import MASSLESS, STANDARD, Theory
from skyrmegraph.inputs.models import shipped_models
from skyrmegraph.model.quaternions import random_quaternions
from skyrmegraph.settings.fields import PathSettings
from skyrmegraph.stages.fields.units import constants_of
from skyrmegraph.tables.fields.findings import attempt_rows, read_attempts
from skyrmegraph.tables.storage import write_table

SPACE = Space.of(STANDARD, 0.3, 4.0)


def random(*stream):
    return np.random.default_rng([zlib.crc32(str(part).encode()) for part in stream])


def random_starts(baryons):
    def make(space, rng):
        return random_cluster(space, baryons, rng)

    return [Start(f"random-{n}", make) for n in range(baryons)]


def verified(starts, baryons, modes=5):
    settled = list(quenched_attempts(SPACE, starts, baryons, [], 2000, random))
    return list(MinimumVerifier(SPACE, baryons, modes, 2000).run(settled, [], random))


def from_the_best_map(space, baryons, modes):
    given = [rational_map_candidate(space, baryons, 0)]
    return list(MinimumVerifier(space, baryons, modes, 2000, quenched=False).run(given, [], random))


@cache
def from_nothing(baryons):
    return verified(random_starts(baryons), baryons)


def published_values(name, column, model, baryons):
    table = published.table(name)
    return list(table[column][(table["model"] == model) & (table["B"] == baryons)])


@pytest.mark.parametrize(("baryons", "group"), [(2, "Dinf"), (3, "T")])
def test_random_starts_reach_the_published_minimum(baryons, group):
    (minimum,) = Catalogue(from_nothing(baryons)).landscape.minima
    found = minimum.point
    assert (len(minimum.starts), found.shape.group_name) == (baryons, group)
    (fraction,) = published_values(
        "published_field_binding", "binding_fraction", "standard", baryons
    )
    assert -found.energy / (baryons * SPACE.single_energy) == pytest.approx(fraction, abs=1e-3)
    frequencies = published_values("published_field_vibrations", "frequency", "standard", baryons)
    assert found.frequencies[: len(frequencies)] == pytest.approx(frequencies, abs=0.01)


@pytest.mark.parametrize(("baryons", "converged"), [(2, -13.250), (4, -57.435)])
def test_errors_cover_the_converged_energy_and_little_more(baryons, converged):
    """The converged values are from separate code, and are good to 0.003."""
    space = Space.of(STANDARD, 0.25)
    start = rational_start(space, best_map(baryons, random(), 3))
    found = find_minimum(space, start, baryons, PathSettings(), random())
    total = converged + baryons * 167.7308
    for off, error in [
        (found.energy - converged, found.energy_error),
        (found.total_energy - total, found.total_energy_error),
    ]:
        assert abs(off) < error < 1.2 * abs(off) + 0.01
    assert found.extrapolated_energy == pytest.approx(converged, abs=0.003)


@pytest.mark.parametrize("seed", range(3))
def test_no_member_of_a_multiplet_is_passed_over(seed):
    """The group D4d of B = 6 has doublets at 0.33 and 0.40, and another just above at 0.406."""
    omega = np.sqrt(vibrations(relaxed_map(6), 7, random(seed)).curvatures)
    assert omega[[2, 4]] == pytest.approx(omega[[3, 5]], abs=0.002)
    assert omega[6] - omega[5] > 0.004


@cache
def relaxed_map(baryons):
    return quench(rational_start(Space.of(STANDARD), best_map(baryons, random(), 3)), baryons).field


def test_an_unexpected_error_costs_one_start(caplog):
    starts = [Start("bad", lambda *_: 1 / 0), *random_starts(2)]
    bad, *others = verified(starts, 2, 1)
    assert [(r.status, "ZeroDivisionError" in r.note) for r in bad.results] == [("error", True)]
    assert "Traceback" in caplog.text
    assert len(Catalogue(others).landscape.minima) == 1


def test_a_massless_skyrmion_has_its_published_binding():
    space = Space.of(MASSLESS, 0.36, 20.0)
    energy = quench(
        rational_start(space, best_map(4, random(), 3)), 4, 10 * tolerances.ON_COARSE_GRID
    ).value
    precise = published.table("published_massless_energies").set_index("B")["energy_over_12pi2"]
    fraction = 1 - precise[4] / (4 * precise[1])
    assert 1 - energy / (4 * space.single_energy) == pytest.approx(fraction, abs=1e-3)


def test_a_repeated_minimum_is_stored_once(tmp_path):
    rows = [row for attempt in from_nothing(3) for row in attempt_rows(attempt)]
    assert [row["kind"] for row in rows].count("found") == 1
    write_table(tmp_path / "shard.parquet", "field_findings", rows, {})
    (minimum,) = Catalogue(read_attempts([tmp_path / "shard.parquet"])).landscape.minima
    assert minimum.starts == [start.name for start in random_starts(3)]


def test_a_stored_minimum_brings_its_symmetries_but_a_turned_copy_finds_its_own(tmp_path, rng):
    write_table(tmp_path / "shard.parquet", "field_findings", attempt_rows(*from_nothing(3)), {})
    (stored,) = read_attempts([tmp_path / "shard.parquet"])[0].results

    def as_rows(group):
        return np.array([[*a.g, *a.h, a.sign, a.mirror] for a in group])

    afresh = Shape(stored.field, 3)
    assert len(stored.stored_symmetries) == 24
    assert as_rows(stored.symmetries) == pytest.approx(as_rows(afresh.symmetries()))
    assert as_rows(stored.shape.group) == pytest.approx(as_rows(afresh.group))
    field = stored.field.transformed(stored.field.grid, *random_quaternions(rng, 2))
    assert asymmetry(field, replace(stored, field=field).symmetries) < tolerances.SAME_SHAPE
    assert asymmetry(field, stored.symmetries) > tolerances.SAME_SHAPE


def test_a_start_that_loses_its_degree_is_recorded():
    (attempt,) = from_the_best_map(Space.of(STANDARD, 0.9, 4.0), 4, 1)
    assert [remark.status for remark in attempt.results] == [LOST_DEGREE]


def test_a_stiff_lone_minimum_is_not_left():
    assert not SaddlePlanner(SPACE, from_nothing(3), 5).tasks(10, 10, random)


def test_twin_descents_stop_when_they_arrive_and_are_equally_long():
    """A symmetry exchanges the two sides. A turned field feels the grid's ripples most."""
    space, (top,), rng = Space.of(STANDARD), stored_fields("saddle_of_five"), random("turn")
    ball = space.resolution.grid(np.full(3, 2.0))
    turned = space.fitted(top.transformed(ball, *random_quaternions(rng, 2)), room=0.3)
    saddle = refine_saddle(turned, vibrations(turned, 1, rng).vectors[0], 5, rng)
    group = Shape(saddle.field, 5).group
    descents = [descend(saddle, group, side, PathSettings(), rng) for side in (1, -1)]
    one, other = (arc_lengths(descent.images)[-1] for descent in descents)
    assert one == pytest.approx(other, rel=0.004)
    assert [len(descent.stages[0].stabiliser) for descent in descents] == [2, 2]
    assert all((np.diff(descent.energies) < 0).all() for descent in descents)


@pytest.mark.parametrize("name", ["standard", "massless"])
def test_the_default_units_fit_the_nucleon_and_the_delta(name):
    model = shipped_models()[name]
    constants, moment = constants_of(model), hedgehog(Theory.named_by(model)).moment
    levels = [constants.hbar**2 * j * (j + 1) / (2 * moment) for j in (0.5, 1.5)]
    assert [constants.total_mev(1, e) for e in levels] == pytest.approx([938.9, 1232], abs=0.3)
