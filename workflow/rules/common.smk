"""Functions that the rules share."""

from skyrmegraph.campaign.plan import memory_mb, runtime_minutes

stale_marker = campaign.stale_marker


wildcard_constraints:
    B=r"[1-9]\d*",
    batch=r"\d+",
    round=r"\d+",
    shard=r"\d+",


def name_figures(drawing, names):
    """Let other rules write `rules.draw.output.paths` for a figure that is not always drawn."""
    for name in names:
        setattr(drawing.output, name, drawing.output.contents.replace("contents.json", f"{name}.png"))


def followed_by_figure(names):
    """A pattern that lets a folder match only in the path of one of these figures."""
    return rf"(?=/figures/(?:{'|'.join(names)})\.png)"


def large_first(wildcards, lead=100):
    """A job's priority. Left to the end, the largest B would keep one core busy and the others idle.

    A model that only relaxes rational maps has short chains of jobs, which fill the others' gaps.
    """
    fills_gaps = "model" in wildcards.keys() and field_plan.starts(wildcards.model) == "rational_map"
    return int(wildcards.B) + (0 if fills_gaps else lead)


def long_and_large_first(wildcards):
    return large_first(wildcards, lead=1000)


def of_B(function):
    """A rule's parameter that depends on its B."""
    return lambda wildcards: function(int(wildcards.B))


def for_each_B(*outputs):
    return [expand(output, B=settings.B) for output in outputs]


def if_derived(**outputs):
    """Inputs that exist only if `potential` names a field model. Each is a rule's name and its output's."""

    def path(rule, output):
        return lambda _: expand(getattr(getattr(rules, rule).output, output), model=settings.derived_from)[0]

    return {name: path(*source) for name, source in outputs.items() if settings.derived_from}


def limits(minutes_at_ten):
    """A rule's memory and time, from a generous time for B = 10."""
    B = lambda wildcards: int(wildcards.get("B", max(settings.B)))
    return {
        "mem_mb": lambda wildcards, attempt: memory_mb(B(wildcards), attempt),
        "runtime": lambda wildcards, attempt: runtime_minutes(minutes_at_ten, B(wildcards), attempt),
    }


def of_batches(output, wildcards):
    batches = range(plan.batches(int(wildcards.B)))
    return expand(output, B=wildcards.B, batch=batches)


def examined_bands(wildcards):
    return of_batches(rules.intermediates.output.examined_bands, wildcards)


def findings_so_far(wildcards):
    """All that is known before a round of searches or, with no round given, after the last."""
    rounds = range(1, int(wildcards.get("round", settings.search.rounds + 1)))
    shards = range(plan.shards(int(wildcards.B)))
    return [
        *expand(rules.relax_end_points.output.findings, B=wildcards.B),
        *of_batches(rules.intermediates.output.findings, wildcards),
        *expand(rules.explore.output.findings, B=wildcards.B, round=rounds, shard=shards),
    ]
