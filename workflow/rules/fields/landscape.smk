"""The field theory: minima and NEB paths from the point model, and the catalogue of each model and B."""


checkpoint field_starts:
    """List the point model's minima and saddles that are to become fields."""
    input:
        stale=stale_marker("field_starts"),
        minima=of_particles("minima"),
        routes=of_particles("edges", "barriers"),
    output:
        starts="results/fields/{model}/B{B}/work/starts.parquet",
    params:
        lowest=setting("lowest"),
        connected=lambda wildcards: field_plan.connected(wildcards.model, int(wildcards.B)),
    log:
        "results/logs/fields/{model}/B{B}/starts.log",
    resources:
        **limits(0),
    priority: long_and_large_first
    script:
        "../../../scripts/fields/searches/point_starts.py"


rule field_minimum:
    """Relax one minimum of the point model as a field."""
    input:
        stale=stale_marker("field_minimum"),
        potential=of_particles("potential"),
        landscape=of_particles("findings"),
    output:
        findings="results/fields/{model}/B{B}/work/minimum_{start}.parquet",
    params:
        seed=setting("seed"),
        space=of_model(field_plan.space),
        max_steps=setting("max_steps"),
    log:
        "results/logs/fields/{model}/B{B}/minimum_{start}.log",
    resources:
        **field_limits(2),
    priority: large_first
    script:
        "../../../scripts/fields/searches/minimum.py"


rule field_band:
    """Run an NEB of fields along the path through one saddle of the point model, and verify its transition states."""
    input:
        stale=stale_marker("field_band"),
        potential=of_particles("potential"),
        landscape=of_particles("findings"),
    output:
        findings="results/fields/{model}/B{B}/work/band_{start}.parquet",
    params:
        seed=setting("seed"),
        orientation_weight=of_model(field_plan.orientation_weight),
        vertices=of_B(plan.vertices),
        space=of_model(field_plan.space),
        fields=of_model(field_plan.searches),
    log:
        "results/logs/fields/{model}/B{B}/band_{start}.log",
    threads: half_of_the_cores
    resources:
        **field_limits(20),
    priority: long_and_large_first
    script:
        "../../../scripts/fields/searches/band.py"


rule field_catalogue:
    """Identify and name the minima and transition states, and assemble their graph and barriers."""
    input:
        stale=stale_marker("field_catalogue"),
        findings=field_findings,
        starts=lambda wildcards: expand(rules.field_starts.output.starts, **wildcards) if field_plan.starts(wildcards.model) == "particles" else [],
        potential=of_particles("potential"),
        landscape=of_particles("findings"),
        published=of_model_if(field_plan.is_of_the_paper, lambda _: [rules.catalogue.output.findings]),
    output:
        minima="results/fields/{model}/B{B}/minima.parquet",
        saddles="results/fields/{model}/B{B}/saddles.parquet",
        edges="results/fields/{model}/B{B}/edges.parquet",
        barriers="results/fields/{model}/B{B}/barriers.parquet",
        paths="results/fields/{model}/B{B}/paths.parquet",
        attempts="results/fields/{model}/B{B}/attempts.parquet",
        completeness="results/fields/{model}/B{B}/completeness.parquet",
        fields="results/fields/{model}/B{B}/fields.parquet",
        landscape="results/fields/{model}/B{B}/work/landscape.parquet",
    params:
        vertices=of_model(field_plan.vertices),
        starts=of_model(field_plan.starts),
        orientation_weight=of_model(field_plan.orientation_weight),
        space=of_model(field_plan.space),
        # The tables record these, so that `open_results` gives the model that made them.
        model_settings=of_model(field_plan.settings),
        seed=setting("seed"),
        fields=of_model(field_plan.searches),
        vibrations=setting("vibrations"),
    log:
        "results/logs/fields/{model}/B{B}/catalogue.log",
    resources:
        **field_limits(2),
    priority: large_first
    script:
        "../../../scripts/fields/catalogue.py"
