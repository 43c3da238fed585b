"""The field theory for notebooks: `FieldModel`, which adds quantization to the classical model."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from skyrmegraph.errors import UserError
from skyrmegraph.field.explore.catalogue import Catalogue
from skyrmegraph.field.explore.closed_valleys import ClosedValley
from skyrmegraph.field.explore.field_landscape import FieldLandscape
from skyrmegraph.field.explore.transition_states import TransitionState
from skyrmegraph.field.levels.barriers import arrivals_at, with_barriers
from skyrmegraph.field.levels.graph import FieldPieces, spread_level_error
from skyrmegraph.field.levels.multiplets import multiplets
from skyrmegraph.inputs import arguments
from skyrmegraph.inputs.config import load_config
from skyrmegraph.inputs.models import whole_model
from skyrmegraph.inputs.units import UNIT_KEYS, nucleus_of
from skyrmegraph.library.common import ModelUnits, level_table, units_of, wavefunction_table
from skyrmegraph.library.fields.connection import FieldConnection
from skyrmegraph.library.fields.following import FieldBranches, FollowingModel
from skyrmegraph.library.fields.modes import FieldModes
from skyrmegraph.library.fields.skyrme_field import SkyrmeField, Vibrations
from skyrmegraph.library.geometry import geometry_table, kinetic_over_saddle
from skyrmegraph.native.threads import using_threads
from skyrmegraph.quantum.region import Region
from skyrmegraph.quantum.spin import Sector
from skyrmegraph.stages.fields.spectrum import FieldSpectrum, Vibrating
from skyrmegraph.stages.fields.units import constants_of, quantum_settings
from skyrmegraph.tables.fields.multiplets import described
from skyrmegraph.tables.storage import as_frame

__all__ = ["FieldBranches", "FieldConnection", "FieldModel", "FieldModes", "SkyrmeField"]

_UNDECIDED = (
    "the grid cannot decide this minimum's symmetry, and so neither which states it allows as a "
    "rigid body; lower the model's spacing"
)


class FieldModel(FollowingModel):
    """One of the `models` of `config.yaml`, or a new one, under any other settings of that file.

    For example `FieldModel("standard", spacing=0.2, fields={"images": 19})`. A method that needs
    a minimum of this model relaxes any other field first, with a warning.
    """

    @property
    def units(self) -> ModelUnits:
        """Its units, as hbar and MeV and as F_pi, e and the pion's mass."""
        return units_of(self._space.theory, self._constants)

    def quantize(
        self,
        *parts: FieldConnection | SkyrmeField,
        isospin: float,
        spin: float,
        parity: int | None = None,
    ) -> pd.DataFrame:
        """The lowest levels on the graph that these connections and minima make up.

        A minimum alone is a rigid body. With no parity there are no mirror copies, as in the paper.
        """
        sector, count = arguments.sector(isospin, spin, parity), self._config.quantum.levels
        constants = self._constants
        with using_threads(self._setting.threads):
            landscape = self._landscape(parts)
            baryons, region = landscape.minima[0].point.baryons, self._region(landscape, sector)
            sector.require_possible(baryons)
            levels = region.levels(sector, count)
            errors = np.array([spread_level_error(landscape, level) for level in levels])
        table = level_table(((x.state, x.mesh_error) for x in levels), baryons, constants)
        return table.assign(grid_error_mev=errors * constants.energy_unit_mev)

    def wavefunction(
        self,
        *parts: FieldConnection | SkyrmeField,
        isospin: float,
        spin: float,
        parity: int | None = None,
        level: int = 0,
    ) -> pd.DataFrame:
        """The state of one of the levels that `quantize` gives, along each edge of the graph."""
        sector, mass = arguments.sector(isospin, spin, parity), self._constants.M
        with using_threads(self._setting.threads):
            landscape = self._landscape(parts)
            sector.require_possible(landscape.minima[0].point.baryons)
            ways = [part for part in parts if isinstance(part, FieldConnection)]
            given = [*parts, *(stop for way in ways for stop in (*way.minima, *way.saddles))]
            named = {f._at_rest: f.name for f in given if isinstance(f, SkyrmeField)}
            names = [
                {index: named.get(known.point) for index, known in enumerate(points)}
                for points in (landscape.minima, landscape.saddles)
            ]
            return wavefunction_table(self._region(landscape, sector), names, sector, level, mass)

    def geometry(self, connection: FieldConnection) -> pd.DataFrame:
        """The inertia, the connection, the mass and the volume fraction along a route."""
        return geometry_table(map(kinetic_over_saddle, self._transition_states([connection])))

    def moments(self, *parts: FieldConnection | SkyrmeField) -> pd.DataFrame:
        """The radii, moments and binding of each minimum's rigid levels, as in `moments.parquet`.

        Connections add the levels of isospin 0 on their network. Minima are named 1, 2, ... by
        their energies.
        """
        return self._observed("moments", parts)

    def transitions(self, *parts: FieldConnection | SkyrmeField) -> pd.DataFrame:
        """The electric transition strengths between the levels of `moments` with isospin 0."""
        return self._observed("transitions", parts)

    def form_factors(self, *parts: FieldConnection | SkyrmeField) -> pd.DataFrame:
        """The elastic form factor of each row of `moments`, against q in 1 / fm."""
        return self._observed("form_factors", parts)

    def charge_densities(self, *parts: FieldConnection | SkyrmeField) -> pd.DataFrame:
        """The charge density of each row of `moments`, averaged over directions."""
        return self._observed("charge_densities", parts)

    def transition_form_factors(self, *parts: FieldConnection | SkyrmeField) -> pd.DataFrame:
        """The form factor with which an electron excites each row of `transitions`."""
        return self._observed("transition_form_factors", parts)

    def vibrations(self, minimum: SkyrmeField, *connections: FieldConnection) -> pd.DataFrame:
        """A minimum's multiplets of vibrations under the pion mass, as far as `fields.modes`.

        `barrier` is the lowest along each, among the saddles of these connections.
        """
        minimum = self._with_a_group(minimum)
        if self._has_units:
            return as_frame("vibrations", self._vibrating(minimum, connections).rows["vibrations"])
        return as_frame("vibrations", map(described, self._multiplets(minimum, connections)[1]))

    def harmonic_levels(self, minimum: SkyrmeField, *connections: FieldConnection) -> pd.DataFrame:
        """The lowest levels with one quantum of a multiplet that `vibrations` lists.

        None is missing under the last. A multiplet whose quantum is more than its `barrier` has no
        levels, and `above_barrier` is null where no barrier is known.
        """
        rows = self._vibrating(self._with_a_group(minimum), connections).rows["spectrum"]
        levels = as_frame("spectrum", (row for row in rows if row["complete"]))
        columns = ["isospin", "spin", "parity", "level", "energy", "energy_mev"]
        columns += ["frequency", "irrep", "above_barrier", "grid_error_mev"]
        return levels[columns].sort_values("energy", kind="stable", ignore_index=True)

    def calibrated(
        self,
        minimum: SkyrmeField,
        nucleus: str,
        *,
        mass_mev: float | None = None,
        charge_radius_fm: float | None = None,
    ) -> "FieldModel":
        """This model in the units that give a minimum the mass and charge radius of a nucleus.

        Mass and radius are the measured ones unless given. Fields serve both models.
        """
        entry = self._config.models[self._name].given
        plain = {k: v for k, v in entry.items() if k not in UNIT_KEYS}
        wanted = {"nucleus": nucleus, "mass_mev": mass_mev, "charge_radius_fm": charge_radius_fm}
        given = {key: value for key, value in wanted.items() if value is not None}
        model = whole_model(load_config(None, {"models": {self._name: plain | given}}), self._name)
        point, named = self._with_a_group(minimum)._point, nucleus_of(model)
        if named and named.baryons != point.baryons:
            raise UserError(f"{named.name} has B = {named.baryons}, and the field {point.baryons}")
        with using_threads(self._setting.threads):
            units = constants_of(model, point)
        assert units is not None
        plain |= {"hbar": units.hbar, "energy_unit_mev": units.energy_unit_mev}
        settings = self._settings | {"models": {self._name: plain}}
        return FieldModel(self._name, threads=self._setting.threads, **settings)

    def _with_a_group(self, minimum: SkyrmeField) -> SkyrmeField:
        (verified,) = self._verified([minimum])
        if verified.symmetry_group is None:
            raise UserError(_UNDECIDED)
        return verified

    def _region(self, landscape: FieldLandscape, sector: Sector) -> Region:
        joined = {end for saddle in landscape.saddles for end in saddle.ends}
        if any(m.undecided for index, m in enumerate(landscape.minima) if index not in joined):
            raise UserError(_UNDECIDED)
        indices = range(len(landscape.minima)), range(len(landscape.saddles))
        pieces = FieldPieces(landscape, self._constants, with_parity=sector.parity is not None)
        return Region(pieces, *indices, self._config.quantum.element_length)

    def _spectrum(self, landscape: FieldLandscape) -> FieldSpectrum:
        for points in (landscape.minima, landscape.saddles):
            for rank, known in enumerate(points, 1):
                known.name = str(rank)
        settings = quantum_settings(self._model, self._config.quantum)
        return FieldSpectrum(landscape, self._constants, settings)

    def _observed(self, table: str, parts: Sequence[FieldConnection | SkyrmeField]) -> pd.DataFrame:
        with using_threads(self._setting.threads):
            spectrum = self._spectrum(landscape := self._landscape(parts))
            spectrum.add_rigid(landscape.minima)
            if landscape.saddles:
                spectrum.add_whole_network()
        return as_frame(table, spectrum.rows[table])

    def _multiplets(self, minimum: SkyrmeField, ways: Sequence[FieldConnection]) -> Vibrations:
        """A minimum's group, and its multiplets with the barriers of these connections."""
        transitions = self._transition_states(ways)  # refuses a wrong one before the long search
        point, most, known = minimum._point, self._config.fields.modes, minimum._vibrations
        with using_threads(self._setting.threads):
            # A campaign stores no modes, and only they can be set against a descent.
            if most not in known or (ways and not all(one.modes.size for one in known[most][1])):
                search = point.field, point.symmetries, most, self._rng()
                known[most] = point.symmetries, multiplets(self._space, *search)
            catalogue, (group, found) = Catalogue.of([point, *transitions]), known[most]
            arrivals = arrivals_at(catalogue.landscape, catalogue.as_met[0])
            return group, with_barriers(found, point.field, point.shape, arrivals)

    def _vibrating(self, minimum: SkyrmeField, ways: Sequence[FieldConnection]) -> FieldSpectrum:
        spectrum = self._spectrum(alone := Catalogue.of([minimum._point]).landscape)
        spectrum.add_harmonic([Vibrating(alone.minima[0], *self._multiplets(minimum, ways))])
        return spectrum

    def _transition_states(self, ways: Sequence[FieldConnection]) -> list[TransitionState]:
        if not all(isinstance(way, FieldConnection) for way in ways):
            raise arguments.wrong("expected connections, as FieldModel.connect returns them", ways)
        if any(way.minima[0]._setting.space != self._space for way in ways):
            raise UserError("a connection belongs to the model, spacing and margin that found it")
        return [transition for way in ways for transition in way._transition_states]

    def _landscape(self, parts: Sequence[FieldConnection | SkyrmeField]) -> FieldLandscape:
        transitions = self._transition_states([p for p in parts if isinstance(p, FieldConnection)])
        minima = [m for p in parts for m in (p.minima if isinstance(p, FieldConnection) else [p])]
        verified, valleys = self._verified(minima), list[ClosedValley]()
        for minimum in verified:
            if not any(valley.holds(minimum._point) for valley in valleys):
                valleys += minimum._valleys
        return Catalogue.of([*(m._point for m in verified), *transitions], valleys).landscape
