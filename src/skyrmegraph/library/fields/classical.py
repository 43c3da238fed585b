"""The classical half of `FieldModel`: its settings, and its fields, minima and saddles."""

import os
from collections.abc import Iterable, Sequence
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from skyrmegraph.errors import UserError, warn_caller
from skyrmegraph.field.cost import require_memory, typical_grids
from skyrmegraph.field.derive.held import held_energy
from skyrmegraph.field.explore.attempts import MINIMUM, Attempt
from skyrmegraph.field.explore.catalogue import Catalogue
from skyrmegraph.field.explore.minima_rounds import (
    MinimaRound,
    RandomSearch,
    minimum_from_particles,
    rational_map_candidate,
)
from skyrmegraph.field.explore.saddle_rounds import SaddleSteps
from skyrmegraph.field.failure import Remark, require_degree
from skyrmegraph.field.hedgehog import has_particles, radial_profile
from skyrmegraph.field.models import space_of
from skyrmegraph.field.optimize.modes import vibrations
from skyrmegraph.field.optimize.relax import ConvergedField, relax
from skyrmegraph.field.starts.placing import upright
from skyrmegraph.field.starts.rational_maps import RationalMap, best_map, rational_start
from skyrmegraph.files import PathLike
from skyrmegraph.inputs import arguments
from skyrmegraph.inputs.config import load_config
from skyrmegraph.inputs.fields import arguments as field_arguments
from skyrmegraph.inputs.fields.reading import adopted, field_from_array, read_field
from skyrmegraph.inputs.models import whole_model
from skyrmegraph.inputs.particles import skyrmion_constants
from skyrmegraph.library.fields.connection import (
    FieldConnection,
    band_results,
    band_starts,
    connection,
)
from skyrmegraph.library.fields.modes import FieldModes
from skyrmegraph.library.fields.skyrme_field import Setting, SkyrmeField
from skyrmegraph.library.fields.sources import is_file, is_lattice, particles_of
from skyrmegraph.library.model import Model
from skyrmegraph.model.constants import Constants
from skyrmegraph.model.streams import Stream, random_stream
from skyrmegraph.native.machine import usable_cores
from skyrmegraph.native.threads import using_threads
from skyrmegraph.search.stationary import Point
from skyrmegraph.settings.models import ModelSettings
from skyrmegraph.settings.values import MOST_BARYONS
from skyrmegraph.stages.fields.units import constants_of

_MOST_THREADS = 256
_HIGHEST_MAP = 40
_MOST_MODES = 40
# The norm of the gradient up to which a field is at rest. A search leaves a hundredth of it.
_AT_REST = 0.02


