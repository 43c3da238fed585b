"""What the jobs that use the point model share. The searches among fields import none of it."""

from functools import cached_property

from skyrmegraph.campaign.job import Job
from skyrmegraph.network.landscape import Landscape
from skyrmegraph.search.surface import Surface
from skyrmegraph.tables.points.findings import findings_rows, read_landscape
from skyrmegraph.tables.points.potential import read_potential


class PointJob(Job):
    """A job whose rule has the input `potential`."""

    @cached_property
    def surface(self) -> Surface:
        """The energy surface of the input `potential`, with the rule's metric."""
        return Surface(
            read_potential(self.input.potential), self.params.get("orientation_weight", 1.0)
        )

    def landscape(self, *paths: str) -> Landscape:
        """The minima and saddles in these tables of findings, merged into one landscape."""
        return read_landscape(self.surface, paths)

    def write_findings(self, landscape: Landscape) -> None:
        """Write the output named `findings`."""
        self.write("findings", findings_rows(landscape), tally=landscape.tally)
        self.note(f"{len(landscape.minima)} minima and {len(landscape.saddles)} saddles")
