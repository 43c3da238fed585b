"""Grids of cubic B-splines, evenly spaced in the middle and widening outward."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.interpolate import BSpline, make_interp_spline

from skyrmegraph.field.kernels.nodes import HELD
from skyrmegraph.field.kernels.sweep import SLAB
from skyrmegraph.model.arrays import Floats

INNER = slice(HELD, -HELD)
"""Indexes those nodes of an axis that are not held at the vacuum."""


@dataclass(frozen=True)
class Axis:
    """Splines evenly spaced in s, where x = s + (s - even)^3 / widening^2 beyond |s| = even.

    A smooth map, unlike uneven knots, keeps the high order of evenly spaced quadrature points.
    """

    cells: int
    spacing: float
    even: float = math.inf
    widening: float = 1.0

    def position(self, s: Floats) -> Floats:
        """The position x in space at the grid coordinate s."""
        return s + np.sign(s) * np.maximum(np.abs(s) - self.even, 0) ** 3 / self.widening**2

    def stretch(self, s: Floats) -> Floats:
        """The derivative dx / ds of the position by the grid coordinate."""
        return 1 + 3 * (np.maximum(np.abs(s) - self.even, 0) / self.widening) ** 2

    def parameter(self, x: Floats) -> Floats:
        """The grid coordinate s at the position x, from the root of the cubic."""
        beyond = np.maximum(np.abs(x) - self.even, 0)
        scale = 2 * self.widening / math.sqrt(3)
        ratio = 3 * beyond / scale
        root = np.cbrt(ratio + np.sqrt(ratio**2 + 1))
        return x + np.sign(x) * (scale * (root - 1 / root) / 2 - beyond)

    @cached_property
    def steps(self) -> Floats:
        """The grid coordinate s at the centre of each spline."""
        return (np.arange(self.cells + 3) - self.cells / 2 - 1) * self.spacing

    @cached_property
    def nodes(self) -> Floats:
        """The position x of the centre of each spline."""
        return self.position(self.steps)

    @cached_property
    def widths(self) -> Floats:
        """The length that each node stands for."""
        return self.spacing * self.stretch(self.steps)

    @property
    def reach(self) -> float:
        """The half-width of the box, which runs from -reach to reach."""
        return float(self.nodes[-2])

    def basis(self, x: Floats, slope: bool = False) -> Floats:
        """Each spline's value or slope (points, nodes) at x, which is clipped to the box."""
        s = np.clip(self.parameter(x), self.steps[1], self.steps[-2])
        return self._splines(s, 1) / self.stretch(s)[:, None] if slope else self._splines(s)

    @cached_property
    def _splines(self) -> BSpline:
        knots = (np.arange(self.cells + 7) - self.cells / 2 - 3) * self.spacing
        return BSpline(knots, np.eye(self.cells + 3), 3)

    @cached_property
    def quadrature(self) -> tuple[Floats, Floats]:
        """The quadrature points, two evenly spaced in each cell, and their weights."""
        return self._pairs(0.25, 0.5)

    @cached_property
    def table(self) -> Floats:
        """For each quadrature point: the values and slopes of its four splines, and its weight."""
        return self._table(*self.quadrature)

    @cached_property
    def gauss_tables(self) -> list[Floats]:
        """Tables like `table` for four Gauss points a cell: the inner pair, and the outer pair."""
        abscissas, weights = np.polynomial.legendre.leggauss(4)
        return [self._table(*self._pairs(abscissas[i] / 2, weights[i] / 2)) for i in (2, 3)]

    def _pairs(self, offset: float, share: float) -> tuple[Floats, Floats]:
        middles = np.arange(self.cells) - self.cells / 2 + 0.5
        s = (middles[:, None] + [-offset, offset]).ravel() * self.spacing
        return self.position(s), self.stretch(s) * self.spacing * share

    def _table(self, points: Floats, weights: Floats) -> Floats:
        rows = np.arange(len(points))[:, None]
        near = rows, rows // 2 + np.arange(4)
        return np.column_stack([self.basis(points)[near], self.basis(points, True)[near], weights])

    @cached_property
    def derivative(self) -> Floats:
        """The matrix of d/dx on smooth values at the nodes, to eighth order."""
        smooth = make_interp_spline(
            self.steps,
            np.eye(len(self.steps)),
            k=7,
            bc_type=([(k, self._zero) for k in (1, 2, 3)],) * 2,
        )
        return smooth(self.steps, 1) / self.stretch(self.steps)[:, None]

    @property
    def _zero(self) -> Floats:
        return np.zeros(len(self.steps))


