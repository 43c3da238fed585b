"""The field theory for notebooks: start, relax, connect and quantize, without Snakemake."""

import os
import re
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from skyrmegraph.api import Model
from skyrmegraph.errors import UserError
from skyrmegraph.field.cost import require_memory
from skyrmegraph.field.failure import require_degree
from skyrmegraph.field.hedgehog import hedgehog, radial_profile
from skyrmegraph.field.rational_maps import RationalMap, best_map, rational_start
from skyrmegraph.field.relax import MAX_STEPS, relax
from skyrmegraph.field.space import Space
from skyrmegraph.field.theory import LIGHTLY_BOUND, MASSLESS, STANDARD, Theory
from skyrmegraph.files import PathLike
from skyrmegraph.inputs import arguments, field_arguments
from skyrmegraph.inputs.config import load_config
from skyrmegraph.inputs.fields import adopted, field_from_array, read_field
from skyrmegraph.model.arrays import Floats
from skyrmegraph.native.threads import using_threads
from skyrmegraph.search.stationary import Point
from skyrmegraph.skyrme_field import Setting, SkyrmeField

__all__ = ["FieldModel", "SkyrmeField"]

_THEORIES = {"lightly_bound": LIGHTLY_BOUND, "standard": STANDARD, "massless": MASSLESS}
_MOST_THREADS = 256
_HIGHEST_MAP = 40


class FieldModel:
    """A Skyrme model at one resolution. Other settings are the keys of `config.yaml`."""

    def __init__(
        self,
        name: str = "lightly_bound",
        *,
        alpha: float | None = None,
        m: float | None = None,
        spacing: float | None = None,
        margin: float | None = None,
        threads: int | None = None,
        **settings: object,
    ) -> None:
        self._config = load_config(None, settings)
        if not isinstance(name, str) or name not in _THEORIES:
            raise arguments.wrong(f"the model must be one of {', '.join(_THEORIES)}", name)
        named = _THEORIES[name]
        theory = Theory(
            named.alpha if alpha is None else arguments.number(alpha, "alpha"),
            named.m if m is None else arguments.number(m, "m"),
        )
        if not 0 <= theory.alpha < 1 or theory.m < 0:
            raise UserError("alpha must be at least 0 and less than 1, and m at least 0")
        self._space = Space.of(
            theory,
            field_arguments.positive(spacing, "spacing"),
            field_arguments.positive(margin, "margin"),
        )
        require_memory(self._space.resolution.grid(np.zeros(3)).shape, 1)
        threads = _usable_cores() if threads is None else threads
        self._setting = Setting(
            self._space, field_arguments.count(threads, "threads", _MOST_THREADS), MAX_STEPS
        )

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
            if _is_file(source):
                field, baryons = read_field(arguments.path(source), self._space, spacing)
            elif _is_lattice(source):
                field, baryons = field_from_array(source, self._space, spacing)  # type: ignore[arg-type]
            elif spacing is not None:
                raise UserError("spacing is for a field on a lattice; FieldModel takes the grid's")
            elif isinstance(source, SkyrmeField):
                field, baryons = adopted(source._field, self._space)
            else:
                x = self._particles(source)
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
        start, steps = self.start(field), self._setting.max_steps
        with using_threads(self._setting.threads):
            minimum = relax(start._field, start.baryons, self._rng(), steps, self._space)
        return SkyrmeField(minimum.field, self._setting, start.baryons, is_minimum=True)

    def _particles(self, source: object) -> Floats:
        """A published cluster shrinks with the model's Skyrmion; other particles stay as given."""
        if not isinstance(source, str):
            return arguments.configuration(source)
        scale = hedgehog(self._space.theory).radius / hedgehog(LIGHTLY_BOUND).radius
        x = Model().lattice_start(source)
        x[:, :3] *= scale
        return x

    def _rng(self) -> np.random.Generator:
        return np.random.default_rng(self._config["seed"])


def _is_file(source: object) -> bool:
    if isinstance(source, str):
        return not re.fullmatch(r"\d+[a-z]", source)
    return isinstance(source, os.PathLike)


def _is_lattice(source: Any) -> bool:
    """Anything nested deeper than the rows of a configuration."""
    try:
        return np.ndim(source) > 2
    except ValueError:
        return False


def _usable_cores() -> int:
    allowed = os.sched_getaffinity(0) if hasattr(os, "sched_getaffinity") else ()
    return min(len(allowed) or os.cpu_count() or 1, _MOST_THREADS)
