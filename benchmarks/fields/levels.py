"""How a stored network's levels move with twice the images, or when its minima are turned.

It takes the folder of one B of `make standard` or `make carbon`, run with the default settings.
The saddles are held fixed: a new search would also find others, and so hide what is tested.
"""

import argparse
from dataclasses import replace
from pathlib import Path

import numpy as np

from skyrmegraph.field import tolerances
from skyrmegraph.field.explore.catalogue import Catalogue
from skyrmegraph.field.explore.descending import descend_from
from skyrmegraph.field.explore.field_landscape import FieldLandscape, KnownSaddle
from skyrmegraph.field.explore.stationary_point import StationaryPoint
from skyrmegraph.field.explore.transition_states import TransitionState
from skyrmegraph.field.extrapolation import Body
from skyrmegraph.field.models import space_of
from skyrmegraph.field.optimize.modes import vibrations
from skyrmegraph.field.paths.eigenvector_following import refine_saddle
from skyrmegraph.field.starts.arranging import turned
from skyrmegraph.inputs.models import shipped_models
from skyrmegraph.model.quaternions import random_quaternions
from skyrmegraph.native.machine import usable_cores
from skyrmegraph.native.threads import in_parallel, using_threads
from skyrmegraph.quantum.graph import SymmetryOperation
from skyrmegraph.quantum.spin import Sector
from skyrmegraph.settings.fields import PathSettings
from skyrmegraph.settings.quantum import QuantumSettings
from skyrmegraph.stages.fields.spectrum import FieldSpectrum
from skyrmegraph.stages.fields.units import constants_of, quantum_settings
from skyrmegraph.tables.fields.findings import read_field_landscape

_TWICE = PathSettings(images=2 * PathSettings().images - 1)


class StoredNetwork:
    """The landscape of one B, and changed copies of it."""

    def __init__(self, folder: Path) -> None:
        model = shipped_models()[folder.parts[folder.parts.index("fields") + 1]]
        constants = constants_of(model)
        assert constants
        self._space, self._constants = space_of(model), constants
        self._settings = quantum_settings(model, QuantumSettings(levels=1, lowest=1))
        self.landscape = read_field_landscape(folder / "work/landscape.parquet")
        self._minima = [minimum.point for minimum in self.landscape.minima]
        top = self._minima[0].energy + self._settings.ceiling
        self._saddles = [saddle for saddle in self.landscape.saddles if saddle.energy <= top]

    def excitations(self, landscape: FieldLandscape) -> dict[Sector, float]:
        """That of each sector's lowest level, in MeV."""
        spectrum = FieldSpectrum(
            landscape, self._constants, self._settings.overlaid({"ceiling_steps": 1})
        )
        spectrum.add_network()
        rows = spectrum.rows["spectrum"]
        ground = min(row["energy_mev"] for row in rows)
        return {
            Sector(r["isospin"], r["spin"], r["parity"]): r["energy_mev"] - ground for r in rows
        }

    def compare(self, one: FieldLandscape, other: FieldLandscape) -> None:
        """Print the excitations of two landscapes side by side."""
        before, after = self.excitations(one), self.excitations(other)
        for sector in before | after:
            old, new = before.get(sector, np.nan), after.get(sector, np.nan)
            print(f"I = {sector.isospin:<4}J = {sector.spin:<4}P = {sector.parity:+}", end="")
            print(f"{old:9.3f}{new:9.3f} MeV, moved by {new - old:+.3f}")

    def with_twice_the_images(self) -> FieldLandscape:
        """The same minima, with each saddle under the ceiling followed down again."""
        again = in_parallel(self._followed_again, enumerate(self._saddles))
        return Catalogue.of([*self._minima, *again]).landscape

    def turned(self) -> FieldLandscape:
        """The same saddles, with each minimum turned, and perhaps mirrored, at random."""
        rng = np.random.default_rng(0)
        minima = [self._turned(minimum, rng) for minimum in self._minima]
        saddles = [TransitionState(saddle.point, saddle.descents) for saddle in self._saddles]
        return Catalogue.of([*minima, *saddles]).landscape

    def _followed_again(self, numbered: tuple[int, KnownSaddle]) -> TransitionState:
        rng, point = np.random.default_rng(numbered[0]), numbered[1].point
        unstable = vibrations(point.field, 1, rng, accuracy=tolerances.SIGN_OF_MODE).vectors[0]
        saddle = refine_saddle(point.field, unstable, point.baryons, rng)
        return descend_from(self._space, saddle, _TWICE, rng, self._minima)

    def _turned(self, point: StationaryPoint, rng: np.random.Generator) -> StationaryPoint:
        g, h = random_quaternions(rng, 2)
        operation = SymmetryOperation(g, h, mirror=bool(rng.integers(2)))
        field = turned(self._space, point.field, point.baryons, operation, centred=True)
        return replace(point, field=field, bodies=[Body.of(field)])


def main() -> None:
    """Print each sector's lowest level, as stored and as changed."""
    changes = {"images": StoredNetwork.with_twice_the_images, "turned": StoredNetwork.turned}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("change", choices=changes)
    parser.add_argument("folder", type=Path)
    options = parser.parse_args()
    with using_threads(usable_cores()):
        network = StoredNetwork(options.folder)
        network.compare(network.landscape, changes[options.change](network))


if __name__ == "__main__":
    main()