@dataclass(frozen=True)
class Grid:
    """A box centred on the origin. Along z its cells are a multiple of four, for the kernel."""

    axes: tuple[Axis, Axis, Axis]

    def __post_init__(self) -> None:
        if self.axes[2].cells % SLAB:
            raise ValueError(f"the cells along z must be a multiple of {SLAB}")

    @property
    def shape(self) -> tuple[int, ...]:
        """The number of coefficients along each axis."""
        return tuple(axis.cells + 3 for axis in self.axes)

    @cached_property
    def vector_shape(self) -> tuple[int, ...]:
        """The shape of a field's free coefficients, and so that of a tangent vector."""
        return 4, *(count - 2 * HELD for count in self.shape)

    @property
    def spacing(self) -> float:
        """The distance between nodes in the evenly spaced middle of the grid."""
        return self.axes[0].spacing

    @cached_property
    def rule(self) -> list[Floats]:
        """The quadrature tables of the three axes for the kernel, with z as (slabs, 9, 8 lanes)."""
        return [self.axes[0].table, self.axes[1].table, in_slabs(self.axes[2].table)]

    @cached_property
    def single_rule(self) -> list[Floats]:
        """The quadrature tables in single precision, which nearly doubles the kernel's speed."""
        return [table.astype(np.float32) for table in self.rule]

    def nodes(self) -> Floats:
        """The positions (3, nx, ny, nz) of the coefficients."""
        return np.array(np.meshgrid(*(axis.nodes for axis in self.axes), indexing="ij"))


def node_volumes(axes: Sequence[Axis]) -> Floats:
    """The volume (n,) that each node stands for."""
    x, y, z = np.ix_(*(axis.widths for axis in axes))
    return (x * y * z).ravel()


@dataclass(frozen=True)
class Resolution:
    """How to lay a grid round a cluster.

    The box reaches `margin` beyond the outermost centres. The spacing is even as far as `core`
    beyond them, and has doubled a further 0.8 `widening` out.
    """

    spacing: float
    margin: float
    core: float
    widening: float

    def grid(self, extent: Floats) -> Grid:
        """The grid for centres that lie within this distance of the origin along each axis."""
        axes = []
        for half, multiple in zip(extent, (2, 2, SLAB), strict=True):
            even = float(half) + self.core
            reach = Axis(0, self.spacing, even, self.widening).parameter(half + self.margin)
            cells = multiple * max(math.ceil(2 * reach / self.spacing / multiple), 8 // multiple)
            # Cells gained by rounding up go to the even part, so that the margin is as asked.
            spare = max(0.0, cells * self.spacing / 2 - float(reach))
            axes.append(Axis(cells, self.spacing, even + spare, self.widening))
        return Grid((axes[0], axes[1], axes[2]))


def in_slabs(table: Floats) -> Floats:
    """Rearrange the z axis's quadrature table into the kernel's slabs (slabs, 9, 8 lanes)."""
    return np.ascontiguousarray(table.reshape(-1, 2 * SLAB, 9).transpose(0, 2, 1))


def along_axes(matrices: list[Floats], values: Floats, out: Floats | None = None) -> Floats:
    """Apply a matrix along each of the last three axes. Any `out` must be contiguous."""
    x, y, z = matrices
    *leading, nx, ny, nz = values.shape
    values = (x @ values.reshape(-1, nx, ny * nz)).reshape(-1, ny, nz)
    rows = None if out is None else out.reshape(-1, len(z))
    # BLAS is slower on a transposed view.
    values = np.matmul((y @ values).reshape(-1, nz), z.T.copy(), out=rows)
    return values.reshape(*leading, len(x), len(y), len(z))
