"""Checks before any job runs, and the lock on the results folder."""

import errno
import math
import sys
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any, TextIO

import numpy as np

from skyrmegraph.campaign.field_plan import FieldPlan
from skyrmegraph.campaign.plan import Plan
from skyrmegraph.errors import UserError
from skyrmegraph.files import PARTIAL, RESULTS
from skyrmegraph.inputs.config import load_config
from skyrmegraph.quantum.cost import require_affordable
from skyrmegraph.quantum.settings import QuantumSettings

if TYPE_CHECKING:
    from skyrmegraph.model.potential import Potential

CONFIG_FILE = Path("config.yaml")
LOCK_FILE = RESULTS / ".lock"
POTENTIAL_TABLE = RESULTS / "potential.parquet"


def read_plan(config_files: Sequence[Path], overrides: Mapping[str, Any]) -> Plan:
    """From the working folder's config.yaml, then each `--configfile`, then `--config`."""
    own = [CONFIG_FILE] if CONFIG_FILE.exists() else []
    return Plan(load_config([*own, *config_files], overrides))


def check(plan: Plan) -> dict[str, bool]:
    """Raise a UserError for whatever would make a job fail, or pass for finished work.

    Returns the outputs whose values this has worked out afresh, and whether the stored ones agree.
    """
    if RESULTS.is_dir():
        from skyrmegraph.tables.storage import check_tables  # slow to import

        check_tables(RESULTS)
    if not plan.reconstructed:
        _ = plan.potential  # sampling it shows any mistake
    if plan.config["vertices"]["files"]:
        _relax_structures(plan)
    _check_vertices(plan)
    _ = FieldPlan(plan.config).baryons  # reads the user's fields
    return {str(POTENTIAL_TABLE): _is_stored(plan.potential)} if POTENTIAL_TABLE.exists() else {}


def check_cost(plan: Plan, to_quantize: Iterable[int], here: bool) -> None:
    """Refuse quantum settings that do not fit. A job on a cluster checks its own node's memory."""
    settings = QuantumSettings(**plan.config["quantum"])
    for baryons in sorted(to_quantize):
        require_affordable(baryons, settings, plan.connected(baryons), None if here else math.inf)


def _is_stored(potential: "Potential") -> bool:
    """A user's function may read other files. Another processor may round it differently."""
    from skyrmegraph.tables.potential import read_potential

    try:
        stored = read_potential(POTENTIAL_TABLE)
    except (KeyError, ValueError):
        return False
    return all(
        old.shape == new.shape and np.allclose(old, new, rtol=1e-10, atol=1e-10)
        for old, new in ((stored.values, potential.values), (stored.slopes, potential.slopes))
    )


def _relax_structures(plan: Plan) -> None:
    from skyrmegraph.inputs.relaxing import check_structures
    from skyrmegraph.search.surface import Surface

    check_structures(plan.config, Surface(plan.potential, plan.orientation_weight))


def _check_vertices(plan: Plan) -> None:
    for baryons in plan.config["B"]:
        if plan.vertices(baryons)["choose"] != "structures":
            continue
        count = plan.structure_counts.get(baryons, 0)
        if not count:
            raise UserError(
                f"B includes {baryons}, but no structure in vertices.files has that many particles"
            )
        if count > plan.config["vertices"]["most"]:
            raise UserError(
                f"vertices.files has {count} structures for B = {baryons}; raise vertices.most"
            )


def _lock_at_once(file: TextIO) -> None:
    if sys.platform == "win32":
        raise OSError(errno.ENOSYS, "there is no flock")
    import fcntl

    fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)


@contextmanager
def claim_results() -> Iterator[None]:
    """Lock the results for this campaign, and clear away what a killed one left half written.

    Unlike Snakemake's own lock, this one goes with its process, so nothing needs unlocking.
    """
    try:
        RESULTS.mkdir(exist_ok=True)
        lock = LOCK_FILE.open("a")
    except OSError as error:
        raise UserError(f"cannot write {LOCK_FILE.absolute()}: {error.strerror}") from None
    with lock:
        try:
            _lock_at_once(lock)
        except OSError as error:
            if error.errno in (errno.EAGAIN, errno.EACCES):
                raise UserError(
                    f"another campaign is running in this folder: it holds {LOCK_FILE.absolute()}"
                ) from None
            print(
                f"Warning: this file system cannot lock {LOCK_FILE.absolute()} "
                f"({error.strerror}). Make sure that no other campaign runs in this folder.",
                file=sys.stderr,
            )
        else:
            for leftover in RESULTS.rglob(f".*{PARTIAL}"):
                leftover.unlink()
        yield
