"""Checks before any job runs, and the lock on the results folder."""

import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from filelock import BaseFileLock, FileLock, Timeout

from skyrmegraph.campaign.plan import Plan
from skyrmegraph.errors import UserError
from skyrmegraph.files import PARTIAL
from skyrmegraph.inputs.config import load_config, potential_source
from skyrmegraph.inputs.structures import structures_by_baryons
from skyrmegraph.inputs.text import read_text

RESULTS = Path("results")
CONFIG_FILE = Path("config.yaml")


def checked_plan(overrides: Mapping[str, Any], in_a_job: bool) -> Plan:
    """The plan for the working folder. If anything is wrong, say what and exit."""
    try:
        plan = Plan(load_config(CONFIG_FILE if CONFIG_FILE.exists() else None, overrides))
        if not in_a_job:
            _check_potential(plan)
            _check_structures(plan)
            _check_results()
    except UserError as error:
        sys.exit(f"skyrmegraph: {error}")
    return plan


def _check_potential(plan: Plan) -> None:
    if plan.reconstructed:
        return
    path, function = potential_source(plan.config["potential"])
    if function:
        read_text(path)  # the function itself is sampled only once, in its job
    else:
        from skyrmegraph.inputs.potentials import load_potential  # slow to import

        load_potential(path)


def _check_structures(plan: Plan) -> None:
    settings = plan.config["vertices"]
    structures = structures_by_baryons(settings["files"], plan.config["B"])
    for baryons in plan.config["B"]:
        count = len(structures.get(baryons, ()))
        if plan.vertices(baryons)["choose"] != "structures":
            continue
        if not count:
            raise UserError(
                f"B includes {baryons}, but no structure in vertices.files has that many particles"
            )
        if count > settings["most"]:
            raise UserError(
                f"vertices.files has {count} structures for B = {baryons}; raise vertices.most"
            )


def _check_results() -> None:
    """Snakemake would take a damaged table for finished work, and overwrite a newer one."""
    if RESULTS.is_dir():
        from skyrmegraph.tables.storage import check_tables  # slow to import

        check_tables(RESULTS)


def claim_results() -> BaseFileLock:
    """Lock the results for this campaign, and clear away what a killed one left half written.

    Unlike Snakemake's own lock, this one goes with its process, so nothing needs unlocking.
    """
    RESULTS.mkdir(exist_ok=True)
    lock = FileLock(RESULTS / ".lock", thread_local=False)
    try:
        lock.acquire(timeout=0)
    except Timeout:
        sys.exit("skyrmegraph: another campaign is running in this folder")
    for leftover in RESULTS.rglob(f".*{PARTIAL}"):
        leftover.unlink()
    return lock
