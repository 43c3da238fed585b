"""The field theory: minima, bands, their graph and its levels, for each model and B."""

from skyrmegraph.campaign.field_plan import FieldPlan

field_plan = FieldPlan(settings)


wildcard_constraints:
    model=r"[A-Za-z0-9_-]+",
    start=r"[A-Za-z0-9_-]+",


def of_model(function):
    """A rule's parameter that depends on its model."""
    return lambda wildcards: function(wildcards.model)


def for_each_field_B(*outputs):
    """These outputs for each B of the fields, and for the job's model."""
    return [
        path
        for output in outputs
        for path in expand(output, B=field_plan.baryons, allow_missing=True)
    ]


def field_B(wildcards):
    return int(wildcards.get("B", max(field_plan.baryons)))


def field_memory(wildcards, attempt):
    return field_plan.memory_mb(wildcards.model, field_B(wildcards), attempt)


def field_minutes(at_seven):
    """A rule's time limit, from a generous one for a lightly bound B = 7."""
    return lambda wildcards, attempt: field_plan.minutes(
        wildcards.model, field_B(wildcards), at_seven, attempt
    )


def if_from_particles(*outputs):
    """Inputs that only a model which starts from particles has, for the job's B or for all."""

    def paths(wildcards):
        if field_plan.starts(wildcards.model) != "particles":
            return []
        each_B = [wildcards.B] if "B" in wildcards.keys() else field_plan.baryons
        found = list(dict.fromkeys(path.format(B=B, model=wildcards.model) for path in outputs for B in each_B))
        single = "B" in wildcards.keys() or "{B}" not in outputs[0]
        return found[0] if single and len(outputs) == 1 else found

    return paths


def field_findings(wildcards):
    """The tables of every search of one model and B; those of the minima first."""
    from skyrmegraph.tables.storage import read_rows

    if field_plan.starts(wildcards.model) != "particles":
        return [*field_shards(wildcards), rules.field_ascents.output.findings.format(**wildcards)]
    rule_of = {"minimum": rules.field_minimum, "band": rules.field_band}
    starts = checkpoints.field_starts.get(**wildcards).output.starts
    return [
        rule_of[row["kind"]].output.findings.format(start=row["start"], **wildcards)
        for row in read_rows(starts)[0]
    ]


checkpoint field_starts:
    """List the point model's minima and saddles that are to become fields."""
    input:
        minima=rules.catalogue.output.minima,
        edges=rules.catalogue.output.edges,
        barriers=rules.catalogue.output.barriers,
    output:
        starts="results/fields/{model}/B{B}/work/starts.parquet",
    params:
        lowest=settings["fields"]["lowest"],
        connected=of_B(field_plan.connected),
    log:
        "results/logs/fields/{model}/B{B}/starts.log",
    resources:
        mem_mb=memory,
        runtime=minutes(0),
    conda:
        ENVIRONMENT
    script:
        "../../scripts/field_starts.py"


rule field_minimum:
    """Relax one minimum of the point model as a field."""
    input:
        potential=rules.tabulate_potential.output.potential,
        landscape=rules.catalogue.output.findings,
    output:
        findings="results/fields/{model}/B{B}/work/minimum_{start}.parquet",
    params:
        seed=settings["seed"],
        space=of_model(field_plan.space),
        max_steps=settings["fields"]["max_steps"],
    log:
        "results/logs/fields/{model}/B{B}/minimum_{start}.log",
    resources:
        mem_mb=field_memory,
        runtime=field_minutes(2),
    conda:
        ENVIRONMENT
    script:
        "../../scripts/field_minimum.py"


rule field_band:
    """Relax a band of fields along the path through one point saddle, and verify its saddles."""
    input:
        potential=rules.tabulate_potential.output.potential,
        landscape=rules.catalogue.output.findings,
    output:
        findings="results/fields/{model}/B{B}/work/band_{start}.parquet",
    params:
        seed=settings["seed"],
        orientation_weight=plan.orientation_weight,
        space=of_model(field_plan.space),
        fields=field_plan.searches,
    log:
        "results/logs/fields/{model}/B{B}/band_{start}.log",
    # Bands side by side use cores better than threads do, so each takes half of them at most.
    threads: lambda wildcards: min(4, max(1, workflow.cores // 2))
    resources:
        mem_mb=field_memory,
        runtime=field_minutes(20),
    conda:
        ENVIRONMENT
    script:
        "../../scripts/field_band.py"


rule field_catalogue:
    """Identify and name the minima and saddles, and assemble their graph and barriers."""
    input:
        findings=field_findings,
        starts=if_from_particles(rules.field_starts.output.starts),
        potential=if_from_particles(rules.tabulate_potential.output.potential),
        landscape=if_from_particles(rules.catalogue.output.findings),
    output:
        minima="results/fields/{model}/B{B}/minima.parquet",
        saddles="results/fields/{model}/B{B}/saddles.parquet",
        edges="results/fields/{model}/B{B}/edges.parquet",
        barriers="results/fields/{model}/B{B}/barriers.parquet",
        paths="results/fields/{model}/B{B}/paths.parquet",
        attempts="results/fields/{model}/B{B}/attempts.parquet",
        fields="results/fields/{model}/B{B}/fields.parquet",
    params:
        orientation_weight=plan.orientation_weight,
        space=of_model(field_plan.space),
    log:
        "results/logs/fields/{model}/B{B}/catalogue.log",
    resources:
        mem_mb=field_memory,
        runtime=field_minutes(2),
    conda:
        ENVIRONMENT
    script:
        "../../scripts/field_catalogue.py"


rule field_quantize:
    """Solve for the levels of the rigid bodies and of the graph."""
    input:
        findings=field_findings,
        minima=rules.field_catalogue.output.minima,
    output:
        spectrum="results/fields/{model}/B{B}/spectrum.parquet",
    params:
        model_settings=of_model(settings["models"].get),
        constants=settings["constants"],
        quantum=settings["quantum"],
    log:
        "results/logs/fields/{model}/B{B}/quantize.log",
    resources:
        mem_mb=field_memory,
        runtime=field_minutes(2),
    conda:
        ENVIRONMENT
    script:
        "../../scripts/field_quantize.py"


rule field_compare:
    """Set the published values of a model beside ours."""
    input:
        minima=for_each_field_B(rules.field_catalogue.output.minima),
    output:
        comparison="results/fields/{model}/comparison.parquet",
    params:
        baryons=field_plan.baryons,
        space=of_model(field_plan.space),
    log:
        "results/logs/fields/{model}/compare.log",
    resources:
        mem_mb=memory,
        runtime=minutes(0),
    conda:
        ENVIRONMENT
    script:
        "../../scripts/field_compare.py"
