"""Saddles without particles, on a coarse grid: from one end, from both, and the levels on them."""

from collections import Counter
from dataclasses import replace
from functools import cache
from unittest.mock import Mock

import numpy as np
import pytest
from support import explored, random_configuration, stored_fields

from skyrmegraph.field.energy import degree_of, energy_of
from skyrmegraph.field.explore.attempts import (
    DOUBLE_ENDED,
    MINIMUM,
    SINGLE_ENDED,
    Attempt,
    Candidate,
)
from skyrmegraph.field.explore.catalogue import Catalogue
from skyrmegraph.field.explore.recycling import carried_push
from skyrmegraph.field.explore.saddle_rounds import SaddleSteps
from skyrmegraph.field.explore.saddle_search import TOO_HIGH, SaddleVerifier
from skyrmegraph.field.explore.saddle_tasks import SaddlePlanner
from skyrmegraph.field.explore.stationary_point import find_minimum
from skyrmegraph.field.explore.transition_states import TransitionState
from skyrmegraph.field.extrapolation import Body
from skyrmegraph.field.failure import Remark
from skyrmegraph.field.levels.graph import FieldPieces
from skyrmegraph.field.optimize.modes import vibrations
from skyrmegraph.field.paths.drag import alignments, dragged_path
from skyrmegraph.field.shape.identity import Shape
from skyrmegraph.field.space import Space
from skyrmegraph.field.starts.arranging import turned
from skyrmegraph.field.starts.placing import cluster_start
from skyrmegraph.field.starts.rational_maps import best_map, rational_start
from skyrmegraph.field.theory import LIGHTLY_BOUND, STANDARD, Theory
from skyrmegraph.inputs.models import shipped_models
from skyrmegraph.model.quaternions import random_quaternions
from skyrmegraph.model.streams import random_stream
from skyrmegraph.quantum.graph import SymmetryOperation
from skyrmegraph.quantum.region import network_under
from skyrmegraph.quantum.spin import Sector, sectors
from skyrmegraph.settings.fields import FieldSettings, PathSettings
from skyrmegraph.stages.fields.field_tables import FieldTables
from skyrmegraph.stages.fields.units import constants_of
from skyrmegraph.stages.fields.vibrations import in_units, saddle_row
from skyrmegraph.tables.fields.findings import landscape_rows, read_field_landscape
from skyrmegraph.tables.storage import write_table

SPACE, SETTINGS = Space.of(STANDARD, 0.3, 4.0), PathSettings(images=7)
# Its Skyrmions stay apart, but are not read back as particles.
LIGHT = Space.of(Theory.of_family(0.89, 1), 0.45, 5.0)


def random(*stream):
    return random_stream(0, *stream)


def given(space, *starts):
    found = (find_minimum(space, s, round(degree_of(s)), SETTINGS, random()) for s in starts)
    return [Attempt(MINIMUM, f"end-{i}", [minimum]) for i, minimum in enumerate(found)]


def one_round(space, known, ascents, pairs):
    settings = FieldSettings(**SETTINGS.model_dump(), ascents=ascents, pairs=pairs, vibrations=2)
    steps = SaddleSteps(space, known[0].results[0].baryons, seed=0)
    return steps.all_rounds(known, settings)[len(known) :]


@cache
def five():
    known = given(SPACE, rational_start(SPACE, best_map(5, random(), 3)))
    for _ in range(2):
        known += one_round(SPACE, known, 1, 0)
    return known


@cache
def two_of_four():
    return given(
        LIGHT, *(cluster_start(LIGHT, m.coordinates) for m in list(explored(4).minima)[:2])
    )


@cache
def joined_four():
    return [*two_of_four(), *one_round(LIGHT, two_of_four(), 0, 1)]


def test_the_second_shape_of_five_is_a_saddle_between_copies_of_the_first():
    (_, first, second), landscape = five(), Catalogue(five()).landscape
    assert second.repeats == first.start != second.start
    (minimum,), (saddle,) = landscape.minima, landscape.saddles
    assert (minimum.point.shape.group_name, len(minimum.point.symmetries)) == ("D2", 8)
    assert (saddle.point.shape.group_name, len(saddle.point.symmetries)) == ("C2", 4)
    assert saddle.ends == (0, 0)
    assert 0.05 < saddle.point.energy - minimum.point.energy < 0.25
    lowest, next_lowest = vibrations(saddle.point.field, 2, random()).curvatures
    assert lowest < 0 < next_lowest


