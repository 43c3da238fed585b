"""The one error that is the user's to mend. It is shown as a message, with no traceback."""

from collections.abc import Iterator
from contextlib import contextmanager


class UserError(ValueError):
    """Something is wrong with a setting, an input file or a stored table."""


@contextmanager
def located_in(place: object) -> Iterator[None]:
    """Put the file or setting that it concerns before the message of a UserError."""
    try:
        yield
    except UserError as problem:
        raise UserError(f"{place}: {problem}") from None
