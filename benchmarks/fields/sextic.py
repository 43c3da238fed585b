"""What the sextic term costs: in a step, and in the number of steps."""

from typing import Any

import numpy as np

from benchmarks.fields.kernel import cpu_seconds
from skyrmegraph.field import tolerances
from skyrmegraph.field.field import Field
from skyrmegraph.field.optimize.lbfgs import Minimiser
from skyrmegraph.field.optimize.relax import quenching
from skyrmegraph.field.space import Space
from skyrmegraph.field.starts.rational_maps import best_map, rational_start
from skyrmegraph.field.theory import STANDARD, Theory
from skyrmegraph.native.threads import using_threads

SEXTIC = Theory(1, 1, 1, (2,))
_STEPS_TIMED = 10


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
    """Each cost with the term and without it, and the ratio of the two."""
    costs: dict[str, list[float]] = {
        "step_with_sextic": [_step_seconds(theory) for theory in (SEXTIC, STANDARD)],
        "steps_with_sextic": [steps_to_rest(theory) for theory in (SEXTIC, STANDARD)],
    }
    return {name: {"ratio": a / b, "sides": [a, b]} for name, (a, b) in costs.items()}


if __name__ == "__main__":
    print(measure())
