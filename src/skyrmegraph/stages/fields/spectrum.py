"""The quantum tables of one B in one field theory."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from skyrmegraph.field.explore.field_landscape import FieldLandscape, KnownMinimum
from skyrmegraph.field.explore.stationary_point import StationaryPoint
from skyrmegraph.field.field import Field
from skyrmegraph.field.levels.graph import (
    FieldPieces,
    level_error,
    points_of,
    rigid_vertex,
    spread_level_error,
)
from skyrmegraph.field.levels.multiplets import Multiplet
from skyrmegraph.field.levels.state_charges import BodyCharges, Charges
from skyrmegraph.field.levels.state_errors import StateErrors
from skyrmegraph.model.constants import Constants
from skyrmegraph.quantum.elements import GraphSamples, Wave
from skyrmegraph.quantum.graph import SymmetryOperation, Vertex
from skyrmegraph.quantum.lowest import Ladder, Listing, body_ladder, in_order
from skyrmegraph.quantum.region import Level, Region
from skyrmegraph.quantum.rigid import RigidState, rigid_states
from skyrmegraph.quantum.spin import Sector, least_spin, sectors
from skyrmegraph.settings.quantum import QuantumSettings
from skyrmegraph.stages.fields.observables import (
    ChargeColumns,
    NumberedState,
    charge_rows,
    moment_rows,
    transition_rows,
    with_moment_errors,
)
from skyrmegraph.stages.levels import LevelTables, Watch, state_row, unwatched
from skyrmegraph.tables.fields.multiplets import described
from skyrmegraph.tables.storage import Row

_CURVES = "form_factors", "charge_densities", "transition_form_factors"
_OF_STRENGTH = "strength", "strength_error", "energy_mev"


class Vibrating(NamedTuple):
    """A minimum with its multiplets, and the group whose matrices they hold."""

    minimum: KnownMinimum
    group: Sequence[SymmetryOperation]
    multiplets: Sequence[Multiplet]


class FieldSpectrum(LevelTables):
    """Collects the rows of the levels of a landscape of fields, with their errors and moments.

    A nucleus has only the levels with I >= |I_3|. For each of these `least_isospins`, the lowest
    such levels are complete.
    """

    def __init__(
        self,
        landscape: FieldLandscape,
        constants: Constants,
        settings: QuantumSettings,
        least_isospins: Iterable[float] = (),
    ) -> None:
        super().__init__(landscape.minima[0].point.baryons, constants, settings)
        self._landscape = landscape
        self._least_isospins = sorted({least_spin(self._baryons), *least_isospins})
        self.rows |= {table: [] for table in ("vibrations", "moments", "transitions", *_CURVES)}

    def add_rigid(self, minima: Sequence[KnownMinimum], watch: Watch = unwatched) -> None:
        """Add the rigid-body levels of these minima, with their moments and transitions.

        An undecided minimum has none, since its symmetry would choose them.
        """
        minima = [minimum for minimum in minima if not minimum.undecided]
        ladders = self._rigid_ladders(rigid_vertex(minimum.point, True) for minimum in minima)
        for minimum, ladder in watch(list(zip(minima, ladders, strict=True)), "rigid bodies"):
            point, rows = minimum.point, self._add_rigid(minimum.name, ladder)
            self._add_errors(rows, (level_error([point], row["energy"]) for row in rows))
            bodies = (rigid_vertex(point, True, n) for n in range(len(point.bodies)))
            variations = [self._rigid_waves(body, ladder.sectors) for body in bodies]
            label = {"method": "rigid", "minimum": minimum.name}
            errors = [StateErrors.of_body(point, row["grid_error_mev"]) for row in rows]
            self._add_observables(label, point.field, variations, errors, BodyCharges(point))
        self._mark_complete("rigid", ladders, self._lowest_withheld)

    def add_harmonic(self, vibrating: Sequence[Vibrating]) -> None:
        """Add these minima's vibrations, and their levels with one quantum.

        There is no zero-point energy. A quantum over a known barrier is not harmonic, and has no
        levels.
        """
        of_minima = [self._harmonic_ladders(one) for one in vibrating]
        ladders = [ladder for own in of_minima for ladder in own.values()]
        self._complete(ladders)
        for one, own in zip(vibrating, of_minima, strict=True):
            self._add_vibrations(one)
            self._add_harmonic(one.minimum, own)
        self._mark_complete("harmonic", ladders, self._lowest_withheld)

    def add_graph(self) -> None:
        """Add the levels of the method `graph`, if saddles join all the vertices."""
        network, vertices = self._landscape.network, self._landscape.vertices
        if 0 < math.comb(len(vertices), 2) == len(network.lowest_routes(vertices)):
            self._add_graph(*self._graph(network, vertices))

    def add_whole_network(self) -> None:
        """Add the levels of isospin 0 over every saddle of the landscape, with parity."""
        saddles, length = range(len(self._landscape.saddles)), self._settings.element_length
        region = Region(self._pieces(with_parity=True), [], saddles, length)
        wanted = [sector for sector in self._network_sectors(region) if not sector.isospin]
        levels = [x for sector in wanted for x in region.levels(sector, self._settings.levels)]
        self._add_levels("network", region, levels)

    @property
    def _lowest_withheld(self) -> float:
        """The energy of the lowest minimum that has no levels as a rigid body."""
        return min((m.energy for m in self._landscape.minima if m.undecided), default=math.inf)

    def _listings(self) -> list[Listing]:
        if self._baryons == 1:  # its symmetry is sampled, which serves only while I + J < 6
            return []
        return [Listing(self._settings.lowest, least) for least in self._least_isospins]

    def _rigid_waves(self, body: Vertex, wanted: Iterable[Sector]) -> list[NumberedState]:
        hbar = self._constants.hbar
        return [
            NumberedState(Wave.rigid(body, state.sector, state.vector, hbar), number, state.energy)
            for sector in wanted
            for number, state in enumerate(rigid_states(body, sector, hbar))
        ]

    def _add_vibrations(self, vibrating: Vibrating) -> None:
        hbar, unit = self._constants.hbar, self._constants.energy_unit_mev
        for multiplet in vibrating.multiplets:
            energy = multiplet.degeneracy * hbar * multiplet.frequency / 2
            self.rows["vibrations"].append(
                {"minimum": vibrating.minimum.name}
                | described(multiplet)
                | {"zero_point_energy": energy, "zero_point_energy_mev": energy * unit}
            )

    def _harmonic_ladders(self, vibrating: Vibrating) -> dict[Multiplet, Ladder[RigidState]]:
        body = replace(rigid_vertex(vibrating.minimum.point), group=vibrating.group)
        hbar, ladders = self._constants.hbar, {}
        for multiplet in vibrating.multiplets:
            if not multiplet.is_above_barrier(hbar):
                excited = replace(body, energy=body.energy + hbar * multiplet.frequency)
                ladders[multiplet] = body_ladder(self._baryons, excited, hbar, multiplet)
        return ladders

    def _add_harmonic(
        self, minimum: KnownMinimum, ladders: Mapping[Multiplet, Ladder[RigidState]]
    ) -> None:
        """A sector's levels are numbered through all multiplets, so these share their sectors."""
        hbar, unit = self._constants.hbar, self._constants.energy_unit_mev
        wanted = set(self._rigid_sectors).union(*(ladder.kept for ladder in ladders.values()))
        for ladder in ladders.values():
            ladder.keep(wanted)
        for sector in in_order(wanted):
            levels = [(x, m) for m, ladder in ladders.items() for x in ladder.of_sector(sector)]
            levels.sort(key=lambda level: round(level[0].energy, 8))
            for number, (state, multiplet) in enumerate(levels):
                error = _harmonic_error(minimum.point, multiplet, state.energy, hbar)
                self.rows["spectrum"].append(
                    {"method": "harmonic", "minimum": minimum.name}
                    | {"frequency": multiplet.frequency, "irrep": multiplet.irrep}
                    | {"above_barrier": multiplet.is_above_barrier(hbar)}
                    | state_row(state.sector, number)
                    | self._height(state.energy)
                    | {"grid_error_mev": unit * error}
                )

    def _pieces(self, with_parity: bool, variation: int = 0) -> FieldPieces:
        return FieldPieces(self._landscape, self._constants, with_parity, variation)

    def _names(self) -> tuple[list[str], list[str]]:
        return [m.name for m in self._landscape.minima], [s.name for s in self._landscape.saddles]

    def _network_sectors(self, region: Region) -> list[Sector]:
        """The network's sectors, as high in spin as the rigid bodies'; none without a saddle."""
        spin = max(self._settings.max_spin, self._settings.rigid_max_spin)
        wanted = sectors(self._baryons, self._settings.max_isospin, spin, (1, -1))
        return wanted if region.saddles else []

    def _add_levels(
        self, method: str, region: Region, levels: list[Level], of_search: Sequence[float] = ()
    ) -> list[Row]:
        rows = super()._add_levels(method, region, levels, of_search)
        points = points_of(self._landscape, region)
        self._add_errors(rows, (spread_level_error(self._landscape, level) for level in levels))
        if not (scalars := [level for level in levels if not level.sector.isospin]):
            return rows
        variations, with_parity = [self._sampled(region, scalars)], method == "network"
        counts = Counter(level.sector for level in scalars)
        for variation in range(1, min(len(point.bodies) for point in points)):
            parts = region.minima, region.saddles, self._settings.element_length
            varied = Region(self._pieces(with_parity, variation), *parts)
            again = [x for sector, count in counts.items() for x in varied.levels(sector, count)]
            variations.append(self._sampled(varied, again))
        # A reflection turns an octupole round, and levels without parity cannot make up for it.
        octupoles = with_parity or not any(edge.end.operation.mirror for edge in region.graph.edges)
        charges = Charges.on_graph(region.graph)
        errors = [
            StateErrors.of_level(self._landscape, level, _energy_error(row))
            for level, row in zip(levels, rows, strict=True)
            if not level.sector.isospin
        ]
        label, field = {"method": method}, points[0].field
        self._add_observables(label, field, variations, errors, charges, octupoles)
        return rows

    def _sampled(self, region: Region, levels: list[Level]) -> list[NumberedState]:
        samples = GraphSamples(region.graph, self._constants.hbar)
        return [NumberedState(samples.wave(x.sector, x.state), x.number, x.energy) for x in levels]

    def _add_errors(self, rows: list[Row], errors: Iterable[float]) -> None:
        for row, error in zip(rows, errors, strict=True):
            row["grid_error_mev"] = error * self._constants.energy_unit_mev

    def _add_observables(
        self,
        label: Row,
        field: Field,
        variations: list[list[NumberedState]],
        errors: Sequence[StateErrors],
        charges: Charges | None,
        octupoles: bool = True,
    ) -> None:
        """Add the observables of the first list of states, which have these `errors`.

        The later lists are the same states, each moved by one source of error. `field` is any of
        those on which they live.
        """
        massless, errors_of = not field.theory.m, dict(zip(variations[0], errors, strict=True))
        about = self._baryons, self._constants, massless
        own = [(row, errors_of[one]) for one in errors_of for row in moment_rows(one, *about)]
        varied = [
            [row for one in states for row in moment_rows(one, *about)] for states in variations[1:]
        ]
        moments = [label | row for row in with_moment_errors(own, *varied)]
        self.rows["moments"] += moments
        transitions = list(transition_rows(variations, errors_of, self._constants, octupoles))
        self.rows["transitions"] += [label | row for row, _ in transitions]
        if charges is None or math.isnan(self._constants.length_unit_fm):
            return
        columns = ChargeColumns(field, self._baryons, self._constants)
        gains = (rows for s in errors_of for rows in charge_rows(s, errors_of[s], charges, columns))
        for row, gained in zip(moments, gains, strict=True):
            row |= gained.pop("moments")
            for table, curve in gained.items():
                self.rows[table].append(label | curve)
        for row, (upper, rank, lower) in transitions:
            curve = columns.form_factor(
                charges.between(upper, rank, lower) * 2 / self._baryons, rank
            )
            ends = {key: row[key] for key in row if key not in _OF_STRENGTH}
            self.rows["transition_form_factors"].append(label | ends | curve)


def _energy_error(row: Row) -> float:
    """A level's error in MeV, from the grid and from the search."""
    return math.hypot(row["grid_error_mev"], row.get("search_error_mev", 0))


def _harmonic_error(
    point: StationaryPoint, multiplet: Multiplet, energy: float, hbar: float
) -> float:
    rotor = energy - hbar * multiplet.frequency
    return level_error([point], rotor) + hbar * multiplet.frequency_error
