"""What the jobs that fit a point model to held fields share."""

from functools import cached_property

from skyrmegraph.campaign.job import Job
from skyrmegraph.field.derive.rounds import Derivation
from skyrmegraph.field.derive.samples import Sample
from skyrmegraph.field.models import space_of
from skyrmegraph.settings.points import DerivationSettings
from skyrmegraph.tables.fields.held import read_samples


class DerivationJob(Job):
    """A job whose input `held` has the samples of every round so far."""

    @cached_property
    def derivation(self) -> Derivation:
        """The rounds of the job's model."""
        settings = DerivationSettings(**self.params.derivation)
        return Derivation(space_of(self.params.space), self.params.seed, settings)

    def held(self) -> list[Sample]:
        """Those samples, in an order that does not depend on how they were dealt to shards."""
        return sorted(read_samples(self.input.held), key=Sample.place)
