"""A landscape as the table that rules hand to one another."""

from collections.abc import Iterable, Iterator

from skyrmegraph.files import PathLike
from skyrmegraph.model.arrays import Floats
from skyrmegraph.network.catalogue import CountedPoint, Minimum, Saddle
from skyrmegraph.network.landscape import Landscape
from skyrmegraph.search.surface import Surface
from skyrmegraph.tables.storage import Row, read_rows

# A minimum's attributes, and the columns that store them.
_OF_MINIMUM = {
    "saddle_searches": "escapes",
    "published_name": "published_name",
    "given_name": "given_name",
}


def counted_row(point: CountedPoint) -> Row:
    """The columns that minima and saddles share."""
    return {
        "energy": point.energy,
        "coordinates": point.coordinates.ravel(),
        "hits": point.hits,
        "first_search": point.first_search,
    }


def coordinates_of(row: Row) -> Floats:
    """The configuration (B, 7) of a minimum or saddle."""
    coordinates: Floats = row["coordinates"].reshape(-1, 7).copy()
    return coordinates


def findings_rows(landscape: Landscape) -> Iterator[Row]:
    """A row for each minimum and then each saddle, whose source and target are row numbers."""
    for minimum in landscape.minima:
        own = {column: getattr(minimum, name) for name, column in _OF_MINIMUM.items()}
        yield counted_row(minimum) | own
    for saddle in landscape.saddles:
        yield counted_row(saddle) | {
            "source": saddle.ends[0],
            "target": saddle.ends[1],
            "band_hits": saddle.band_hits,
        }


def read_landscape(surface: Surface, paths: Iterable[PathLike]) -> Landscape:
    """Read and merge stored landscapes, in order. The points of the first keep their indices."""
    merged, *others = (_read_findings(surface, path) for path in paths)
    for other in others:
        merged.absorb(other)
    return merged


def _read_findings(surface: Surface, path: PathLike) -> Landscape:
    landscape, (rows, metadata) = Landscape(surface), read_rows(path)
    landscape.tally.update(metadata["tally"])
    for row in rows:
        point = {name: row[name] for name in ("energy", "hits", "first_search")}
        point["coordinates"] = coordinates_of(row)
        if row["source"] is None:
            own = {name: row[column] for name, column in _OF_MINIMUM.items()}
            landscape.minima.append(Minimum(**point, **own))
        else:
            ends = row["source"], row["target"]
            landscape.saddles.append(Saddle(**point, ends=ends, band_hits=row["band_hits"]))
    return landscape