def test_a_saddles_unstable_mode_counts_as_zero_and_its_softest_gives_the_width():
    landscape, constants = (
        Catalogue(five()).landscape,
        constants_of(shipped_models()["standard"]),
    )
    found = saddle_row(SPACE, landscape, landscape.saddles[0], 1, random())
    row = in_units(found | {"complete": True}, landscape, constants)
    unstable, *stable = row["frequencies"]
    assert [unstable, stable[0]] == pytest.approx(
        landscape.saddles[0].point.frequencies[:2], rel=0.03
    )
    assert not found["complete"]
    quantum = 42.46 * 5.161
    assert row["zero_point_sum_mev"] == pytest.approx(quantum * (sum(stable) - len(stable) - 1) / 2)
    # By the virial theorem, half of the ground state's energy is potential.
    potential = (stable[0] * row["width"]) ** 2 * constants.M / 2
    assert potential == pytest.approx(42.46 * stable[0] / 4)


def lowest_levels(landscape, wanted=None):
    constants = constants_of(shipped_models()["standard"])
    region = network_under(FieldPieces(landscape, constants, True), np.inf, 2.0)
    levels = {s: region.levels(s, 1) for s in wanted or sectors(5, 0.5, 2.5, (1, -1))}
    return {s: found[0].energy * constants.energy_unit_mev for s, found in levels.items() if found}


@pytest.mark.parametrize("mirror", [False, True])
@pytest.mark.parametrize("seed", [0, 1, 2, 2023])
def test_the_levels_of_a_loop_do_not_depend_on_how_its_minimum_is_stored(seed, mirror):
    """Each descent is then glued on by another operation, with another sign."""
    minimum, first, _ = five()
    (found,), ball = minimum.results, SPACE.resolution.grid(np.full(3, 2.0))
    turns = random_quaternions(np.random.default_rng(seed), 2)
    image = found.field.transformed(ball, *turns, mirror)
    stored = replace(found, field=image, bodies=[Body.of(image)])
    before, after = (
        lowest_levels(Catalogue([replace(minimum, results=[m]), first]).landscape)
        for m in (found, stored)
    )
    assert np.ptp(list(before.values())) > 20
    assert after == pytest.approx(before, abs=0.05)


def test_descents_that_stop_at_the_known_minimum_give_five_its_measured_spin():
    (minimum,), (transition,) = (attempt.results for attempt in five()[:2])
    assert [descent.end.energy for descent in transition.descents] == [minimum.energy] * 2
    levels = lowest_levels(Catalogue(five()).landscape)
    assert min(levels, key=levels.get) == Sector(0.5, 1.5, -1)


@pytest.mark.parametrize("mirror", [False, True])
def test_a_moved_body_is_that_of_the_moved_field(rng, mirror):
    space = Space.of(STANDARD, 0.3, 6.0)
    field = space.start(random_configuration(rng, 3) * [0.4, 0.4, 0.4, 1, 1, 1, 1])
    operation = SymmetryOperation(*random_quaternions(rng, 2), 1, mirror)
    moved, measured = Body.of(field).moved(operation), Body.of(turned(space, field, 3, operation))
    for ours, theirs in zip(*([b.inertia, *b.multipoles] for b in (moved, measured)), strict=True):
        assert np.abs(ours - theirs).max() < 0.02 * np.abs(theirs).max()


def test_a_stored_landscape_keeps_its_names_and_its_levels(tmp_path):
    landscape = Catalogue(five()).landscape
    landscape.minima[0].name = "mine"
    write_table(tmp_path / "landscape.parquet", "field_findings", landscape_rows(landscape), {})
    stored = read_field_landscape(tmp_path / "landscape.parquet")
    assert [known.name for known in (*stored.minima, *stored.saddles)] == ["mine", "5-s1"]
    assert lowest_levels(stored) == pytest.approx(lowest_levels(landscape), abs=1e-6)


@cache
def eight():
    (field,), space = stored_fields("saddle_of_eight"), Space.of(STANDARD, 0.25, 6.0)
    verifier = SaddleVerifier(space, 8, [], np.inf, SETTINGS, random)
    return Catalogue(verifier.run([Attempt(DOUBLE_ENDED, "stored", [Candidate(field)])])).landscape


