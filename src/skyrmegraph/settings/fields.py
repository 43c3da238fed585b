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
    """The images that a band has at first. The steps of a descent shrink in proportion."""
    band_tolerance: Positive = 0.01
    """A band stops when no image's energy changes by more than this in a sweep. Its maxima are
    then refined."""
    max_steps: OneOrMore = 2000
    """The most steps of one relaxation, band, climb or descent."""


class FieldSearchSettings(PathSettings):
    """The keys that `fields` and a study have in common."""

    B: BaryonNumbers[Annotated[int, Field(ge=2, le=100)]] = Field(default=[])
    """If this is empty, it is the B above if you give that, and otherwise 2..8."""
    connect_up_to: Count = 8
    """A larger B gets minima and rigid-body levels only."""
    modes: Annotated[Integer, Field(ge=0, le=400)] = 40
    """The most vibrations under the pion mass that are sought for each vertex."""
    lowest: Annotated[Integer, Field(ge=0, le=1000)] = 0
    """With starts from particles: this many of their lowest minima are relaxed as fields, as well
    as their vertices."""
    starts_per_skyrmion: Annotated[Integer, Field(ge=1, le=100_000)] = 3
    """This key and the seven after it are for a model that does not start from particles
    (docs/standard.md). The first round of the search for minima has B times this many starts."""
    rounds: Annotated[Integer, Field(ge=1, le=100)] = 3
    """The most rounds of that search, which stops once it has settled. Finished rounds are kept."""
    shards: Annotated[Integer, Field(ge=1, le=1000)] = 2
    """The jobs that share one round."""
    vertices: VertexCount = 4
    """This many of the lowest minima are joined."""
    vibrations: Annotated[Integer, Field(ge=1, le=40)] = 6
    """This many vibrations of each minimum are listed, and followed uphill to saddles."""
    # The limits of these two make 19 and 25 rounds of jobs.
    ascents: Annotated[Integer, Field(ge=0, le=2500)] = 60
    """The most searches for a saddle that start from one minimum, for each B. They are made in
    rounds of 15 or more. If you raise this, the rounds that were full are kept."""
    pairs: Annotated[Integer, Field(ge=0, le=6000)] = Field(
        default_factory=lambda earlier: 24 if earlier.get("ascents") else 0
    )
    """The most searches between two minima, in rounds of 6 or more. With `ascents: 0` there are
    none, unless you give this."""
    new_saddle_chance: Annotated[Number, Field(ge=0.001, le=0.5)] = 0.025
    """Each vertex is pushed until the next push is this unlikely to find a new saddle. A lower
    chance gives surer levels, and repeats the search for saddles."""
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
