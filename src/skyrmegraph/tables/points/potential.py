"""The potential as a table."""

from collections.abc import Iterator

import numpy as np

from skyrmegraph.files import PathLike
from skyrmegraph.model.potential import FUNCTIONS, RADII, Potential
from skyrmegraph.tables.storage import Row, read_rows

_SLOPES = tuple(f"{name}_slope" for name in FUNCTIONS)


def potential_rows(potential: Potential) -> Iterator[Row]:
    """A row of values and slopes for each tabulated radius, so that reading it back is exact."""
    for values in np.column_stack([RADII, potential.values, potential.slopes]).tolist():
        yield dict(zip(("r", *FUNCTIONS, *_SLOPES), values, strict=True))


def read_potential(path: PathLike) -> Potential:
    """Read a potential from a table of `potential_rows`."""
    rows, _ = read_rows(path)
    values, slopes = (
        np.array([[row[name] for name in names] for row in rows]) for names in (FUNCTIONS, _SLOPES)
    )
    return Potential(values, slopes)


def holds_potential(path: PathLike, fresh: Potential) -> bool:
    """Whether the table has these values, but for the rounding of another processor."""
    try:
        stored = read_potential(path)
    except (KeyError, ValueError):
        return False
    return all(
        old.shape == new.shape and np.allclose(old, new, rtol=1e-10, atol=1e-10)
        for old, new in ((stored.values, fresh.values), (stored.slopes, fresh.slopes))
    )
