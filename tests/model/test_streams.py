"""The named streams of random numbers."""

import itertools

import pytest

from skyrmegraph.model.streams import Stream, random_stream


def test_every_stream_seed_size_and_task_has_numbers_of_its_own():
    cases = list(itertools.product(Stream, (0, 1), (7, 8), (1, "union-1-0")))
    drawn = {stream.seeded(seed, size)(task).random() for stream, seed, size, task in cases}
    assert len(drawn) == len(cases)


@pytest.mark.parametrize(
    ("stream", "word"),
    [
        (Stream.DISCOVERY, "discover"),
        (Stream.END_POINTS, "relax_end_points"),
        (Stream.LABELLINGS, "labellings"),
        (Stream.BANDS, "bands"),
        (Stream.INTERMEDIATES, "intermediates"),
        (Stream.EXPLORATION, "explore"),
        (Stream.STARTING_FIELDS, "field_shard"),
        (Stream.VERIFYING_MINIMA, "field_round"),
        (Stream.MINIMA_FROM_PARTICLES, "field_minimum"),
        (Stream.VIBRATIONS, "field_vibrations"),
        (Stream.BANDS_FROM_PARTICLES, "field_band"),
        (Stream.PLANNING_SADDLES, "field_aims"),
        (Stream.SEEKING_SADDLES, "field_ascents"),
        (Stream.VERIFYING_SADDLES, "field_crossings"),
        (Stream.CONTINUATION, "field_step"),
        (Stream.DESCENTS_OF_BRANCHES, "field_section"),
        (Stream.BREAK_UP, "field_break_up"),
    ],
)
def test_a_seed_gives_the_numbers_that_it_gave_in_release_1_2(stream, word):
    """That release drew them from these words, and published results quote their seeds."""
    assert stream.seeded(3, 8)("task", 5).random() == random_stream(3, word, 8, "task", 5).random()
