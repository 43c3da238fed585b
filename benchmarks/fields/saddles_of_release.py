"""The other side of `saddles`. It runs with commit 7a8e06f on its path, and uses its names."""
# mypy: ignore-errors

import math
import sys
import time
from functools import partial

from skyrmegraph.field.search.settings import FieldSettings
from skyrmegraph.field.search.tops import Follower

from skyrmegraph.field.space import Space
from skyrmegraph.field.theory import STANDARD
from skyrmegraph.model.streams import random_stream
from skyrmegraph.native.threads import using_threads
from skyrmegraph.tables.fields.findings import attempt_rows, read_attempts
from skyrmegraph.tables.storage import write_table

baryons, candidates, findings = sys.argv[1:]
space = Space.of(STANDARD)
with using_threads(1):
    _ = space.single_energy, space.finer().single_energy
    follower = Follower(
        space, int(baryons), [], math.inf, FieldSettings(), partial(random_stream, 0)
    )
    began = time.process_time()
    attempts = [follower.run([candidate])[0] for candidate in read_attempts([candidates])]
    print(time.process_time() - began)
write_table(findings, "field_findings", attempt_rows(*attempts), {})