class ClassicalModel:
    """Starts, relaxes, searches for and connects the fields of one model."""

    def __init__(
        self, name: str = "lightly_bound", *, threads: int | None = None, **settings: object
    ) -> None:
        if not isinstance(name, str):
            raise arguments.wrong("expected the name of a model", name)
        keys = set(ModelSettings.known_keys())
        if isinstance(settings.get("potential"), str | os.PathLike):
            keys.remove("potential")  # numbers are the field's potential, and a file the particles'
        own = {key: settings.pop(key) for key in list(settings) if key in keys}
        others = load_config(None, settings).models
        if name not in others and not own:
            wanted = f"a model with no theory of its own must be one of {', '.join(others)}"
            raise arguments.wrong(wanted, name)
        self._name, self._settings = name, settings
        self._config = load_config(None, settings, {"models": {name: own}})
        self._model = whole_model(self._config, name)
        self._space = space_of(self._model)
        require_memory(self._space.resolution.grid(np.zeros(3)).shape, 1)
        threads = min(usable_cores(), _MOST_THREADS) if threads is None else threads
        self._seed, self._searches = self._config.seed, self._config.fields
        self._setting = Setting(
            self._space,
            field_arguments.count(threads, "threads", _MOST_THREADS),
            self._searches.paths,
            self._constants if self._has_units else None,
        )
        self._random_search = RandomSearch(self._space, self._seed, self._searches)

    def __repr__(self) -> str:
        spacing = self._space.resolution.spacing
        return f"<field model {self._name}: {self._space.theory}, at spacing {spacing:g}>"

    def start(
        self,
        source: PathLike | Point | SkyrmeField | ArrayLike,
        *,
        spacing: ArrayLike | None = None,
    ) -> SkyrmeField:
        """The field of a published name such as "7a", of particles, or in a file or array.

        `spacing` is that of the lattice of a file or array. A field of any model is taken over.
        """
        with using_threads(self._setting.threads):
            if is_file(source):
                field, baryons = read_field(arguments.path(source), self._space, spacing)
            elif is_lattice(source):
                field, baryons = field_from_array(source, self._space, spacing)  # type: ignore[arg-type]
            elif spacing is not None:
                raise UserError("spacing is for a field on a lattice; FieldModel takes the grid's")
            elif isinstance(source, SkyrmeField):
                field, baryons = adopted(source._field, self._space)
            else:
                x = particles_of(source, self._space.theory)
                x[:, :3] -= (x[:, :3].max(axis=0) + x[:, :3].min(axis=0)) / 2
                require_memory(self._space.grid_round(x).shape, len(x))
                field, baryons = self._space.start(x), len(x)
                require_degree(field, baryons)
        return SkyrmeField(field, self._setting, baryons)

    def rational_map(
        self, numerator: int | ArrayLike, denominator: ArrayLike | None = None
    ) -> SkyrmeField:
        """The field of the map with these coefficients of 1, z, z^2 ...

        Given B alone, it is that of the map with the least angular integral.
        """
        with using_threads(self._setting.threads):
            if denominator is None:
                what = "without a denominator, the argument is B, which"
                chosen = best_map(field_arguments.count(numerator, what, _HIGHEST_MAP), self._rng())
            else:
                chosen = RationalMap.of(
                    field_arguments.polynomial(numerator, "the numerator"),
                    field_arguments.polynomial(denominator, "the denominator"),
                )
            profile = radial_profile(self._space.theory, chosen.degree, chosen.angular_integral)
            shell = self._space.resolution.grid(np.full(3, profile.half_radius))
            require_memory(shell.shape, chosen.degree)
            field = rational_start(self._space, chosen)
            require_degree(field, chosen.degree)
        return SkyrmeField(field, self._setting, chosen.degree)

    def relax(self, field: SkyrmeField) -> SkyrmeField:
        """A minimum below this field, with its degree, its box and its stability checked."""
        if not isinstance(field, SkyrmeField):
            raise arguments.wrong("expected a field, as FieldModel.start returns it", field)
        start, steps = self.start(field), self._setting.search.max_steps
        with using_threads(self._setting.threads):
            minimum = relax(start._field, start.baryons, self._rng(), steps, self._space)
        return SkyrmeField(minimum.field, self._setting, start.baryons, True, minimum)

    def point_model(self) -> Model:
        """The particles that are derived from this theory, with its Skyrmion's constants.

        That takes under a minute the first time. A theory whose Skyrmions merge is refused.
        """
        return Model._of(self._config.overlaid({"potential": self._name}), self._setting.threads)

    def held_energy(self, configuration: ArrayLike | Point) -> float:
        """The interaction energy of Skyrmions that are held at these positions and orientations."""
        x = arguments.configuration(configuration)
        require_memory(self._space.grid_round(upright(x)).shape, len(x), 6 * len(x))
        with using_threads(self._setting.threads):
            return held_energy(self._space, x)

    def search(self, baryons: int) -> list[SkyrmeField]:
        """The minima that the campaign's search finds from the model's `starts`, the lowest first.

        A random search builds on those of every smaller B, and so can take many minutes.
        """
        most = _HIGHEST_MAP if self._model["starts"] == "rational_map" else MOST_BARYONS
        baryons = field_arguments.count(baryons, "B", most)
        for shape, _ in typical_grids(self._space, baryons, 0):
            require_memory(shape, baryons)
        with using_threads(self._setting.threads):
            attempts = self._attempts(baryons)
            minima = Catalogue(attempts).landscape.minima
        if not minima:
            failures = (r.note for a in attempts for r in a.results if isinstance(r, Remark))
            raise UserError(f"no start reached a minimum: {next(failures)}")
        return [SkyrmeField._measured(minimum.point, self._setting) for minimum in minima]

    def _attempts(self, baryons: int) -> list[Attempt]:
        """What comes of the model's starts: random ones, a rational map or the lowest clusters."""
        space, seed, settings = self._space, self._seed, self._searches
        if self._model["starts"] == "random":
            return self._random_search.attempts(baryons, settings.rounds)
        if self._model["starts"] == "rational_map" or baryons == 1:
            candidate = rational_map_candidate(space, baryons, seed)
            steps = MinimaRound(space, baryons, seed, settings.max_steps)
            return list(steps.verify([[candidate]], settings.vibrations, quenched=False))
        count = max(settings.lowest, self._config.vertices.count)
        clusters = self._particles._lowest_minima(baryons, count)
        return [
            minimum_from_particles(space, f"{baryons}-{rank}", cluster, seed, settings.max_steps)
            for rank, cluster in enumerate(clusters, 1)
        ]

    def connect(
        self, source: SkyrmeField, target: SkyrmeField, *, lowest: bool = False
    ) -> FieldConnection:
        """Join two minima through verified saddles.

        Separate Skyrmions get bands along the path that `Model.connect` finds, with its `lowest`.
        Any others are pulled towards each other and left along their vibrations, and the lowest
        route that shows is taken.
        """
        lowest = arguments.flag(lowest, "lowest")
        first, second = (end._point for end in self._verified([source, target]))
        ends = first, second
        with using_threads(self._setting.threads):
            if len(Catalogue.of(ends).as_met) == 1:
                raise UserError("the two are the same minimum")
            if first.coordinates is None or second.coordinates is None:
                known = [Attempt(MINIMUM, f"end-{i}", [end]) for i, end in enumerate(ends)]
                steps = SaddleSteps(self._space, first.baryons, self._seed)
                attempts = steps.all_rounds(known, self._searches)
                results: Iterable[object] = (r for attempt in attempts for r in attempt.results)
            else:
                starts = band_starts(
                    self._setting, self._particles, first.coordinates, second.coordinates, lowest
                )
                random = Stream.BANDS_FROM_PARTICLES.seeded(self._seed, first.baryons)
                results = band_results(self._setting, first.baryons, starts, random)
            return connection(self._setting, ends, list(results))

    def frequencies(self, field: SkyrmeField, count: int = 6) -> pd.DataFrame:
        """The lowest modes of a saddle or minimum as it stands, without the zero modes.

        An `unstable` mode has an imaginary frequency, which is given as a negative one.
        """
        frequencies = self.modes(field, count).frequencies
        return pd.DataFrame({"frequency": frequencies, "unstable": frequencies < 0})

    def modes(self, field: SkyrmeField, count: int = 6) -> FieldModes:
        """Those modes as fields, along which the saddle or minimum can be displaced."""
        if not isinstance(field, SkyrmeField):
            raise arguments.wrong("expected a saddle or a minimum", field)
        count = field_arguments.count(count, "count", _MOST_MODES)
        ours = field._setting.space == self._space
        adopted_field = field if ours else self.start(field)
        own = adopted_field._field
        with using_threads(self._setting.threads):
            modes = vibrations(own, count, self._rng())
            point = ConvergedField.checked(own, field.baryons, modes)
        # A minimum that is held on its symmetry against the grid's pull has a larger gradient.
        if point.residual > _AT_REST and not (field._at_rest and ours):
            raise UserError("this field is no saddle or minimum of this model; relax it first")
        return FieldModes(adopted_field, modes)

    @cached_property
    def _particles(self) -> Model:
        """The point model from which its searches start."""
        if not has_particles(self._space.theory):
            return Model._of(self._config, self._setting.threads)
        # The searches need no units, and a nucleus gives none yet.
        units = skyrmion_constants(self._config, self._name)
        own = self._config.overlaid({"potential": self._name, "constants": units})
        return Model._of(own, self._setting.threads)

    @property
    def _has_units(self) -> bool:
        model = self._model
        return "nucleus" not in model and bool(constants_of(model))

    @property
    def _constants(self) -> Constants:
        if "nucleus" in self._model:
            raise UserError("a nucleus needs its minimum: use model.calibrated(minimum, nucleus)")
        if (constants := constants_of(self._model)) is None:
            raise UserError(f"{self._name} has no levels until it has hbar and energy_unit_mev")
        return constants

    def _verified(self, given: Sequence[SkyrmeField]) -> list[SkyrmeField]:
        """The verified minima that these fields are, or that they relax to."""
        if not given or not all(isinstance(field, SkyrmeField) for field in given):
            raise arguments.wrong("expected fields, as FieldModel.relax returns them", given)
        if len({field.baryons for field in given}) > 1:
            numbers = " and ".join(map(str, dict.fromkeys(field.baryons for field in given)))
            raise UserError(f"the fields must have one baryon number, not {numbers}")
        return list(map(self._as_minimum, given))

    def _as_minimum(self, field: SkyrmeField) -> SkyrmeField:
        if field.is_minimum and field._setting.space == self._space:
            return field
        minimum = self.relax(field)
        warn_caller(
            f"{field} is no verified minimum of this model, spacing and margin, so it was relaxed "
            f"first, from the energy {field.energy:.3f} to {minimum.energy:.3f}. Call model.relax "
            "yourself, or model.frequencies for a saddle's own modes"
        )
        return minimum

    def _rng(self) -> np.random.Generator:
        return random_stream(self._seed)
