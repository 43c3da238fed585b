"""The section `fields`: what is asked of the field theory, and how hard it is sought."""

from typing import Annotated, NamedTuple

from pydantic import Field

from skyrmegraph.settings.section import Section
from skyrmegraph.settings.values import (
    BaryonNumbers,
    Count,
    Distinct,
    Integer,
    Length,
    ListOf,
    Number,
    OneOrMore,
    Positive,
    Text,
    VertexCount,
)


class SaddleRound(NamedTuple):
    """The most single-ended and double-ended searches in one round."""

    ascents: int
    pairs: int


_FIRST_ROUND = SaddleRound(ascents=15, pairs=6)


class PathSettings(Section):
    """The keys of `fields` on which a band, a climb or a descent depends."""

    images: Annotated[Integer, Field(ge=5, le=200)] = 13
    """The number of images with which a band starts. More images also make the steps of a descent
    shorter."""
    band_tolerance: Positive = 0.01
    """A band stops when no image's energy changes by more than this in a sweep. Its maxima are
    then refined."""
    max_steps: OneOrMore = 2000
    """The most steps of one relaxation, band, climb or descent."""


class FieldSearchSettings(PathSettings):
    """The keys that `fields` and a study have in common."""

    B: BaryonNumbers[Annotated[int, Field(ge=2, le=100)]] = Field(default=[])
    """The baryon numbers. If this is empty, they are those of the top-level B if you give that, and
    otherwise 2..8."""
    connect_up_to: Count = 8
    """Saddles are sought up to this B. A larger one gets only minima and rigid-body levels."""
    modes: Annotated[Integer, Field(ge=0, le=400)] = 40
    """The most vibrations under the pion mass that are sought for each vertex."""
    lowest: Annotated[Integer, Field(ge=0, le=1000)] = 0
    """For a model that starts from particles: this many of the point model's lowest minima are
    relaxed as fields, in addition to its vertices."""
    starts_per_skyrmion: Annotated[Integer, Field(ge=1, le=100_000)] = 3
    """This key and the seven after it are for a model that does not start from particles
    (docs/standard.md). The first round of the search for minima has B times this many starts."""
    rounds: Annotated[Integer, Field(ge=1, le=100)] = 3
    """The most rounds of the search for minima. It stops sooner if a new minimum has become
    unlikely. If you raise this, the finished rounds are kept."""
    shards: Annotated[Integer, Field(ge=1, le=1000)] = 2
    """The number of jobs that share one round."""
    vertices: VertexCount = 4
    """This many of the lowest minima are the vertices, which are joined through saddles."""
    vibrations: Annotated[Integer, Field(ge=1, le=40)] = 6
    """This many of each minimum's lowest frequencies are listed, and searches for saddles start
    along those modes."""
    # The limits of these two make 19 and 25 rounds of jobs.
    ascents: Annotated[Integer, Field(ge=0, le=2500)] = 60
    """The most single-ended searches for saddles, in all, for each B. They run in rounds of 15 or
    more. If you raise this, only the rounds that it enlarges, and those after them, are
    repeated."""
    pairs: Annotated[Integer, Field(ge=0, le=6000)] = Field(
        default_factory=lambda earlier: 24 if earlier.get("ascents") else 0
    )
    """The most double-ended searches, each between two minima, for each B. They run in rounds of 6
    or more. With `ascents: 0` there are none, unless you give this."""
    new_saddle_chance: Annotated[Number, Field(ge=0.001, le=0.5)] = 0.025
    """Searches from a vertex stop when the chance that the next one finds a new saddle is below
    this. A lower value makes the levels surer. Changing it repeats the search for saddles."""
    end_points: Annotated[ListOf[Text], Distinct] = Field(default=[])
    """Two or more fields of your own, to be joined. They replace all other starts."""
    end_point_spacing: Annotated[ListOf[Length], Field(max_length=3)] = Field(default=[])
    """The spacing of their lattice, if the files do not state it."""


class FieldSettings(FieldSearchSettings):
    """The field theory, for `make fields`. Its levels follow the settings under `quantum`."""

    model: Annotated[ListOf[Text], Field(min_length=1), Distinct] = Field(default=["lightly_bound"])
    """One or more of the models below."""

    @property
    def paths(self) -> PathSettings:
        """The part that a band, a climb or a descent is given."""
        return PathSettings(**{key: getattr(self, key) for key in PathSettings.model_fields})

    @property
    def saddle_rounds(self) -> list[SaddleRound]:
        """`ascents` and `pairs`, dealt out to the rounds of the search for saddles.

        A larger total fills up the rounds that were not full, and then adds rounds. Each round
        reads all before it, so the late ones grow by a third each, which keeps them few.
        """
        ascents, pairs = self.ascents, self.pairs
        rounds, shares = [], 0
        while ascents or pairs:
            size = max(1, shares // 3)
            dealt = SaddleRound(
                min(ascents, size * _FIRST_ROUND.ascents), min(pairs, size * _FIRST_ROUND.pairs)
            )
            rounds.append(dealt)
            ascents, pairs, shares = ascents - dealt.ascents, pairs - dealt.pairs, shares + size
        return rounds
