"""What `field_vibrations` hands on: each minimum's multiplets, and the group that acts on them."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict

from skyrmegraph.field.levels.multiplets import Multiplet
from skyrmegraph.files import PathLike
from skyrmegraph.quantum.graph import SymmetryOperation
from skyrmegraph.tables.fields.findings import group_of
from skyrmegraph.tables.storage import Row, read_rows


def multiplet_rows(
    name: str, group: Sequence[SymmetryOperation], multiplets: Sequence[Multiplet]
) -> Iterator[Row]:
    """The rows of one minimum in a table of the kind "multiplets"."""
    body = {"minimum": name, "symmetries": list(map(asdict, group))}
    for multiplet in multiplets:
        coriolis = None if multiplet.coriolis is None else multiplet.coriolis.ravel()
        arrays = {"matrices": multiplet.matrices.ravel(), "coriolis": coriolis}
        yield body | described(multiplet) | arrays


def described(multiplet: Multiplet) -> Row:
    """The columns that name a multiplet, with its frequency's error and the barrier along it."""
    keys = "frequency", "frequency_error", "degeneracy", "irrep", "barrier"
    return {key: getattr(multiplet, key) for key in keys}


def read_multiplets(path: PathLike) -> dict[str, tuple[list[SymmetryOperation], list[Multiplet]]]:
    """Each minimum's group and multiplets."""
    by_name: dict[str, tuple[list[SymmetryOperation], list[Multiplet]]] = {}
    for row in read_rows(path)[0]:
        shape, stored = (-1, row["degeneracy"], row["degeneracy"]), row["coriolis"]
        arrays = row["matrices"].reshape(shape), None if stored is None else stored.reshape(shape)
        _, own = by_name.setdefault(row["minimum"], (group_of(row["symmetries"]), []))
        known = row["barrier"], row["frequency_error"]
        own.append(Multiplet(row["frequency"], row["irrep"], *arrays, *known))
    return by_name
