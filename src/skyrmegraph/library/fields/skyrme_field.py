"""The library's field: one object to measure, transform, plot and save."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from skyrmegraph.errors import UserError
from skyrmegraph.field.cost import require_memory
from skyrmegraph.field.densities import baryon_density_of, energy_density_of, jet_at
from skyrmegraph.field.energy import degree_of, energy_of
from skyrmegraph.field.explore.closed_valleys import ClosedValley, closed_valleys
from skyrmegraph.field.explore.stationary_point import StationaryPoint
from skyrmegraph.field.failure import FieldFailure
from skyrmegraph.field.field import Field
from skyrmegraph.field.levels.multiplets import Multiplet
from skyrmegraph.field.metric import inertia_tensor
from skyrmegraph.field.optimize.modes import frequencies_of, is_free, vibrations
from skyrmegraph.field.optimize.relax import ConvergedField
from skyrmegraph.field.shape.density import radius
from skyrmegraph.field.shape.identity import Shape
from skyrmegraph.field.shape.particles import read_back
from skyrmegraph.field.shape.system import AnyShape, system_of
from skyrmegraph.field.space import Space
from skyrmegraph.field.starts.arranging import turned
from skyrmegraph.files import PathLike, replacing
from skyrmegraph.inputs import arguments
from skyrmegraph.inputs.fields import arguments as field_arguments
from skyrmegraph.model.arrays import Floats
from skyrmegraph.model.constants import Constants
from skyrmegraph.model.streams import random_stream
from skyrmegraph.model.structure import real_array
from skyrmegraph.model.symmetry import point_group_name
from skyrmegraph.native.threads import using_threads
from skyrmegraph.quantum.graph import SymmetryOperation
from skyrmegraph.settings.fields import PathSettings
from skyrmegraph.tables.fields.rows import field_row
from skyrmegraph.tables.fields.skyrmions3d import write_skyrmions3d
from skyrmegraph.tables.fields.vti import regular_lattice, write_vti
from skyrmegraph.tables.storage import write_table

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# A density takes some 50 numbers a point while it is computed.
_POINTS_AT_ONCE = 100_000

Vibrations = tuple[Sequence[SymmetryOperation], Sequence[Multiplet]]


@dataclass(frozen=True)
class Setting:
    """What a field keeps of the model that made it."""

    space: Space
    threads: int
    search: PathSettings
    units: Constants | None = None


@dataclass(frozen=True, eq=False, repr=False)
class SkyrmeField:
    """A field of B baryons, as a FieldModel returns it. It never changes.

    A minimum or saddle from a campaign's tables has the `name` that it has there.
    """

    _field: Field
    _setting: Setting
    baryons: int
    is_minimum: bool = False
    _at_rest: ConvergedField | StationaryPoint | None = None
    name: str | None = None
    # Its group and multiplets, by the `fields.modes` under which they were found or stored.
    _vibrations: dict[int, Vibrations] = field(default_factory=dict)

    @classmethod
    def _measured(cls, point: StationaryPoint, setting: Setting) -> "SkyrmeField":
        """A minimum or saddle that a search has verified."""
        return cls(point.field, setting, point.baryons, bool(point.frequencies[0] > 0), point)

    @cached_property
    def _point(self) -> StationaryPoint:
        """The minimum or saddle with its errors, which take a second, finer relaxation."""
        if self._at_rest is None:
            raise UserError("this field is no minimum or saddle; relax the field first")
        point, space, steps = self._at_rest, self._setting.space, self._setting.search.max_steps
        # A stored point that has lost its errors has lost a massless pion's tail with them.
        if isinstance(point, StationaryPoint) and (len(point.bodies) > 1 or self._field.theory.m):
            return point
        require_memory(space.finer().placing(self._field)[1].shape, self.baryons)
        with using_threads(self._setting.threads):
            if isinstance(point, ConvergedField):
                return StationaryPoint.of(space, point, steps)
            modes = vibrations(self._field, len(point.frequencies), random_stream(0))
            at_rest = ConvergedField.checked(self._field, self.baryons, modes)
            return replace(point, bodies=StationaryPoint.of(space, at_rest, steps).bodies)

    def __repr__(self) -> str:
        kind = "minimum" if self.is_minimum else "saddle" if self._at_rest else "field"
        shape = self._field.grid.shape
        kind += f" {self.name}" if self.name else ""
        return f"<{kind} of B = {self.baryons} on {' x '.join(map(str, shape))} splines>"

    @cached_property
    def total_energy(self) -> float:
        """The energy of the whole field, with the Skyrmions' rest energy included."""
        with using_threads(self._setting.threads):
            return energy_of(self._field)

    @cached_property
    def energy(self) -> float:
        """The interaction energy E - B E1, with E1 at the same spacing."""
        with using_threads(self._setting.threads):
            return self._setting.space.interaction(self.total_energy, self.baryons)

    @property
    def energy_error(self) -> float:
        """The error of a minimum's or saddle's `energy`, from a finer grid in a wider box."""
        return self._point.energy_error

    @property
    def total_energy_error(self) -> float:
        """The error of `total_energy`, from which the error of each core does not cancel."""
        return self._point.total_energy_error

    @cached_property
    def degree(self) -> float:
        """The integral of the baryon density, which is B but for the grid's error."""
        with using_threads(self._setting.threads):
            return degree_of(self._field)

    @cached_property
    def radius(self) -> float:
        """The root mean square radius of the baryon density."""
        return self._point.radius if self._has_long_tail else radius(self._field)

    @property
    def radius_error(self) -> float:
        """The error of a minimum's or saddle's `radius`, from the grid and the box."""
        return self._point.radius_error

    @property
    def inertia(self) -> Floats:
        """The inertia tensor (6, 6) about the centre of mass, isospace first.

        For a minimum or saddle with no pion mass, it includes the tail beyond the box.
        """
        if self._has_long_tail:
            return self._point.inertia.copy()
        with using_threads(self._setting.threads):
            return inertia_tensor(self._field)

    @property
    def inertia_error(self) -> float:
        """The largest relative error of a minimum's or saddle's moments of inertia."""
        return self._point.inertia_error

    @property
    def _has_long_tail(self) -> bool:
        return self._at_rest is not None and not self._field.theory.m

    @property
    def symmetry_group(self) -> str | None:
        """The Schoenflies name of its rotations, such as D6; Cinf, Dinf or SO3 if infinite.

        It is None for a minimum whose symmetry the grid decides, as where two parts twist freely.
        """
        with using_threads(self._setting.threads):
            undecided = self._at_rest and (self._at_rest.undecided or self._valleys)
            return None if undecided else self._shape.group_name

    @property
    def point_group(self) -> str | None:
        """The name of its group with reflections, such as D6d; None if `symmetry_group` is."""
        rotations = self.symmetry_group
        return rotations and point_group_name(rotations, self._shape.group)

    @cached_property
    def _valleys(self) -> list[ClosedValley]:
        """The closed valley in which a minimum lies, if there is one."""
        point = self._at_rest
        if isinstance(point, ConvergedField) and not is_free(
            self._field.theory, frequencies_of(point.modes.curvatures)[0]
        ):
            return []  # and its errors need not be measured
        minima = [self._point] if self.is_minimum else []
        return closed_valleys(self._setting.space, minima, self._setting.search)

    def same_shape(self, other: "SkyrmeField") -> bool:
        """Whether a translation, rotation, isorotation and perhaps parity take it to the other.

        Two minima are compared as the campaign compares them, along any soft valley.
        """
        if not isinstance(other, SkyrmeField):
            raise arguments.wrong("expected a field", other)
        if self.baryons != other.baryons:
            return False
        system, alike = system_of(self._field.theory), self._field.theory == other._field.theory
        with using_threads(self._setting.threads):
            if not (alike and self._at_rest and other._at_rest):
                return Shape(self._field, self.baryons).same_as(Shape(other._field, self.baryons))
            if self._shape.onto(other._shape):
                return True
            with suppress(FieldFailure):  # no path along a valley joins them
                minima = self.is_minimum and other.is_minimum
                return minima and bool(system.along_a_valley(self._shape, [other._shape]))
        return False

    @cached_property
    def _shape(self) -> AnyShape:
        system = system_of(self._field.theory)
        particles = system.particles(self._field, self.baryons) if self._at_rest else None
        return system.shape(self._field, self.baryons, particles)

    def particles(self) -> Floats:
        """The configuration (B, 7) of a field that is made of separate Skyrmions."""
        return read_back(self._field, self.baryons)

    def at(self, points: ArrayLike) -> Floats:
        """The field's values (sigma, pi1, pi2, pi3) at points (..., 3)."""
        x = self._inside(points)
        return self._field.at(x.reshape(-1, 3).T).T.reshape(*x.shape[:-1], 4)

    def baryon_density(self, points: ArrayLike) -> Floats:
        """The baryon density at points (..., 3). Its integral is B."""
        return self._density(baryon_density_of, points)

    def energy_density(self, points: ArrayLike) -> Floats:
        """The energy density at points (..., 3). Its integral is `total_energy`."""
        return self._density(partial(energy_density_of, self._field.theory), points)

    def _density(self, of_jet: Callable[[Floats, Floats], Floats], points: ArrayLike) -> Floats:
        x = self._inside(points)
        pieces = np.array_split(x.reshape(-1, 3), 1 + x.size // (3 * _POINTS_AT_ONCE))
        values = [of_jet(*jet_at(self._field, piece.T)) for piece in pieces]
        return np.concatenate(values).reshape(x.shape[:-1])

    def _inside(self, points: ArrayLike) -> Floats:
        """The points, with any beyond the box moved to its edge, where the field is the vacuum."""
        x = real_array(points, "points")
        if x.shape[-1:] != (3,):
            raise UserError(f"points are rows of x y z, not an array of shape {x.shape}")
        reach = np.array([axis.nodes[-1] for axis in self._field.grid.axes])
        return np.asarray(np.clip(x, -reach, reach))

    def transformed(
        self,
        *,
        rotation: ArrayLike | None = None,
        isorotation: ArrayLike | None = None,
        mirror: bool = False,
    ) -> "SkyrmeField":
        """The field turned about the origin in space and isospace, and with `mirror` reflected.

        A turn is a vector along its axis whose length is its angle, a matrix, or scipy's Rotation.
        """
        h = field_arguments.turn(rotation, "rotation")
        g = field_arguments.turn(isorotation, "isorotation")
        operation = SymmetryOperation(g, h, 1, arguments.flag(mirror, "mirror"))
        image = turned(self._setting.space, self._field, self.baryons, operation)
        return replace(
            self, _field=image, is_minimum=False, _at_rest=None, name=None, _vibrations={}
        )

    def plot(self, path: PathLike | None = None, *, level: float | None = None) -> "Figure":
        """A surface of baryon density, coloured by the pion's direction; saved if given a path."""
        from skyrmegraph.figures.fields.snapshots import draw_field

        level = field_arguments.positive(level, "level")
        return plotted(partial(draw_field, self._field, self.baryons, level), path)

    def save(self, path: PathLike, *, spacing: float | None = None) -> None:
        """Write it exactly as .parquet, or on a regular lattice as .vti or .npz.

        A name with no ending, or with a slash at its end, is a folder for Skyrmions3D.jl, in that
        program's units. It warns if the theory has a term that the program lacks.
        """
        suffixes = ".parquet", ".vti", ".npz"
        spacing = field_arguments.positive(spacing, "spacing")
        if folder := field_arguments.folder(path, suffixes):
            with field_arguments.writing(folder):
                write_skyrmions3d(folder, self._field, spacing, self._setting.units)
            return
        file = field_arguments.output(path, suffixes, ", or in / for a folder of Skyrmions3D.jl")
        with field_arguments.writing(file):
            if file.suffix.lower() != ".parquet":
                self._export(file, spacing)
            elif spacing:
                raise UserError("a .parquet file keeps the field's own grid, so it has no spacing")
            else:
                row = {"name": file.stem, "image": 0, "distance": 0.0, "energy": self.energy}
                write_table(file, "fields", [row | field_row(self._field)], {})

    def _export(self, file: Path, spacing: float | None) -> None:
        if file.suffix.lower() == ".vti":
            write_vti(file, self._field, spacing)
            return
        x, y, z = regular_lattice(self._field, spacing)
        with replacing(file) as temporary, temporary.open("wb") as stream:
            np.savez(stream, field=self._field.on_lattice([x, y, z]), x=x, y=y, z=z)


def plotted(draw: Callable[[], "Figure"], path: PathLike | None) -> "Figure":
    """Draw a figure, and save it if there is a path."""
    from skyrmegraph.figures.style import styled  # slow to import

    file = None if path is None else field_arguments.output(path, (".png", ".pdf", ".svg"))
    with styled():
        figure = draw()
    if file:
        with field_arguments.writing(file), replacing(file) as temporary:
            figure.savefig(temporary, format=file.suffix[1:].lower(), dpi=130)
    return figure
