"""Whether the stated errors cover the converged energies, and by how much.

The reference is found anew at half the default spacing in a far wider box, and is not extrapolated.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from benchmarks.common import minimum
from skyrmegraph.field import tolerances
from skyrmegraph.field.explore.stationary_point import StationaryPoint, find_minimum
from skyrmegraph.field.hedgehog import has_particles, hedgehog
from skyrmegraph.field.models import space_of
from skyrmegraph.field.optimize.modes import vibrations
from skyrmegraph.field.optimize.relax import MAX_STEPS, ConvergedField, quench
from skyrmegraph.field.paths.eigenvector_following import carried_over, climb, refine_saddle
from skyrmegraph.field.paths.single_ended import ascend
from skyrmegraph.field.space import Space
from skyrmegraph.field.starts.rational_maps import best_map, rational_start
from skyrmegraph.inputs.models import shipped_models
from skyrmegraph.native.threads import using_threads
from skyrmegraph.settings.fields import PathSettings

MINIMA = {"lightly_bound": (4, 7), "standard": (4, 5), "massless": (2,)}
SADDLE = "standard", 5
SPACINGS = (1.2, 1.0, 0.75)


def _spaced(space: Space, share: float) -> Space:
    return Space.of(space.theory, share * space.resolution.spacing, space.resolution.margin)


def _reference(space: Space) -> Space:
    old, wider = space.resolution, 1.5 if space.theory.m else 4
    finest = replace(old, spacing=old.spacing / 2, margin=wider * old.margin, core=1.5 * old.core)
    return Space(space.theory, finest)


def _row(value: float, error: float, converged: float) -> dict[str, float]:
    return {"value": value, "error": error, "off_by": value - converged}


def _study(model: str, baryons: int) -> Iterator[dict[str, Any]]:
    rng, usual = np.random.default_rng(0), space_of(shipped_models()[model])
    start = (
        usual.start(minimum(f"{baryons}a"))
        if has_particles(usual.theory)
        else rational_start(usual, best_map(baryons, rng))
    )
    field, finest = quench(start, baryons, space=usual).field, _reference(usual)
    limit = finest.gauss_interaction(
        quench(finest.fitted(field), baryons, tolerances.NEARLY_AT_REST).field, baryons
    )
    total = limit + baryons * hedgehog(usual.theory).energy
    saddle = None
    if (model, baryons) == SADDLE:
        softest = vibrations(field, 1, rng).vectors[0]
        saddle = refine_saddle(*ascend(usual, field, softest, baryons, MAX_STEPS), baryons, rng)
        height = _converged_saddle(finest, saddle, baryons) - limit
    for share in SPACINGS:
        space = _spaced(usual, share)
        found = find_minimum(space, space.fitted(field), baryons, PathSettings(), rng)
        rows = {
            "energy": _row(found.energy, found.energy_error, limit),
            "total_energy": _row(found.total_energy, found.total_energy_error, total),
        }
        if saddle:
            top = refine_saddle(*carried_over(saddle, *space.placing(saddle.field)), baryons, rng)
            above = StationaryPoint.of(space, top, MAX_STEPS)
            rows["barrier"] = _row(above.energy - found.energy, above.error_above(found), height)
        label = {"model": model, "B": baryons, "spacing": round(space.resolution.spacing, 4)}
        yield from (label | {"of": name} | row for name, row in rows.items())


def _converged_saddle(finest: Space, saddle: ConvergedField, baryons: int) -> float:
    start = carried_over(saddle, *finest.placing(saddle.field))
    return finest.gauss_interaction(
        climb(*start, baryons, tolerances.NEARLY_AT_REST, MAX_STEPS)[0].field, baryons
    )


def measure() -> Iterator[dict[str, Any]]:
    """Each value at three spacings, with its stated error and its true one."""
    with using_threads(2):
        for model, sizes in MINIMA.items():
            for baryons in sizes:
                yield from _study(model, baryons)


if __name__ == "__main__":
    for each in measure():
        line = "{model:14} B = {B} at {spacing:<7} {of:13}{value:10.4f} +- {error:.4f}"
        print(line.format(**each), f"off by {each['off_by']:+.4f}", flush=True)
