"""ASE's nudged elastic band, given our compiled energy through the thinnest possible calculator."""

import time
from typing import Any

import numpy as np
from ase import Atoms
from ase.mep import NEB
from ase.mep.neb import NEBOptimizer
from ase.optimize import BFGS, FIRE, LBFGS, MDMin
from ase.optimize.ode import OptimizerConvergenceError

from skyrmegraph.model.arrays import Floats
from skyrmegraph.model.kernel import energy_gradient
from skyrmegraph.search.band import CONVERGED, Band
from skyrmegraph.settings.points import BandSettings

OPTIMIZERS = {"FIRE": FIRE, "ODE": NEBOptimizer, "LBFGS": LBFGS, "MDMin": MDMin, "BFGS": BFGS}


def _as_atoms(x: Floats) -> Floats:
    """The particles, then their quaternions packed into as few pseudo-atoms as hold them."""
    padding = np.zeros(-4 * len(x) % 3)
    return np.concatenate([x[:, :3].ravel(), x[:, 3:].ravel(), padding]).reshape(-1, 3)


class _Calculator:
    """It skips the checks and copies of ASE's base class, which would only slow the baseline."""

    def __init__(self, table: Floats, baryons: int) -> None:
        self._table, self._baryons, self._seen, self._energy = table, baryons, b"", 0.0
        self.x, self._gradient = np.empty((2, baryons, 7))
        self._forces = _as_atoms(self._gradient)
        self.results: dict[str, Any] = {}

    def _update(self, atoms: Atoms) -> None:
        if atoms.positions.tobytes() == self._seen:
            return
        self._seen, count = atoms.positions.tobytes(), self._baryons
        quaternions = atoms.positions.ravel()[3 * count : 7 * count].reshape(-1, 4)
        lengths = np.sqrt((quaternions * quaternions).sum(axis=1, keepdims=True))
        self.x[:, :3], self.x[:, 3:] = atoms.positions[:count], quaternions / lengths
        self._energy = energy_gradient(self._table, self.x, self._gradient)
        self._gradient[:, 3:] /= lengths
        self._forces = -_as_atoms(self._gradient)

    def get_potential_energy(self, atoms: Atoms, **_: Any) -> float:
        self._update(atoms)
        return self._energy

    def get_forces(self, atoms: Atoms) -> Floats:
        self._update(atoms)
        return self._forces.copy()


def relax_with_ase(
    table: Floats, images: Floats, settings: BandSettings, optimizer: str, patience: float
) -> tuple[float, Band] | None:
    """The time taken and the band; None unless it converged within `patience` seconds."""
    frames = [Atoms(positions=_as_atoms(x), calculator=_Calculator(table, len(x))) for x in images]
    band = NEB(frames, k=settings.spring, method="improvedtangent")
    started = time.perf_counter()

    def give_up_if_late() -> None:
        if time.perf_counter() - started > patience:
            raise TimeoutError

    runner = OPTIMIZERS[optimizer](band, logfile=None)
    runner.attach(give_up_if_late)
    try:
        converged = runner.run(fmax=settings.tolerance, steps=settings.max_steps)
    except (TimeoutError, OptimizerConvergenceError):
        return None
    seconds = time.perf_counter() - started
    energies = np.array([frame.get_potential_energy() for frame in frames])
    relaxed = np.array([frame.calc.x for frame in frames])
    return (
        (seconds, Band(relaxed, energies, CONVERGED, settings.tolerance, runner.nsteps))
        if converged
        else None
    )
