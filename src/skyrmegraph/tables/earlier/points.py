"""What the folders of particles of release 1.2 and before need."""

from skyrmegraph import published
from skyrmegraph.model.potential import Potential
from skyrmegraph.tables.points.potential import read_potential


def potential_of_version_1() -> Potential:
    """The default of those releases, whose folders open even without their potential.parquet."""
    return read_potential(published.DATA / "potential_of_version_1.parquet")


def consistent_units(constants: dict[str, float]) -> dict[str, float]:
    """The constants without the unit of length, which those releases let contradict the others."""
    return {key: value for key, value in constants.items() if key != "length_unit_fm"}
