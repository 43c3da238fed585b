"""How a stored network's levels move when its saddles are followed down with twice the images.

Give it the folder of one B of `make standard` or `make carbon`, run with the default settings.
A new search would also find other saddles, and so hide what the steps do.
"""

import sys
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from skyrmegraph.field.levels.graph import FieldRegion, network_under
from skyrmegraph.field.models import space_of
from skyrmegraph.field.search.attempts import ASCENT, MINIMUM, Attempt, landscape_of
from skyrmegraph.field.search.crossing import follow
from skyrmegraph.field.search.modes import ROUGHLY, vibrations
from skyrmegraph.field.search.saddle import refine_saddle
from skyrmegraph.field.search.settings import FieldSettings
from skyrmegraph.inputs.config import defaults
from skyrmegraph.native.threads import in_parallel, usable_cores, using_threads
from skyrmegraph.quantum.region import ceilings
from skyrmegraph.quantum.spin import Sector, sectors
from skyrmegraph.stages.fields.units import constants_of, quantum_settings
from skyrmegraph.tables.fields.findings import read_attempts

_TWICE = FieldSettings(images=2 * FieldSettings().images - 1)


def measure(folder: Path) -> Iterator[tuple[Sector, float, float]]:
    """The excitation of each sector's lowest level in MeV: as stored, and with twice the images."""
    name = folder.parts[folder.parts.index("fields") + 1]
    config = defaults()
    model = config["models"][name]
    space, settings = space_of(model), quantum_settings(model, config["quantum"])
    constants = constants_of(model, config["constants"])
    assert constants
    attempts = read_attempts(_findings(folder))
    stored = landscape_of(attempts)
    lowest = stored.minima[0].found
    ceiling = ceilings(lowest.energy, (s.found.energy for s in stored.saddles), settings)[-1]
    before = network_under(stored, ceiling, constants, settings.element_length)

    def followed_again(place: int) -> Attempt:
        field, rng = stored.saddles[place].found.field, np.random.default_rng(place)
        unstable = vibrations(field, 1, rng, accuracy=ROUGHLY).vectors[0]
        saddle = refine_saddle(field, unstable, lowest.baryons, rng)
        return Attempt(ASCENT, str(place), [follow(space, saddle, _TWICE, rng)])

    minima = [attempt for attempt in attempts if attempt.kind == MINIMUM]
    finer = landscape_of(minima + in_parallel(followed_again, before.saddles))
    after = network_under(finer, ceiling, constants, settings.element_length)
    wanted = sectors(lowest.baryons, settings.max_isospin, settings.rigid_max_spin, (1, -1))
    old, new = (_excitations(region, wanted) for region in (before, after))
    unit = constants.energy_unit_mev
    for sector in old | new:
        yield sector, unit * old.get(sector, np.nan), unit * new.get(sector, np.nan)


def _findings(folder: Path) -> list[Path]:
    """Carbon's minima are those of the model above it."""
    base = folder.parents[1] / folder.name if folder.parent.name == "carbon" else folder
    return [
        *sorted(base.glob("work/round_*.parquet")),
        *sorted(folder.glob("work/crossings_*.parquet")),
    ]


def _excitations(region: FieldRegion, wanted: list[Sector]) -> dict[Sector, float]:
    lowest = {sector: level.energy for sector in wanted for level in region.levels(sector, 1)}
    return {sector: energy - min(lowest.values()) for sector, energy in lowest.items()}


if __name__ == "__main__":
    with using_threads(usable_cores()):
        for each, old, new in measure(Path(sys.argv[1])):
            print(f"I = {each.isospin:<4}J = {each.spin:<4}P = {each.parity:+}", end="")
            print(f"{old:9.2f}{new:9.2f} MeV, moved by {new - old:+.2f}")
