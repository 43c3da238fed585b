"""A point model that a notebook derives. It is kept in the cache, as compiled code is."""

import hashlib
from contextlib import suppress
from pathlib import Path

from skyrmegraph.errors import UserError
from skyrmegraph.field.derive.rounds import Derivation
from skyrmegraph.field.derive.samples import Sample
from skyrmegraph.field.models import space_of
from skyrmegraph.inputs.models import whole_model
from skyrmegraph.native.kept import code_digest
from skyrmegraph.native.machine import cache_root
from skyrmegraph.native.threads import using_threads
from skyrmegraph.settings.tree import Settings
from skyrmegraph.tables.fields.held import read_samples, sample_row
from skyrmegraph.tables.storage import write_table

# Each thread holds a cluster of its own, which can take 300 MB.
_MOST_THREADS = 8


def derivation_of(settings: Settings, name: str) -> Derivation:
    """The rounds that derive the point model of one of the `models`."""
    return Derivation(space_of(whole_model(settings, name)), settings.seed, settings.derivation)


def held_samples(derivation: Derivation, threads: int) -> list[Sample]:
    """The samples of all its rounds: from the cache, or else held now and put there."""
    path = _cache_file(derivation)
    with suppress(UserError):  # it is not there, or is damaged
        return read_samples([path])
    with using_threads(min(threads, _MOST_THREADS)):
        samples = derivation.all_rounds()
    with suppress(OSError):
        write_table(path, "held", map(sample_row, samples), {})
    return samples


def _cache_file(derivation: Derivation) -> Path:
    name = hashlib.sha256(repr(derivation).encode() + code_digest()).hexdigest()[:24]
    return cache_root() / "point_models" / f"{name}.parquet"
