"""The same candidates of B = 12 made into saddles with their edges, by commit 7a8e06f and by us.

It takes the results of `make carbon`: the candidates are those of the saddles on its lowest routes.
"""

import argparse
import math
import tempfile
import time
from collections.abc import Sequence
from functools import partial
from pathlib import Path

from benchmarks.fields.levels import StoredNetwork
from benchmarks.release import printed_by
from skyrmegraph.field.explore.attempts import Attempt
from skyrmegraph.field.explore.catalogue import Catalogue
from skyrmegraph.field.explore.saddle_search import SaddleVerifier
from skyrmegraph.field.levels.zero_point import saddles_of_lowest_routes
from skyrmegraph.field.space import Space
from skyrmegraph.field.theory import STANDARD
from skyrmegraph.model.streams import random_stream
from skyrmegraph.native.threads import using_threads
from skyrmegraph.settings.fields import PathSettings
from skyrmegraph.tables.fields.findings import attempt_rows, read_attempts
from skyrmegraph.tables.storage import write_table

BARYONS, RELEASE, TARGET = 12, "7a8e06f", 4


def _ours(candidates: Sequence[Attempt], minima: Sequence[Attempt]) -> tuple[float, list[Attempt]]:
    space, random = Space.of(STANDARD), partial(random_stream, 0)
    with using_threads(1):
        _ = space.single_energy, space.finer().single_energy
        began, attempts = time.process_time(), list[Attempt]()
        for candidate in candidates:
            known = [*minima, *attempts]
            verifier = SaddleVerifier(space, BARYONS, known, math.inf, PathSettings(), random)
            attempts += verifier.run([candidate])
        return time.process_time() - began, attempts


def _theirs(candidates: Sequence[Attempt]) -> tuple[float, list[Attempt]]:
    script = Path(__file__).with_name("saddles_of_release.py").read_text()
    with tempfile.TemporaryDirectory() as folder:
        given, found = Path(folder, "candidates.parquet"), Path(folder, "findings.parquet")
        write_table(given, "field_findings", attempt_rows(*candidates), {})
        seconds = printed_by(script, RELEASE, BARYONS, given, found)
        return float(seconds), read_attempts([found], lazily=False)


def main() -> None:
    """Print the two CPU times, and each sector's lowest level on either side's edges."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("results", nargs="?", type=Path, default=Path("results"))
    model = parser.parse_args().results / "fields/standard"
    network = StoredNetwork(model / "carbon/B12")
    names = {saddle.starts[0] for saddle in saddles_of_lowest_routes(network.landscape)}
    searches = read_attempts(sorted(model.glob("**/B12/work/candidate_saddles_*.parquet")))
    candidates = list({a.start: a for a in searches if a.start in names}.values())
    minima = read_attempts(sorted(model.glob("B12/work/verified_minima_*.parquet")))
    (theirs, old), (ours, new) = _theirs(candidates), _ours(candidates, minima)
    print(
        f"{len(candidates)} saddles take {theirs:.0f} CPU seconds at {RELEASE}, and {ours:.0f} now"
    )
    print(f"That is {theirs / ours:.2f} times as fast, and the target is {TARGET}")
    landscapes = [Catalogue([*minima, *found]).landscape for found in (old, new)]
    for landscape in landscapes:
        print("; ".join(f"{saddle.energy:.3f} joins {saddle.ends}" for saddle in landscape.saddles))
    network.compare(*landscapes)


if __name__ == "__main__":
    main()
