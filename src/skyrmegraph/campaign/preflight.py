"""Checks before any job runs, and the lock on the results folder."""

import math
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from filelock import FileLock, Timeout

from skyrmegraph.campaign.field_plan import BranchPlan, FieldPlan, files_of
from skyrmegraph.campaign.plan import Plan
from skyrmegraph.campaign.steps import Step
from skyrmegraph.errors import UserError, located_in
from skyrmegraph.files import PARTIAL
from skyrmegraph.quantum.cost import require_affordable

if TYPE_CHECKING:
    from skyrmegraph.model.potential import Potential

# Every search among fields begins with one of these rules.
_FIELD_SEARCHES = (
    "field_starts",
    "field_minimum",
    "field_band",
    "field_quench_starts",
    "field_given_starts",
    "field_verify_minima",
)


def check_inputs(plan: Plan, field_plan: FieldPlan) -> None:
    """Raise a UserError for whatever in the user's files would make a job fail."""
    if plan.has_own_potential:
        _ = plan.potential  # sampling it shows any mistake
    if plan.config.vertices.files and plan.potential:
        _relax_structures(plan, plan.potential)
    _check_vertices(plan)
    field_plan.baryons(plan.config.fields.model[0])  # reads the user's fields
    for name, study in field_plan.studies.items():
        with located_in(f"studies.{name}"):
            field_plan.baryons(study)


def check_python(is_forked: bool) -> None:
    """Refuse an environment that jobs could not start in. Snakemake does not quote its Python."""
    if " " in sys.executable and not is_forked:
        raise UserError(
            f"Snakemake cannot start jobs with {sys.executable}, whose path has a space, so "
            "install skyrmegraph in a folder whose path has none"
        )


def check_results(folder: Path) -> None:
    """Refuse tables that are damaged, or of a later release."""
    if folder.is_dir():
        from skyrmegraph.tables.storage import check_tables  # slow to import

        check_tables(folder)


def check_model(plan: FieldPlan, step: Step) -> None:
    """Refuse an unknown model or study, a wrong value in `vary`, and overwriting end points."""
    if "model" not in step.wildcards or not step.name.startswith("field_"):
        return
    model, models = step.wildcards.model, plan.config.models
    if plan.base(model) not in models:
        raise UserError(f"there is no model {model!r} among {', '.join(models)}")
    if "/" in model and model not in plan.studies.values():
        raise UserError(f"there is no study {model!r} among {', '.join(plan.studies.values())}")
    if step.name == "field_branches":
        BranchPlan(plan, model).check()
    for source in plan.fields(model).end_points if "B" in step.wildcards else ():
        folder = next(p for p in step.outputs[0].parents if p.name == f"B{step.wildcards.B}")
        if any(file.resolve().is_relative_to(folder.resolve()) for file in files_of(source)):
            raise UserError(
                f"fields.end_points: {source} lies in {folder}, which this run would overwrite. "
                "Copy it out of there, or give the model another name"
            )


def check_cost(plan: Plan, field_plan: FieldPlan, step: Step, here: bool) -> None:
    """Refuse a job that would not fit. One on a cluster asks the scheduler for its memory."""
    if "B" not in step.wildcards:
        return
    baryons, available = int(step.wildcards.B), None if here else math.inf
    if step.name == "quantize":
        require_affordable(baryons, plan.config.quantum, plan.connected(baryons), available)
    elif step.name in _FIELD_SEARCHES:
        field_plan.require_memory(step.wildcards.model, baryons, available)


def values_agree(plan: Plan, step: Step) -> bool | None:
    """Whether the stored potential equals a fresh one; None for a job of any other rule.

    A user's function may read other files, so its values are compared and not its code.
    """
    if step.name != "tabulate_potential" or plan.potential is None:
        return None
    from skyrmegraph.tables.points.potential import holds_potential  # slow to import

    return holds_potential(step.outputs[0], plan.potential)


def _relax_structures(plan: Plan, potential: "Potential") -> None:
    from skyrmegraph.inputs.structures import named_structures, require_bound
    from skyrmegraph.search.surface import Surface

    config = plan.config
    structures = named_structures(
        config.vertices.files, config.B, config.quaternion_order, potential
    )
    require_bound(structures, Surface(potential, plan.orientation_weight), config.seed)


def _check_vertices(plan: Plan) -> None:
    for baryons in plan.config.B:
        if plan.vertices(baryons)["choose"] != "structures":
            continue
        count = plan.structure_counts.get(baryons, 0)
        if not count:
            raise UserError(
                f"B includes {baryons}, but no structure in vertices.files has that many particles"
            )
        if count > plan.config.vertices.most:
            raise UserError(
                f"vertices.files has {count} structures for B = {baryons}; raise vertices.most"
            )


@contextmanager
def claim_results(folder: Path) -> Iterator[None]:
    """Lock the results for this campaign, and clear away what a killed one left half written.

    Unlike Snakemake's own lock, this one goes with its process, so nothing needs unlocking.
    """
    lock_file = (folder / ".lock").absolute()
    try:
        folder.mkdir(exist_ok=True)
        lock_file.open("a").close()
    except OSError as error:
        raise UserError(f"cannot write {lock_file}: {error.strerror}") from None
    lock = FileLock(lock_file, blocking=False, thread_local=False, fallback_to_soft=False)
    with ExitStack() as held:
        try:
            held.enter_context(lock)
        except Timeout:
            raise UserError(
                f"another campaign is running in this folder: it holds {lock_file}"
            ) from None
        except OSError as error:
            print(
                f"Warning: this file system cannot lock {lock_file} "
                f"({error.strerror}). Make sure that no other campaign runs in this folder.",
                file=sys.stderr,
            )
        else:
            for leftover in folder.rglob(f".*{PARTIAL}"):
                leftover.unlink()
        yield
