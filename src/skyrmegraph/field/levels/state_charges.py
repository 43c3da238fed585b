"""The Coulomb energy, form factors and charge density of the states of a rigid body or a graph.

All is in model units, with charges in e. Form factors are at `form_factors.wavenumbers`, and
densities at `shells.shell_radii`.
"""

import math
from functools import cache
from typing import NamedTuple

import numpy as np
from scipy.integrate import cumulative_trapezoid, trapezoid
from scipy.sparse import block_diag, sparray

from skyrmegraph.field.explore.stationary_point import StationaryPoint
from skyrmegraph.field.hedgehog import hedgehog
from skyrmegraph.field.levels.form_factors import coulomb_integrals, form_factors
from skyrmegraph.field.levels.graph import SegmentProfile
from skyrmegraph.field.levels.multipoles import Currents, unpacked
from skyrmegraph.field.levels.shells import Shells
from skyrmegraph.field.paths.curves import spline_weights
from skyrmegraph.field.theory import Theory
from skyrmegraph.model.arrays import Floats
from skyrmegraph.model.quaternions import ONE
from skyrmegraph.quantum.elements import Wave
from skyrmegraph.quantum.graph import QuantumGraph
from skyrmegraph.quantum.spin import Matrix, representation
from skyrmegraph.quantum.tensors import HIGHEST_RANK, couplings, of_rank


class StateCharge(NamedTuple):
    """Half of int int rho rho / |x - y|, int rho j0(q r), and the mean of rho over directions."""

    coulomb: float
    transform: Floats
    density: Floats | None


class Charges:
    """The isoscalar charge at the sample points of a `Wave`, for states of isospin 0.

    It is measured at some images. A sample is a sum of those with `weights` (samples, images),
    turned in space by one of the `rotations`. `shells` has each image's mean baryon density on
    spheres, if that is known.
    """

    def __init__(
        self, measured: Floats, shells: Floats | None, weights: Floats | sparray, rotations: Floats
    ) -> None:
        self._coulomb, self._factors = unpacked(measured)
        self._shells, self._weights = shells, weights
        self._turns = [representation(rank, rotations).conj() for rank in range(HIGHEST_RANK + 1)]

    @classmethod
    def on_graph(cls, graph: QuantumGraph) -> "Charges | None":
        """The charge along a graph's edges; None if an earlier release followed any of them."""
        measured, shells, weights, rotations = [], [], [], []
        for profile in (edge.profile for edge in graph.edges):
            assert isinstance(profile, SegmentProfile)
            if profile.segment.charges is None or profile.rotations is None:
                return None
            images = profile.segment.distances
            cuts = np.linspace(images[0], images[-1], len(profile.lengths) + 1)
            weights.append(spline_weights(images, (cuts[:-1] + cuts[1:]) / 2))
            measured.append(profile.segment.charges)
            if profile.segment.shells is not None:
                shells.append(profile.segment.shells)
            rotations.append(profile.rotations)
        known = np.vstack(shells) if len(shells) == len(measured) else None
        return cls(np.vstack(measured), known, block_diag(weights, "csr"), np.vstack(rotations))

    def of_state(self, wave: Wave, projection: float) -> StateCharge:
        """The charge in a state with this I_3."""
        shares = self._weights.T @ (np.abs(wave.rates[:, 0]) ** 2).sum(axis=1)
        shares /= shares.sum()  # the samples hold the state only nearly
        density = None if self._shells is None else shares @ self._shells / 2
        transform = shares @ self._factors[..., 0].real
        return StateCharge(float(shares @ self._coulomb), transform, density)

    def between(self, final: Wave, rank: int, initial: Wave) -> Floats:
        """The longitudinal form factor of a transition, times the charge. It starts out positive.

        Its square is 4 pi |<final|| int rho j_L(q r) Y_L ||initial>|^2 / (2 J_initial + 1).
        """
        coupled = couplings(initial.sector.spin, rank, final.sector.spin)
        bra, ket = final.rates[:, 0].conj(), initial.rates[:, 0]
        density = np.einsum("nf,fmi,ni->nm", bra, coupled, ket, optimize=True)
        if not rank:  # sampled states are orthogonal only nearly
            density -= density.sum() * (np.abs(ket) ** 2).sum(axis=1, keepdims=True)
        at_images = self._weights.T @ np.einsum("nm,nmk->nk", density, self._turns[rank])
        element = np.einsum("ik,iqk->q", at_images, self._factors[..., of_rank(rank)])
        return math.sqrt(2 * rank + 1) * _without_phase(element)


class BodyCharges(Charges):
    """The charge of a rigid body, in states of any isospin.

    The isospin density enters by its mean in the state, in the body's frame. That is exact in the
    form factor, and in the difference between the Coulomb energies of mirror nuclei.
    """

    def __init__(self, point: StationaryPoint) -> None:
        field, currents = point.field, Currents(point.field)
        shells = Shells(field, currents)
        baryons = shells.baryons()
        super().__init__(currents.charges()[None], baryons[None], np.ones((1, 1)), ONE[None])
        parts = np.vstack([currents.baryons / 2, currents.isospins().reshape(18, -1)])
        self._inertia, self._pairs = point.inertia, coulomb_integrals(field.grid.axes, parts)
        self._monopoles = np.hstack(
            [form_factors(field.theory, currents.distances, part[None]) for part in parts]
        )
        self._densities = np.vstack([baryons / 2, shells.isospins().reshape(18, -1)])

    def of_state(self, wave: Wave, projection: float) -> StateCharge:
        """The charge in a state with this I_3."""
        # By the projection theorem, the density of I_3 is that of K_a times I_3 K_a / I (I + 1).
        velocities, isospin = wave.rates[0, 1:7], wave.sector.isospin
        products = (self._inertia[:3] @ velocities.conj() @ velocities.T).real / wave.hbar**2
        amounts = np.append(1, projection * products / (isospin * (isospin + 1) or 1))
        isoscalar, isovector = self._monopoles[:, 0], self._monopoles[:, 1:] @ amounts[1:]
        if projection:  # the sum over the nodes misses I_3 by the error of that quadrature
            isovector *= projection / isovector[0]
        coulomb = float(amounts @ self._pairs @ amounts)
        return StateCharge(coulomb, isoscalar + isovector, amounts @ self._densities)


def _without_phase(element: Matrix) -> Floats:
    return np.abs(element) * np.sign((element * element[1].conj()).real)


@cache
def nucleon_coulomb_integrals(theory: Theory) -> tuple[float, float]:
    """Half of int int rho rho / |x - y| for the proton and the neutron, by Gauss's law."""
    profile = hedgehog(theory)
    r = profile.radius * np.geomspace(0.01, 300, 600)
    f = profile(r)
    sines, slopes = np.sin(f) ** 2, np.gradient(f, r) ** 2
    density = r**2 * (theory.c2 + theory.c4 * slopes) + sines * (theory.c4 + theory.c6 * slopes)
    isospin = 16 * np.pi / 3 * cumulative_trapezoid(sines * density, r, initial=0) / profile.moment
    baryon = 1 - (f - np.sin(2 * f) / 2) / np.pi
    enclosed = np.array([baryon + isospin, baryon - isospin]) / 2
    proton, neutron = (trapezoid(enclosed**2 / r**2, r) + enclosed[:, -1] ** 2 / r[-1]) / 2
    return float(proton), float(neutron)
