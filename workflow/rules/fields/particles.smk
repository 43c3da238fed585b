"""The point model of a field model: derived from held fields, and searched for that model's starts."""


rule field_choose_held:
    """Fit all that has been held, and list that fit's low minima and saddles. Round 0 lists pairs."""
    input:
        stale=stale_marker("field_choose_held"),
        held=held_so_far,
    output:
        samples="results/particles/{model}/work/to_hold_{round}.parquet",
    params:
        seed=settings.seed,
        space=of_model(field_plan.space),
        derivation=DERIVATION,
    log:
        "results/logs/particles/{model}/choose_held_{round}.log",
    resources:
        **holding_limits(1),
    priority: 2000
    script:
        "../../../scripts/fields/particles/choose_held.py"


rule field_hold:
    """Hold a shard's share of one round's configurations as fields."""
    input:
        stale=stale_marker("field_hold"),
        samples=rules.field_choose_held.output.samples,
    output:
        held="results/particles/{model}/work/held_{round}_{shard}.parquet",
    params:
        space=of_model(field_plan.space),
        shards=settings.derivation.shards,
    log:
        "results/logs/particles/{model}/hold_{round}_{shard}.log",
    resources:
        **holding_limits(4),
    priority: 2000
    script:
        "../../../scripts/fields/particles/hold.py"


rule field_point_model:
    """Write the fitted radial functions, and set their energies beside those of the held fields."""
    input:
        stale=stale_marker("field_point_model"),
        held=held_so_far,
    output:
        potential="results/particles/{model}/potential.parquet",
        held="results/particles/{model}/held.parquet",
    params:
        seed=settings.seed,
        space=of_model(field_plan.space),
        derivation=DERIVATION,
    log:
        "results/logs/particles/{model}/point_model.log",
    resources:
        **holding_limits(1),
    priority: 2000
    script:
        "../../../scripts/fields/particles/point_model.py"


rule field_draw_potential:
    """Draw the derived functions beside the published ones, and the errors of the fit."""
    input:
        stale=stale_marker("field_draw_potential"),
        potential=rules.field_point_model.output.potential,
        held=rules.field_point_model.output.held,
    output:
        figure="results/particles/{model}/potential.png",
    log:
        "results/logs/particles/{model}/draw_potential.log",
    resources:
        **limits(0),
    script:
        "../../../scripts/fields/particles/draw_potential.py"


rule field_search_particles:
    """Make the point campaign's searches for one B, with a model's own particles and in one job."""
    input:
        stale=stale_marker("field_search_particles"),
        potential=rules.field_point_model.output.potential,
    output:
        findings="results/particles/{model}/B{B}/work/searched.parquet",
    params:
        seed=settings.seed,
        orientation_weight=of_model(field_plan.orientation_weight),
        discovery=of_B(plan.discovery_effort),
        files=plan.structure_files,
        quaternion_order=settings.quaternion_order,
        vertices=of_B(plan.vertices),
        labellings=settings.labellings.model_dump(),
        bands=settings.bands.model_dump(),
        connected=of_B(plan.connected),
        saddle_searches=of_B(plan.saddle_searches),
    log:
        "results/logs/particles/{model}/B{B}/search.log",
    resources:
        **limits(15),
    priority: long_and_large_first
    script:
        "../../../scripts/fields/particles/search.py"


rule field_catalogue_particles:
    """Assemble the minima, the saddles, the graph and the lowest barriers of those particles."""
    input:
        stale=stale_marker("field_catalogue_particles"),
        potential=rules.field_point_model.output.potential,
        findings=[rules.field_search_particles.output.findings],
    output:
        minima="results/particles/{model}/B{B}/minima.parquet",
        saddles="results/particles/{model}/B{B}/saddles.parquet",
        edges="results/particles/{model}/B{B}/edges.parquet",
        barriers="results/particles/{model}/B{B}/barriers.parquet",
        paths="results/particles/{model}/B{B}/paths.parquet",
        completeness="results/particles/{model}/B{B}/completeness.parquet",
        findings="results/particles/{model}/B{B}/work/landscape.parquet",
    params:
        orientation_weight=of_model(field_plan.orientation_weight),
        vertices=of_B(plan.vertices),
        constants=of_model(lambda model: field_plan.particle_constants(model).model_dump()),
        campaign=of_model(lambda model: plan.search_settings | {"potential": model}),
    log:
        "results/logs/particles/{model}/B{B}/catalogue.log",
    resources:
        **limits(1),
    priority: long_and_large_first
    script:
        "../../../scripts/points/catalogue.py"