def test_the_stored_saddle_of_eight_joins_the_ring_to_the_chain():
    landscape = eight()
    (saddle,), ends = landscape.saddles, [minimum.point for minimum in landscape.minima]
    assert {end.shape.group_name for end in ends} == {"D6", "D4"}
    assert [saddle.point.energy - end.energy for end in ends] == pytest.approx([3.35] * 2, abs=0.02)


def test_the_fields_along_a_descent_have_the_energies_of_its_curve():
    space, (saddle,) = Space.of(STANDARD, 0.25, 6.0), eight().saddles
    for picture in (picture for descent in saddle.descents for picture in descent.pictures):
        assert space.interaction(energy_of(picture.field), 8) == pytest.approx(picture.energy, 5e-4)


def test_the_errors_of_the_edges_cover_their_converged_lengths():
    """The converged lengths are from 25 images, and the finer grid gives the same."""
    edges = [descent.segments[0].profile[0] for descent in eight().saddles[0].descents]
    edges.sort(key=lambda edge: edge.lengths.sum())
    for edge, converged in zip(edges, (18.16, 19.14), strict=True):
        assert abs(edge.lengths.sum() / converged - 1) < edge.length_error < 0.015


def test_a_saddle_is_carried_over_from_the_frame_in_which_it_was_found(rng):
    """A minimum's neighbour gets a second saddle, which is a turned copy of the first."""
    space, landscape = Space.of(STANDARD, 0.32, 4.0), eight()
    (link,), (g, h) = landscape.saddles, random_quaternions(rng, 2)
    ball = Space.of(STANDARD).resolution.grid(np.full(3, 3.0))

    def moved(point):
        return replace(point, field=point.field.transformed(ball, g, h))

    descents = tuple(replace(descent, end=moved(descent.end)) for descent in link.descents)
    copy = replace(link, point=moved(link.point), descents=descents)
    assert carried_push(space, landscape, 0, np.inf, rng) is None
    both, cosines = replace(landscape, saddles=[link, copy]), []
    assert carried_push(space, both, 0, link.energy - 1, rng) is None
    for alignment in range(len(link.descents[1].end.symmetries)):
        draws = Mock(integers=Mock(side_effect=[0, alignment]))
        start, nudged = carried_push(space, both, 0, np.inf, draws)
        neighbour, top = (p.field.on(start.grid) for p in (link.descents[1].end, link.point))
        ours, wanted = start.towards(nudged), start.tangent(neighbour.towards(top))
        cosines.append(ours @ wanted / np.linalg.norm(ours) / np.linalg.norm(wanted))
    assert max(cosines) > 0.99 > 0.9 > min(cosines)


def test_a_saddle_with_a_free_mode_is_not_counted_again_where_it_rests_elsewhere():
    (known,) = Catalogue(five()).landscape.saddles
    stiff, near = known.point, Shape(known.descents[0].pictures[0].field, 5)
    free = replace(stiff, frequencies=np.array([-0.08, 0.01]))
    assert not stiff.shape.same_as(near)
    assert free.has_valley_copy(near, stiff.energy + 0.01)
    assert not free.has_valley_copy(near, stiff.energy + 0.1)
    assert not stiff.has_valley_copy(near, stiff.energy)


@pytest.mark.parametrize(("frequency", "count"), [(0.01, 1), (0.2, 2)])
def test_saddles_with_the_same_ends_are_one_if_a_part_twists_freely(frequency, count):
    found = next(r for a in five() for r in a.results if isinstance(r, TransitionState))
    saddle = replace(found.saddle, frequencies=np.array([-0.08, frequency]))
    sigma, x, y, z = (field := saddle.field).coefficients
    pions = (x + 1j * y) * np.exp(1.2j * np.tanh(field.grid.nodes()[0]))
    values = np.array([sigma, pions.real, pions.imag, z], field.coefficients.dtype)
    twisted = replace(saddle, field=replace(field, coefficients=values))
    assert not saddle.has_valley_copy(twisted.shape, saddle.energy)  # too unlike, without the ends
    both = Catalogue.of(replace(found, saddle=each) for each in (saddle, twisted))
    assert len(both.landscape.saddles) == count


