"""What `field_vibrations` hands on: each minimum's multiplets, and the group that acts on them."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict

from skyrmegraph.field.levels.multiplets import Multiplet
from skyrmegraph.files import PathLike
from skyrmegraph.quantum.graph import Action
from skyrmegraph.tables.fields.findings import group_of
from skyrmegraph.tables.storage import Row, read_rows


def multiplet_rows(name: str, group: Sequence[Action], found: Sequence[Multiplet]) -> Iterator[Row]:
    """The rows of one minimum in a table of the kind "multiplets"."""
    body = {"minimum": name, "symmetries": list(map(asdict, group))}
    for one in found:
        yield body | described(one) | {"matrices": one.matrices.ravel()}


def described(multiplet: Multiplet) -> Row:
    """The columns that say which it is."""
    return {key: getattr(multiplet, key) for key in ("frequency", "degeneracy", "irrep")}


def read_multiplets(path: PathLike) -> dict[str, tuple[list[Action], list[Multiplet]]]:
    """By the name of their minimum."""
    found: dict[str, tuple[list[Action], list[Multiplet]]] = {}
    for row in read_rows(path)[0]:
        matrices = row["matrices"].reshape(-1, row["degeneracy"], row["degeneracy"])
        _, own = found.setdefault(row["minimum"], (group_of(row["symmetries"]), []))
        own.append(Multiplet(row["frequency"], row["irrep"], matrices))
    return found
