"""What the jobs that draw share, whether they draw particles or fields.

Code for fields is imported where it is used, so that a job of the point model never loads it.
"""

from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from skyrmegraph.campaign.point_job import PointJob
from skyrmegraph.figures.folder import Drawings
from skyrmegraph.figures.points import point_drawings
from skyrmegraph.tables.results import Results

if TYPE_CHECKING:
    from skyrmegraph.figures.fields.counterparts import Counterparts
    from skyrmegraph.tables.fields.results import FieldResults


class PresentingJob(PointJob):
    """A job whose input `minima` has that table of one B, or of several."""

    def drawings(self) -> Drawings:
        """Every figure of the job's B."""
        if self.of_fields:
            from skyrmegraph.figures.fields.drawings import field_drawings

            return field_drawings(self.field_results[0], self.counterparts.get(self.baryons))
        results = Results.beside(self.input.minima[0])
        length_unit_fm = results.settings["constants"]["length_unit_fm"]
        return point_drawings(results, self.surface.potential.bond_length, length_unit_fm)

    @cached_property
    def field_results(self) -> "list[FieldResults]":
        """The results of each B, for a job of the field theory."""
        from skyrmegraph.tables.fields.results import FieldResults

        return [FieldResults.beside(path) for path in self.input.minima]

    @cached_property
    def counterparts(self) -> "dict[int, Counterparts]":
        """For each B whose fields start from particles, those particles' results beside theirs."""
        from skyrmegraph.figures.fields.counterparts import Counterparts

        folders = {Path(path).parent for path in self.input.point_tables}
        points = {results.baryons: results for results in map(Results, folders)}
        return {
            fields.baryons: Counterparts(fields, points[fields.baryons], self.surface)
            for fields in self.field_results
            if fields.baryons in points
        }
