"""A catalogued landscape of fields, stored: each point with its name and its links."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from skyrmegraph.field.explore.landscape import FieldLandscape, KnownMinimum, KnownSaddle
from skyrmegraph.files import PathLike
from skyrmegraph.tables.fields.findings import descent_rows, next_descent, point_of, point_row
from skyrmegraph.tables.storage import Row, read_rows


def landscape_rows(landscape: FieldLandscape) -> Iterator[Row]:
    """A landscape as rows of "field_findings". Each descent keeps only its last two pictures."""
    for minimum in landscape.minima:
        label = {"name": minimum.name, "starts": minimum.starts, "vertex": minimum.vertex}
        yield point_row("found", minimum.point) | label
    for saddle in landscape.saddles:
        source, target = (landscape.minima[end].name for end in saddle.ends)
        label = {"name": saddle.name, "starts": saddle.starts, "source": source, "target": target}
        yield point_row("saddle", saddle.point) | label
        for descent in saddle.descents:
            yield from descent_rows(replace(descent, pictures=descent.pictures[-2:]))


def read_field_landscape(path: PathLike) -> FieldLandscape:
    """The landscape in a table that a rule hands on. Its fields stay on disk."""
    return landscape_of(read_rows(path, lazily=True)[0])


def landscape_of(stored: Iterable[Row]) -> FieldLandscape:
    """The landscape that `landscape_rows` stored."""
    landscape, rows = FieldLandscape([], []), iter(stored)
    indices: dict[str, int] = {}
    for row in rows:
        known, name = (point_of(row), row["starts"]), row["name"]
        if row["kind"] == "found":
            indices[name] = len(landscape.minima)
            landscape.minima.append(KnownMinimum(*known, row["vertex"], name=name))
        else:
            descents = next_descent(rows), next_descent(rows)
            ends = indices[row["source"]], indices[row["target"]]
            landscape.saddles.append(KnownSaddle(*known, descents, ends, name=name))
    return landscape
