"""Studies that follow a landscape through a parameter, or its minima to their break-up."""


checkpoint field_list_branches:
    """List the vertices, and the minima and saddles on their lowest routes."""
    input:
        stale=stale_marker("field_list_branches"),
        landscape=rules.field_catalogue.output.landscape,
    output:
        followed="results/fields/{model}/B{B}/work/followed.parquet",
    log:
        "results/logs/fields/{model}/B{B}/list_branches.log",
    resources:
        **limits(0),
    priority: long_and_large_first
    script:
        "../../../scripts/fields/following/list_branches.py"


rule field_continuation:
    """Follow one branch from one stop to the next, in steps that shrink where they must."""
    input:
        stale=stale_marker("field_continuation"),
        start=start_of_stretch,
    output:
        stretch="results/fields/{model}/B{B}/work/at_{value}/continuation_{branch,[0-9]+}.parquet",
    params:
        seed=setting("seed"),
        parameter=lambda wildcards: varying(wildcards).parameter(),
        max_steps=setting("max_steps"),
    log:
        "results/logs/fields/{model}/B{B}/at_{value}/continuation_{branch}.log",
    resources:
        **field_limits(10),
    priority: long_and_large_first
    script:
        "../../../scripts/fields/following/continuation.py"


rule field_branch_landscape:
    """Measure the minima at one listed value, and descend from the saddles to find their ends."""
    input:
        stale=stale_marker("field_branch_landscape"),
        landscape=rules.field_catalogue.output.landscape,
        stretches=lambda wildcards: stretches_at(wildcards.model, wildcards.B, [] if wildcards.value == OWN else [wildcards.value]),
        searched=lambda wildcards: expand(
            rules.field_catalogue.output.landscape, model=varying(wildcards).searched(wildcards.value), B=wildcards.B
        ),
    output:
        section="results/fields/{model}/B{B}/work/at_{value}/landscape.parquet",
    params:
        seed=setting("seed"),
        parameter=lambda wildcards: varying(wildcards).parameter(),
        fields=of_model(field_plan.searches),
    log:
        "results/logs/fields/{model}/B{B}/at_{value}/landscape.log",
    resources:
        **field_limits(30),
    priority: large_first
    script:
        "../../../scripts/fields/following/branch_landscape.py"


rule field_branch_levels:
    """Solve for the levels at one listed value."""
    input:
        stale=stale_marker("field_branch_levels"),
        section=lambda wildcards: landscape_at(wildcards.model, wildcards.B, float(wildcards.value)),
        nucleus=minima_of_the_nucleus,
    output:
        levels="results/fields/{model}/B{B}/work/at_{value}/levels.parquet",
    params:
        parameter=lambda wildcards: varying(wildcards).parameter(with_units=True),
        quantum=setting("quantum"),
    log:
        "results/logs/fields/{model}/B{B}/at_{value}/levels.log",
    resources:
        **field_limits(5),
    priority: large_first
    script:
        "../../../scripts/fields/following/branch_levels.py"


rule field_break_up:
    """Hold the distance between two parts of one minimum, and follow it outward."""
    input:
        stale=stale_marker("field_break_up"),
        landscape=rules.field_catalogue.output.landscape,
    output:
        branches="results/fields/{model}/B{B}/work/break_up_{branch,[0-9]+}.parquet",
        fields="results/fields/{model}/B{B}/work/parted_{branch,[0-9]+}.parquet",
    params:
        seed=setting("seed"),
        space=of_model(field_plan.space),
        distances=lambda wildcards: varying(wildcards).values,
        part=lambda wildcards: varying(wildcards).study.part,
        max_steps=setting("max_steps"),
    log:
        "results/logs/fields/{model}/B{B}/break_up_{branch}.log",
    resources:
        **field_limits(20),
    priority: large_first
    script:
        "../../../scripts/fields/following/break_up.py"


rule field_branches:
    """Gather a study's branches, events, levels and fields."""
    input:
        stale=stale_marker("field_branches"),
        followed=of_varied_B(lambda plan, model, B: expand(rules.field_list_branches.output.followed, model=model, B=B)),
        stretches=of_varied_B(lambda plan, model, B: stretches_at(model, B, [plan.place(stop) for stop in plan.stops])),
        sections=of_varied_B(lambda plan, model, B: [landscape_at(model, B, value)[0] for value in plan.values]),
        levels=of_varied_B(lambda plan, model, B: expand(rules.field_branch_levels.output.levels, model=model, B=B, value=plan.values)),
        break_ups=of_varied_B(lambda plan, model, B: expand(rules.field_break_up.output.branches, model=model, B=B, branch=branches_in(model, B, "minimum")), True),
        parted=of_varied_B(lambda plan, model, B: expand(rules.field_break_up.output.fields, model=model, B=B, branch=branches_in(model, B, "minimum")), True),
    output:
        branches="results/fields/{model}/branches.parquet",
        branch_levels="results/fields/{model}/branch_levels.parquet",
        fields="results/fields/{model}/branch_fields.parquet",
    wildcard_constraints:
        model=A_STUDY,
    params:
        baryons=of_model(field_plan.baryons),
        parameter=lambda wildcards: varying(wildcards).parameter(with_units=True),
        listed=lambda wildcards: varying(wildcards).values,
        stops=lambda wildcards: varying(wildcards).stops,
    log:
        "results/logs/fields/{model}/branches.log",
    resources:
        **field_limits(4),
    script:
        "../../../scripts/fields/following/gather_branches.py"
