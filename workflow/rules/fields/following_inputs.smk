"""Functions that name the inputs of the rules in following.smk."""

from skyrmegraph.campaign.field_plan import BranchPlan
from skyrmegraph.inputs.parameters import OWN
from skyrmegraph.settings.studies import DISTANCE

A_STUDY = r"[A-Za-z0-9_-]+/[A-Za-z0-9_-]+"


def varying(wildcards):
    return BranchPlan(field_plan, wildcards.model)


def branches_in(model, B, kind=None):
    """The numbers of the branches of one B, or of those of one kind."""
    from skyrmegraph.tables.storage import read_rows

    rows = read_rows(checkpoints.field_list_branches.get(model=model, B=B).output.followed)[0]
    return [number for number, row in enumerate(rows) if kind in (None, row["kind"])]


def start_of_stretch(wildcards):
    """The branch at the stop before the job's or, for its first, the whole landscape."""
    if wildcards.value == OWN:
        return expand(rules.field_catalogue.output.landscape, model=wildcards.model, B=wildcards.B)
    before = varying(wildcards).before(wildcards.value)
    return expand(rules.field_continuation.output.stretch, model=wildcards.model, B=wildcards.B, value=before, branch=wildcards.branch)


def stretches_at(model, B, places):
    """The stretches of every branch that end at these stops, branch by branch."""
    numbers = branches_in(model, B) if places else []
    return [path for n in numbers for path in expand(rules.field_continuation.output.stretch, model=model, B=B, value=places, branch=n)]


def landscape_at(model, B, value):
    """The landscape at one value."""
    return expand(rules.field_branch_landscape.output.section, model=model, B=B, value=BranchPlan(field_plan, model).place(value))


def of_varied_B(paths, to_break_up=False):
    """An input of the study's table: these paths for each B, if it varies that kind of parameter."""

    def of_study(wildcards):
        plan = varying(wildcards)
        each_B = field_plan.baryons(wildcards.model) if (plan.name == DISTANCE) == to_break_up else []
        return [path for B in each_B for path in paths(plan, wildcards.model, B)]

    return of_study
