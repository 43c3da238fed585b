"""The samples from which a point model is derived, as a table."""

from collections.abc import Iterable, Iterator

from skyrmegraph.field.derive.samples import PAIR, Sample
from skyrmegraph.files import PathLike
from skyrmegraph.model.energy import energy_of
from skyrmegraph.model.potential import Potential
from skyrmegraph.tables.points.findings import coordinates_of
from skyrmegraph.tables.storage import Row, read_rows


def sample_row(sample: Sample) -> Row:
    """The row of a sample, whether or not it has been held."""
    about = {"B": sample.baryons, "kind": sample.kind, "round": sample.round}
    return about | {"energy": sample.energy, "coordinates": sample.coordinates.ravel()}


def compared_rows(
    potential: Potential, samples: Iterable[Sample], test_round: int
) -> Iterator[Row]:
    """The rows of all samples, each with the energy that the finished point model gives it."""
    for sample in samples:
        energy = energy_of(potential, sample.coordinates)
        # A pair's energy passes through zero, where a share of it means nothing.
        error = energy / sample.energy - 1 if sample.energy and sample.kind != PAIR else None
        tested = sample.round == test_round
        yield sample_row(sample) | {
            "tested": tested,
            "point_energy": energy,
            "relative_error": error,
        }


def read_samples(paths: Iterable[PathLike]) -> list[Sample]:
    """The samples of these tables, in turn."""
    rows = (row for path in paths for row in read_rows(path)[0])
    return [Sample(r["kind"], r["round"], coordinates_of(r), r["energy"]) for r in rows]
