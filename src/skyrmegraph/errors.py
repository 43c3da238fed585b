"""The one error that is the user's to mend, and warnings that point at the user's own line."""

import inspect
import warnings
from collections.abc import Iterator
from contextlib import contextmanager


class UserError(ValueError):
    """Something is wrong with a setting, an input file or a stored table.

    A campaign shows it as a message, with no traceback.
    """


@contextmanager
def located_in(place: object) -> Iterator[None]:
    """Put the file or setting that it concerns before the message of a UserError."""
    try:
        yield
    except UserError as problem:
        raise UserError(f"{place}: {problem}") from None


def warn_caller(message: str) -> None:
    """Warn at the line that called this package, however deep inside it the cause is."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__name__", "").startswith(f"{__package__}."):
        frame = frame.f_back
        # A Snakefile's name is None, and Python would drop a warning that pointed there.
        if frame and frame.f_globals.get("__name__", "") is None:
            break
        level += 1
    warnings.warn(message, stacklevel=level)
