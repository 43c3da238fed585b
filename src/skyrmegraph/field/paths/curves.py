"""Curves through fields that share a grid: distances, interpolation and springs."""

import itertools
import math
from collections.abc import Sequence

import numpy as np
from scipy.interpolate import CubicSpline

from skyrmegraph.field.energy import momentum
from skyrmegraph.field.field import FREE, Field
from skyrmegraph.field.hedgehog import hedgehog
from skyrmegraph.field.metric import SHIFTS, generators, lumped_metric
from skyrmegraph.field.optimize.lbfgs import Spring
from skyrmegraph.field.theory import Theory
from skyrmegraph.model.arrays import Floats
from skyrmegraph.native.threads import in_parallel
from skyrmegraph.settings.fields import PathSettings


def path_step(theory: Theory, settings: PathSettings) -> float:
    """A length in the kinetic metric. With 13 images, a Skyrmion moves a quarter radius in it."""
    single = hedgehog(theory)
    return 3 * single.radius * single.energy**0.5 / (settings.images - 1)


def distance(field: Field, other: Field) -> float:
    """The length of the chord between two nearby fields, in the kinetic metric at its middle."""
    chord = field.towards(other).astype(np.float32)
    return math.sqrt(max(0.0, float(chord @ momentum(field.moved(chord, 0.5), chord))))


def arc_lengths(images: Sequence[Field]) -> Floats:
    """The distance from the first image to each."""
    chords = in_parallel(lambda pair: distance(*pair), itertools.pairwise(images))
    return np.concatenate([[0.0], np.cumsum(chords)])


def _combination(weights: Floats, images: Sequence[Field]) -> Floats:
    """A weighted sum of the images' coefficients."""
    result = np.zeros_like(images[0].coefficients)
    for weight, image in zip(weights, images, strict=True):
        if abs(weight) > 1e-4 * np.abs(weights).max():
            result += weight * image.coefficients
    return result


def blend(weights: Floats, images: Sequence[Field]) -> Field:
    """The field along such a sum."""
    sums = _combination(weights, images)
    sums /= np.sqrt(np.einsum("c...,c...->...", sums, sums))
    return Field(images[0].theory, images[0].grid, sums)


def velocity_at(field: Field, weights: Floats, images: Sequence[Field]) -> Floats:
    """The tangent vector at a field along such a sum, whose weights are those of a derivative."""
    return field.tangent(_combination(weights, images)[FREE].copy())


def spline_weights(lengths: Floats, places: Floats, derivative: int = 0) -> Floats:
    """The weights of the images for the cubic spline through them, at each of these places."""
    return CubicSpline(lengths, np.eye(len(lengths)))(places, derivative)


def tethered(
    anchor: Field, stiffness: float, slack: float = 0.0, guess: Field | None = None
) -> Spring:
    """A spring which pulls towards a field once its slack is taken up.

    The spring's length is exact to first order about the guess. Beyond that a diagonal stands in
    for the metric, which would cost as much as the energy.
    """
    centre, metric = guess or anchor, lumped_metric(anchor, generators(anchor, np.float32)[SHIFTS])
    reach = anchor.towards(centre).astype(np.float32)
    base = momentum(anchor, reach).astype(float) if guess else np.zeros(len(reach))
    base_square = reach @ base

    def spring(field: Field, gradient: Floats) -> float:
        offset = centre.towards(field)
        pull = metric(field, offset)
        pull += base
        length = math.sqrt(max(0.0, float(base_square + offset @ base + offset @ pull)))
        if length <= slack:
            return 0.0
        pull *= stiffness * (1 - slack / length)
        gradient += field.tangent(pull)
        return stiffness * (length - slack) ** 2 / 2

    return spring
