"""A landscape as the table that rules hand to one another."""

from collections.abc import Iterable, Iterator

from skyrmegraph.files import PathLike
from skyrmegraph.network.catalogue import Find, Minimum, Saddle
from skyrmegraph.network.landscape import Landscape
from skyrmegraph.search.surface import Surface
from skyrmegraph.tables.storage import Row, read_rows

_OF_MINIMUM = ("escapes", "published_name", "given_name")


def find_row(find: Find) -> Row:
    """The columns that minima and saddles share."""
    return {
        "energy": find.energy,
        "coordinates": find.coordinates.ravel(),
        "hits": find.hits,
        "first_search": find.first_search,
    }


def findings_rows(landscape: Landscape) -> Iterator[Row]:
    """A row for each minimum and then each saddle, whose source and target are row numbers."""
    for minimum in landscape.minima:
        yield find_row(minimum) | {name: getattr(minimum, name) for name in _OF_MINIMUM}
    for saddle in landscape.saddles:
        yield find_row(saddle) | {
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
        find = {name: row[name] for name in ("energy", "hits", "first_search")}
        find["coordinates"] = row["coordinates"].reshape(-1, 7).copy()
        if row["source"] is None:
            landscape.minima.append(Minimum(**find, **{name: row[name] for name in _OF_MINIMUM}))
        else:
            ends = row["source"], row["target"]
            landscape.saddles.append(Saddle(**find, ends=ends, band_hits=row["band_hits"]))
    return landscape
