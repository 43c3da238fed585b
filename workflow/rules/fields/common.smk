"""Functions that the rules of the field theory share."""

from snakemake.exceptions import WorkflowError

from skyrmegraph.campaign.steps import Wildcards


wildcard_constraints:
    model=r"[A-Za-z0-9_-]+(?:/[A-Za-z0-9_-]+)?",  # a model, or a model and one of its studies
    start=r"[A-Za-z0-9_-]+",


def of_model(function):
    """A rule's parameter that depends on its model."""
    return lambda wildcards: function(wildcards.model)


def setting(key):
    """A parameter that a study may change: `seed`, `quantum` or a key of `fields`."""
    return of_model(lambda model: field_plan.setting(model, key))


def of_all_B(model, *outputs):
    """These outputs of a model or a study, for each of its B."""
    each_B = field_plan.baryons(model)
    return [path for output in outputs for path in expand(output, B=each_B, model=model)]


def for_each_field_B(*outputs):
    """A rule's input: these outputs for each B of the job's model or study."""
    return lambda wildcards: of_all_B(wildcards.model, *outputs)


def field_limits(minutes_at_seven, size=lambda wildcards: 1):
    """A rule's memory and time, from a generous time for a lightly bound B = 7 and a size of 1.

    That time is a number, or a function of the settings under `fields`.
    """
    usual = lambda model: minutes_at_seven(field_plan.fields(model)) if callable(minutes_at_seven) else minutes_at_seven
    minutes = lambda wildcards: usual(wildcards.model) * max(1, size(wildcards))
    job = lambda wildcards: (wildcards.model, int(wildcards.get("B") or max(field_plan.baryons(wildcards.model))))
    return {
        "mem_mb": lambda wildcards, attempt: field_plan.memory_mb(*job(wildcards), attempt),
        "runtime": lambda wildcards, attempt: field_plan.minutes(*job(wildcards), minutes(wildcards), attempt),
    }


def field_findings(wildcards):
    """The tables of every search of one model and B; those of the minima first."""
    if field_plan.starts(wildcards.model) != "particles":
        return [*verified_minima(wildcards), *saddles_so_far(wildcards)]
    return from_particles(wildcards, minimum=rules.field_minimum, band=rules.field_band)


def from_particles(wildcards, **rule_of):
    """The findings of the jobs that start from the point model's minima, or from its paths."""
    from skyrmegraph.tables.storage import read_rows

    starts = checkpoints.field_starts.get(**wildcards).output.starts
    folder = {"minimum": field_plan.minima_folder(wildcards.model), "band": field_plan.saddles_folder(wildcards.model)}
    return [
        expand(rule_of[row["kind"]].output.findings, start=row["start"], model=folder[row["kind"]], B=wildcards.B)[0]
        for row in read_rows(starts)[0]
        if row["kind"] in rule_of
    ]


def minima_of_the_nucleus(wildcards):
    """The searches for minima of the B that fixes the model's units, if one does."""
    if (baryons := field_plan.calibrating(wildcards.model)) is None:
        return []
    return searches_for_minima(wildcards.model, baryons)


def minima_of_the_parts(wildcards):
    """The searches for minima of every smaller B, if the campaign makes them all in any case."""
    model, smaller = wildcards.model, range(2, int(wildcards.B))
    made = field_plan.starts(model) == "random" or set(smaller) <= set(field_plan.baryons(model))
    return [path for baryons in smaller if made for path in searches_for_minima(model, baryons)]


def searches_for_minima(model, baryons):
    wildcards = Wildcards(model=model, B=str(baryons))
    if field_plan.starts(wildcards.model) != "particles":
        return verified_minima(wildcards)
    return from_particles(wildcards, minimum=rules.field_minimum)


def verified_minima(wildcards, before=None):
    """The verified minima of the job's model and B: of every round, or of those before one."""
    rounds = range(1, before or field_plan.rounds(wildcards.model) + 1)
    return expand(rules.field_verify_minima.output.findings, round=rounds, model=field_plan.minima_folder(wildcards.model), B=wildcards.B)


def round_of(wildcards):
    """The round that a job is part of, counted from 1; None for a job that follows all rounds."""
    if "shard" in wildcards.keys():
        return int(wildcards.shard) // field_plan.fields(wildcards.model).shards + 1
    return int(wildcards.round) if "round" in wildcards.keys() else None


def of_shards(rule, model, B, round):
    """The findings of one round's shards, whose numbers run on from round to round."""
    count = field_plan.fields(model).shards
    return expand(rule.output.findings, shard=range((round - 1) * count, round * count), model=model, B=B)


def candidate_minima(wildcards):
    """The fields that a round has to verify as minima."""
    if field_plan.starts(wildcards.model) != "random":
        return expand(rules.field_given_starts.output.findings, model=wildcards.model, B=wildcards.B)
    return of_shards(rules.field_quench_starts, wildcards.model, wildcards.B, round_of(wildcards))


def candidate_saddles(wildcards):
    """The fields that a round has to verify as transition states."""
    return of_shards(rules.field_search_saddles, wildcards.model, wildcards.B, round_of(wildcards))


def saddles_so_far(wildcards):
    """The verified transition states of all rounds before the job's."""
    model, B = wildcards.model, int(wildcards.B)
    end = round_of(wildcards) or len(field_plan.saddle_rounds(model)) * field_plan.connected(model, B) + 1
    return [path for n in range(1, end) for path in of_shards(rules.field_verify_saddles, field_plan.saddles_folder(model, n), B, n)]


def searches_of_round(wildcards):
    """The numbers of single-ended and double-ended searches in the job's round."""
    return field_plan.saddle_rounds(wildcards.model)[round_of(wildcards) - 1]


def size_of_round(wildcards):
    """The number of searches in the job's round, as a multiple of that in the first."""
    return sum(searches_of_round(wildcards)) / sum(field_plan.saddle_rounds(wildcards.model)[0])


def tasks_of_round(wildcards):
    """The table of the searches that the job's round is to make."""
    return expand(rules.field_plan_saddles.output.tasks, round=round_of(wildcards), model=wildcards.model, B=wildcards.B)[0]


def smaller_minima(wildcards):
    """The lowest minima of each smaller B up to the job's round, which a shard unites into starting fields."""
    smaller = range(2, int(wildcards.B))
    return expand(rules.field_verify_minima.output.parts, B=smaller, model=wildcards.model, round=round_of(wildcards))


def all_cores():
    """The number of cores of this run. A cluster has no total, so it is 1 unless the profile sets more."""
    try:
        return workflow.cores
    except WorkflowError:
        return 1


def half_of_the_cores(wildcards):
    """The threads of a long job. Jobs side by side use cores better than threads do."""
    return min(4, max(1, all_cores() // 2))


def field_results(models):
    """All that a campaign in these models makes."""
    outputs = *FIELD_TABLES, *rules.field_draw.output
    pages = expand([*rules.field_compare.output, *rules.field_report.output], model=models)
    return [*(path for model in models for path in of_all_B(model, *outputs)), *pages]


def study_results(name):
    """All that a study makes."""
    model = field_plan.studies[name]
    if settings.studies[name].vary:
        return expand([*rules.field_branches.output, *rules.field_branch_report.output], model=model)
    return field_results([model])


def of_vibration_shards(*outputs):
    """A rule's input: these outputs of every job that shares the vibrations of its B."""
    shards = lambda wildcards: range(field_plan.vibration_shards(wildcards.model, int(wildcards.B)))
    return lambda wildcards: expand(outputs, model=wildcards.model, B=wildcards.B, shard=shards(wildcards))
