"""How the work of a round is dealt out to shards, which can run side by side."""

import itertools
from collections.abc import Sequence
from typing import TypeVar

Task = TypeVar("Task")


def dealt_out(tasks: Sequence[Task], shards: int) -> list[list[Task]]:
    """The share of each shard, when the tasks are dealt to them in turn."""
    return [list(tasks[first::shards]) for first in range(shards)]


def in_turn(shares: Sequence[Sequence[Task]]) -> list[Task]:
    """The shares of all shards, in the order in which they were dealt out."""
    return [task for turn in itertools.zip_longest(*shares) for task in turn if task is not None]
