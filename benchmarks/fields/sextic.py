"""What the sextic term costs: in a step, in the number of steps, and to a model without it."""

from typing import Any

import numpy as np

from benchmarks.fields.kernel import cpu_seconds
from benchmarks.release import RELEASE, printed_by
from skyrmegraph.field import tolerances
from skyrmegraph.field.field import Field
from skyrmegraph.field.optimize.lbfgs import Minimiser
from skyrmegraph.field.optimize.relax import quenching
from skyrmegraph.field.space import Space
from skyrmegraph.field.starts.rational_maps import best_map, rational_start
from skyrmegraph.field.theory import STANDARD, Theory
from skyrmegraph.native.threads import using_threads

SEXTIC = Theory(1, 1, 1, (2,))
_STEPS_TIMED, _TURNS = 10, 3
# In names that release 1.1 has too.
_GRADIENT_SECONDS = """
import time, timeit, numpy as np
from skyrmegraph.field.energy import energy_and_gradient
from skyrmegraph.field.space import Space
from skyrmegraph.field.theory import STANDARD
from skyrmegraph.native.threads import using_threads
field = Space.of(STANDARD).start(np.array([[-1.0, 0, 0, 1, 0, 0, 0], [1, 0, 0, 0, 0, 0, 1]]))
with using_threads(1):
    task = lambda: energy_and_gradient(field)
    print(min(timeit.repeat(task, timer=time.process_time, repeat=200, number=1)))
"""


def cube_start(theory: Theory) -> Field:
    """The rational map that relaxes to 4-1, on the theory's own grid."""
    return rational_start(Space.of(theory), best_map(4, np.random.default_rng(0), 3))


def steps_to_rest(theory: Theory) -> int:
    """From that start."""
    with using_threads(1):
        return sum(o.steps for o in quenching(cube_start(theory), 4, tolerances.AT_REST, 2000))


def _step_seconds(theory: Theory) -> float:
    """On one grid, whatever the theory."""
    start = cube_start(STANDARD)
    field = Field(theory, start.grid, start.coefficients)
    return cpu_seconds(lambda: Minimiser(field).run(field, _STEPS_TIMED, 0), 10) / _STEPS_TIMED


def measure() -> dict[str, Any]:
    """Each cost as a ratio, with and without the term or to the release, and its two sides."""
    turns = [
        [float(printed_by(_GRADIENT_SECONDS, old)) for old in (None, RELEASE)]
        for _ in range(_TURNS)
    ]
    costs = {
        "step_with_sextic": [_step_seconds(theory) for theory in (SEXTIC, STANDARD)],
        "steps_with_sextic": [steps_to_rest(theory) for theory in (SEXTIC, STANDARD)],
        "gradient_vs_release": np.min(turns, axis=0).tolist(),
    }
    return {name: {"ratio": a / b, "sides": [a, b]} for name, (a, b) in costs.items()}


if __name__ == "__main__":
    print(measure())
