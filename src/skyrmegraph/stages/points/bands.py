"""The table rows of nudged elastic bands: as relaxed, and with the points that they found."""

import itertools
from collections.abc import Callable, Iterable, Iterator

import numpy as np

from skyrmegraph.network.intermediates import PairExaminer
from skyrmegraph.network.landscape import Landscape
from skyrmegraph.search.band import CONVERGED, Band, relax_band, straight_band
from skyrmegraph.search.surface import Surface
from skyrmegraph.settings.points import BandSettings
from skyrmegraph.tables.storage import Row

_LABEL = ("source", "target", "labelling")


def _record(row: Row, band: Band) -> Row:
    outcome = {
        "status": band.status,
        "residual": band.residual,
        "steps": band.steps,
        "images": len(band.images),
    }
    return {key: row[key] for key in _LABEL} | outcome


def relaxed_band_row(
    surface: Surface, labelling: Row, settings: BandSettings, rng: np.random.Generator
) -> Row:
    """Relax the band of one labelling. Only one that converged keeps its images."""
    start, end = (labelling[side].reshape(-1, 7) for side in ("start", "end"))
    band = relax_band(surface, straight_band(start, end, settings.images, rng), settings)
    kept = slice(None) if band.status == CONVERGED else slice(0)
    return _record(labelling, band) | {
        "energies": band.energies[kept],
        "coordinates": band.images[kept].ravel(),
    }


def examined_band_rows(
    landscape: Landscape,
    relaxed: Iterable[Row],
    vertices: list[int],
    settings: BandSettings,
    rng_of_pair: Callable[[int, int], np.random.Generator],
) -> Iterator[Row]:
    """Add the bands' minima and saddles to the landscape; yield a row for each band and restart."""
    for pair, rows in itertools.groupby(relaxed, key=lambda row: (row["source"], row["target"])):
        examiner = PairExaminer(landscape, pair, vertices, settings, rng_of_pair(*pair))
        for row in rows:
            if row["status"] != CONVERGED:
                kept = {
                    key: value
                    for key, value in row.items()
                    if key not in ("energies", "coordinates")
                }
                yield kept | {"restart": 0, "intermediates": []}
                continue
            images = row["coordinates"].reshape(row["images"], -1, 7).copy()
            for found in examiner.examine(
                Band(images, row["energies"], CONVERGED, row["residual"], row["steps"])
            ):
                highest = max(
                    (landscape.saddles[index].energy for index in found.saddles), default=None
                )
                yield _record(row, found.band) | {
                    "restart": found.restart,
                    "saddle_energy": highest,
                    "intermediates": found.intermediates,
                }
