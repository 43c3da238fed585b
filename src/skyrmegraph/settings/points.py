"""The sections that concern the point model alone."""

from typing import Annotated, Literal, Self

from pydantic import Field

from skyrmegraph.settings.section import Section
from skyrmegraph.settings.values import (
    Count,
    Integer,
    ListOf,
    Number,
    OneOf,
    OneOrMore,
    Positive,
    Scale,
    Text,
    VertexCount,
)

_Images = Annotated[Integer, Field(ge=3, le=10_000)]


class ConstantSettings(Section):
    """The constants of the point model. The defaults are those of Speight and Winyard (2023).

    The last three multiply to hbar c. Give at most two of them, and another is adjusted to fit.
    """

    M: Scale = 93.09
    """The mass of one Skyrmion."""
    L: Scale = 217.20
    """Its moment of inertia."""
    hbar: Scale = 28.2752
    """Planck's constant in model units."""
    energy_unit_mev: Scale = 10.72
    """The unit of energy."""
    length_unit_fm: Scale = 0.6505
    """The unit of length."""


class DerivationSettings(Section):
    """How a point model is derived from a field model (docs/derived.md)."""

    largest_B: Annotated[Integer, Field(ge=3, le=10)] = 6
    """The largest clusters that are fitted. The next two B are the test."""
    rounds: Annotated[Integer, Field(ge=1, le=20)] = 4
    """The most rounds in which the fit's own minima and saddles are held as fields. They stop as
    soon as it has settled."""
    shards: Annotated[Integer, Field(ge=1, le=100)] = 2
    """The number of jobs that share one round."""


class VertexSettings(Section):
    """The vertices are the minima that bands join into a graph."""

    choose: OneOf[Literal["auto", "published", "lowest", "window", "structures"]] = "auto"
    """`published`, `lowest`, `window` or `structures`. `auto` means `structures` if there are
    files, and otherwise `published` up to B = 10 and `lowest` above."""
    count: VertexCount = 4
    """The number of vertices for `lowest`, and for `published` if that B has no published
    minima."""
    window: Annotated[Number, Field(ge=0)] = 0.2
    """For `window`: the greatest height above the lowest minimum."""
    most: VertexCount = 12
    """For `window` and `structures`: the most vertices of one B."""
    files: ListOf[Text] = Field(default=[])
    """Your own structures, as CSV or extended XYZ."""


class DiscoverySettings(Section):
    """The first search for minima.

    The numbers of random starts and hops are for B >= 10. They are divided by 1.6 for each
    particle fewer.
    """

    lattice_clusters: Count = 1000
    """How many of the most compact clusters of the fcc lattice are relaxed."""
    random_starts: Count = 4000
    """How many random clusters are relaxed."""
    hops: Count = 3000
    """The number of steps of basin hopping."""


class LabellingSettings(Section):
    """A labelling says which particle of one vertex moves to which place in another."""

    starts: OneOrMore = 1500
    """The number of alignments from which labellings are sought, for each pair of vertices."""
    keep: OneOrMore = 100
    """This many of a pair's closest labellings get a band each, as far as `budget` allows."""
    budget: OneOrMore = 600
    """The most bands for one B."""
    pairs_per_job: OneOrMore = 14
    """The number of pairs of vertices that share a job. With 1, every pair has its own jobs."""

    def shared_among(self, pairs: int) -> Self:
        """These settings, with no more labellings for a pair than the budget allows."""
        return self.overlaid({"keep": min(self.keep, max(1, self.budget // max(1, pairs)))})


class BandSettings(Section):
    """The nudged elastic bands between vertices."""

    method: OneOf[Literal["damped", "newton_rk4"]] = "damped"
    """`damped`, or `newton_rk4`, which is the paper's (see workflow/paper.yaml)."""
    images: _Images = 21
    """The number of images with which a band starts."""
    max_images: _Images = 161
    """A band that grows long gets more images, up to this many."""
    tangent: OneOf[Literal["central", "bisector", "energy_weighted"]] = "energy_weighted"
    """`energy_weighted`, `central` or `bisector`."""
    spring: Positive = 0.5
    """The stiffness of the springs between images."""
    tolerance: Positive = 0.05
    """A band stops when no particle feels more force than this. Its maxima are then refined."""
    max_steps: OneOrMore = 1000
    """The most steps of one band."""
    restarts: Annotated[Integer, Field(ge=0, le=100)] = 2
    """A band can pass through a relabelled copy of one of its ends, and is then restarted from
    there. This is the most restarts of one band."""


class SearchSettings(Section):
    """The wide search for minima and saddles.

    Its numbers are for B >= 10, and shrink as those under `discovery` do. The saddle searches
    shrink no further below B = 7.
    """

    rounds: Annotated[Integer, Field(ge=0, le=100)] = 2
    """The number of rounds. To search harder, raise this; the finished rounds are kept."""
    shards: Annotated[Integer, Field(ge=1, le=256)] = 2
    """The number of jobs that share one round."""
    saddle_searches: Count = 12_000
    """The number of single-ended searches for saddles in each round."""
    random_starts: Count = 1500
    """The number of random clusters that are relaxed in each round."""
    hops: Count = 1500
    """The number of steps of basin hopping in each round."""