def test_a_pulled_path_keeps_its_degree_and_arrives():
    source, target = (Shape(attempt.results[0].field, 4) for attempt in two_of_four()[::-1])
    path = dragged_path(LIGHT, source, target, alignments(source, target, random())[0], 7)
    assert [degree_of(image) for image in path] == pytest.approx([4] * len(path), abs=0.02)
    first, last = (Shape(path[i], 4) for i in (0, -1))
    assert first.same_as(source)
    assert target.best_fit_onto(last).mismatch < 0.15
    assert not source.same_as(target)


def test_a_search_from_both_ends_joins_them_and_is_not_made_twice():
    known = two_of_four()
    before = SaddlePlanner(LIGHT, known, 2)
    after = SaddlePlanner(LIGHT, joined_four(), 2)
    assert before.minimax_energy == np.inf
    assert 0 < after.minimax_energy - known[1].results[0].energy < 0.3
    assert [task.name for task in before.tasks(0, 3, random)[1:]] == [
        task.name for task in after.tasks(0, 5, random)
    ]


def test_the_smaller_superbasin_is_pushed_until_its_barrier_is_settled():
    known, ends = joined_four(), [attempt.results[0] for attempt in two_of_four()]
    planner = SaddlePlanner(LIGHT, known, 2)
    tasks = planner.tasks(100, 0, random)
    assert tasks[8:41] == [task for task in tasks if task.series == "push-2"]  # the barrier first
    counts = Counter(task.series for task in tasks)
    assert counts == {"ascent-1": 4, "ascent-2": 4, "push-1": 33, "push-2": 33}
    saddle = next(a for a in known if isinstance(a.results[0], TransitionState))
    repeats = [saddle.repeated_by(task.name, kind=SINGLE_ENDED) for task in tasks]
    failure = Attempt(SINGLE_ENDED, tasks[40].name, [Remark("not_converged", "")])
    made = [*repeats[:40], failure], repeats[:41], repeats
    nearly, barrier, levels = (SaddlePlanner(LIGHT, known + r, 2) for r in made)
    assert nearly.tasks(1, 0, random)[0].name == "push-2-33"
    assert (nearly.settled(*ends), barrier.settled(*ends)) == (False, True)
    assert {task.series for task in barrier.tasks(100, 0, random)} == {"push-1"}
    assert not levels.tasks(100, 0, random)
    # At a chance of 1%, the later half of 97 searches must have found nothing new.
    further = Counter(task.series for task in levels.tasks(1000, 0, random, chance=0.01))
    assert further == {"push-1": 97 - 37, "push-2": 97 - 37}


def test_a_late_way_out_of_a_vertex_prolongs_its_search():
    known = joined_four()
    (saddle,) = (a for a in known if isinstance(a.results[0], TransitionState))
    names = [f"push-1-{turn}" for turn in range(37)]
    late = [Attempt(SINGLE_ENDED, name, [TOO_HIGH]) for name in names[:-1]]
    late.append(Attempt(SINGLE_ENDED, names[-1], saddle.results))
    tasks = SaddlePlanner(LIGHT, [*two_of_four(), *late], 0).tasks(1000, 0, random)
    assert Counter(task.series for task in tasks) == {"push-1": 37, "push-2": 37}


def test_two_minima_that_read_back_as_particles_can_be_aimed_at():
    space = Space.of(LIGHTLY_BOUND, 0.5)
    starts = (cluster_start(space, m.coordinates) for m in list(explored(4).minima)[:2])
    (task,) = SaddlePlanner(space, given(space, *starts), 2).tasks(0, 1, random)
    assert task.name == "pair-1-2-0"


def test_a_saddle_too_high_to_follow_is_listed_among_the_attempts():
    rows = list(
        FieldTables([five()[0], Attempt(DOUBLE_ENDED, "pair-1-2-0", [TOO_HIGH])]).attempts()
    )
    assert [(row["start"], row["note"]) for row in rows[1:]] == [("pair-1-2-0", TOO_HIGH.note)]


def test_a_larger_search_begins_with_the_same_rounds():
    few, more = (FieldSettings(ascents=a, pairs=p).saddle_rounds for a, p in ((30, 12), (100, 13)))
    assert few == more[:2]
    assert np.sum(more, axis=0).tolist() == [100, 13]
