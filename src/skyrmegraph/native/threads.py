"""Share work among a job's threads. How it is shared never changes a result."""

from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from contextvars import ContextVar, copy_context
from dataclasses import dataclass
from threading import Semaphore
from typing import TypeVar

from threadpoolctl import threadpool_limits

Item = TypeVar("Item")
Result = TypeVar("Result")


@dataclass(frozen=True)
class _Team:
    pool: ThreadPoolExecutor
    idle: Semaphore


_team: ContextVar[_Team | None] = ContextVar("team", default=None)


@contextmanager
def using_threads(count: int) -> Iterator[None]:
    """Let `in_parallel` use this many threads. BLAS gets one, as its sums depend on the count."""
    # Twice the threads that ever work at once: one that waits lends its turn to another.
    with threadpool_limits(1), ThreadPoolExecutor(2 * count) as pool:
        token = _team.set(_Team(pool, Semaphore(count - 1)) if count > 1 else None)
        try:
            yield
        finally:
            _team.reset(token)


def ranges_to_share(count: int) -> list[tuple[int, int]]:
    """Ranges that cover so many items: one for each if there are threads, and else one for all."""
    return [(i, i + 1) for i in range(count)] if _team.get() else [(0, count)]


def in_parallel(function: Callable[[Item], Result], items: Iterable[Item]) -> list[Result]:
    """Map a function over the items, in order. Calls may nest: each takes the idle threads."""
    if (team := _team.get()) is None:
        return list(map(function, items))
    waiting = list(enumerate(items))[::-1]
    results: dict[int, Result] = {}

    def work() -> None:
        while True:
            try:
                index, item = waiting.pop()
            except IndexError:
                return
            try:
                results[index] = function(item)
            except BaseException:
                waiting.clear()
                raise

    def assist(idle: Semaphore) -> None:
        try:
            work()
        finally:
            idle.release()

    assistants: list[Future[None]] = []
    wanted = len(waiting) - 1
    while len(assistants) < wanted and team.idle.acquire(blocking=False):
        assistants.append(team.pool.submit(copy_context().run, assist, team.idle))
    work()
    for assistant in assistants:
        if not assistant.done() and not assistant.cancel():
            with _lending(team.idle):
                assistant.result()
        elif assistant.cancelled():
            team.idle.release()
        else:
            assistant.result()
    return [results[index] for index in range(len(results))]


@contextmanager
def _lending(idle: Semaphore) -> Iterator[None]:
    idle.release()
    try:
        yield
    finally:
        idle.acquire()
