"""An NEB of fields that saves checkpoints, so that an interrupted job can resume."""

import time
from collections.abc import Callable
from dataclasses import fields
from pathlib import Path

import numpy as np

from skyrmegraph.errors import UserError
from skyrmegraph.field.explore.attempts import BAND, Attempt
from skyrmegraph.field.explore.bands import examine
from skyrmegraph.field.explore.transition_states import TransitionState
from skyrmegraph.field.failure import CONVERGED, Remark
from skyrmegraph.field.field import Field
from skyrmegraph.field.paths.band_maxima import Recogniser
from skyrmegraph.field.paths.neb import Band
from skyrmegraph.field.space import Space
from skyrmegraph.model.streams import Random
from skyrmegraph.settings.fields import PathSettings
from skyrmegraph.tables.fields.findings import attempt_rows, read_attempts
from skyrmegraph.tables.fields.rows import field_of, field_row
from skyrmegraph.tables.storage import read_rows, write_table

SLID = "there is no saddle where the band started, and it slid to another route"
_SECONDS_BETWEEN_CHECKPOINTS = 5
_COUNTERS = [part.name for part in fields(Band) if part.name not in ("images", "energies")]


class BandSearch:
    """Saves the band as it relaxes, and each result as it comes, in files named by `saved_as`.

    A search that resumes from them ends exactly as one that was never stopped.
    """

    def __init__(
        self,
        name: str,
        space: Space,
        baryons: int,
        settings: PathSettings,
        saved_as: Callable[[str], Path],
        tell: Callable[[str], None],
    ) -> None:
        self._space, self._baryons, self._settings, self._tell = space, baryons, settings, tell
        self._band_file, self._results_file = saved_as("band"), saved_as("results")
        self._attempt, self._saved_at = Attempt(BAND, name), time.monotonic()
        self._band = self._restored()

    @property
    def sweeps_done(self) -> int:
        """The number of sweeps that the band has had, counting those in its checkpoint."""
        return self._band.sweeps if self._band else 0

    def run(self, start: Callable[[], list[Field]], random: Random, known: Recogniser) -> Attempt:
        """Search from the checkpoint, or if there is none from the images that `start` makes."""
        results = self._attempt.results

        def band() -> Band:
            self._band = self._band or Band.through(start())
            return self._band

        search = self._space, band, self._baryons, self._settings, random
        for result in examine(*search, self._after_sweep, len(results), known):
            results.append(result)
            if self._band:
                self._save(self._band)
            write_table(self._results_file, "field_findings", attempt_rows(self._attempt), {})
            if isinstance(result, TransitionState):
                self._tell(f"a saddle at {result.saddle.energy:.4f}")
        if self._band and self._band.slides:
            results.append(Remark(CONVERGED, SLID))
        return self._attempt

    def _after_sweep(self, band: Band) -> None:
        self._band = band
        peak = self._space.interaction(band.energies.max(), self._baryons)
        self._tell(
            f"sweep {band.sweeps}: the highest of {len(band.images)} images is at {peak:.4f}"
        )
        if band.sweeps == 1 or time.monotonic() - self._saved_at > _SECONDS_BETWEEN_CHECKPOINTS:
            self._save(band)

    def _save(self, band: Band) -> None:
        images = zip(band.images, band.energies, strict=True)
        rows = (field_row(image) | {"energy": energy} for image, energy in images)
        counters = {name: getattr(band, name) for name in _COUNTERS}
        write_table(self._band_file, "fields", rows, {"band": counters})
        self._saved_at = time.monotonic()

    def _restored(self) -> Band | None:
        try:
            rows, about = read_rows(self._band_file)
            if self._results_file.exists():
                self._attempt.results += read_attempts([self._results_file], False)[0].results
        except UserError:  # there is none, or it is damaged
            return None
        energies = np.array([row["energy"] for row in rows])
        return Band(list(map(field_of, rows)), energies, **about["band"])
