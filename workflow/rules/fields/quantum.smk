"""The vibrations, levels, moments and transitions of fields."""

VIBRATING = {
    "seed": setting("seed"),
    "space": of_model(field_plan.space),
    "modes": lambda wildcards: field_plan.modes(wildcards.model, int(wildcards.B)),
    "shards": lambda wildcards: field_plan.vibration_shards(wildcards.model, int(wildcards.B)),
}


rule field_vibrate_vertices:
    """Find the multiplets of a shard's share of the vertices. They need no units."""
    input:
        stale=stale_marker("field_vibrate_vertices"),
        landscape=rules.field_catalogue.output.landscape,
    output:
        multiplets="results/fields/{model}/B{B}/work/multiplets_{shard}.parquet",
        mode_displacements="results/fields/{model}/B{B}/work/mode_displacements_{shard}.parquet",
        bound_modes="results/fields/{model}/B{B}/work/modes_of_vertices_{shard}.parquet",
    params:
        **VIBRATING,
    log:
        "results/logs/fields/{model}/B{B}/vibrate_vertices_{shard}.log",
    threads: half_of_the_cores
    resources:
        **field_limits(lambda fields: 2 + fields.modes),
    priority: large_first
    script:
        "../../../scripts/fields/vibrations/of_vertices.py"


rule field_vibrate_saddles:
    """Find the bound modes of a shard's share of the saddles on the lowest routes."""
    input:
        stale=stale_marker("field_vibrate_saddles"),
        landscape=rules.field_catalogue.output.landscape,
        of_vertices=of_vibration_shards(rules.field_vibrate_vertices.output.bound_modes),
    output:
        bound_modes="results/fields/{model}/B{B}/work/modes_of_saddles_{shard}.parquet",
    params:
        **VIBRATING,
    log:
        "results/logs/fields/{model}/B{B}/vibrate_saddles_{shard}.log",
    threads: half_of_the_cores
    resources:
        **field_limits(lambda fields: 2 + fields.modes),
    priority: large_first
    script:
        "../../../scripts/fields/vibrations/of_saddles.py"


rule field_vibrations:
    """Gather the vibrations of the vertices and of their routes' saddles."""
    input:
        stale=stale_marker("field_vibrations"),
        landscape=rules.field_catalogue.output.landscape,
        multiplets=of_vibration_shards(rules.field_vibrate_vertices.output.multiplets),
        mode_displacements=of_vibration_shards(rules.field_vibrate_vertices.output.mode_displacements),
        bound_modes=of_vibration_shards(rules.field_vibrate_vertices.output.bound_modes, rules.field_vibrate_saddles.output.bound_modes),
    output:
        multiplets="results/fields/{model}/B{B}/work/multiplets.parquet",
        mode_displacements="results/fields/{model}/B{B}/work/mode_displacements.parquet",
        bound_modes="results/fields/{model}/B{B}/work/bound_modes.parquet",
    params:
        modes=VIBRATING["modes"],
    log:
        "results/logs/fields/{model}/B{B}/vibrations.log",
    resources:
        **field_limits(1),
    priority: large_first
    script:
        "../../../scripts/fields/vibrations/gather.py"


rule field_quantize:
    """Solve for the levels of the rigid bodies, the graph and the network, and for their moments."""
    input:
        stale=stale_marker("field_quantize"),
        minima=rules.field_catalogue.output.minima,
        landscape=rules.field_catalogue.output.landscape,
        multiplets=rules.field_vibrations.output.multiplets,
        bound_modes=rules.field_vibrations.output.bound_modes,
        nucleus=minima_of_the_nucleus,
        smaller=minima_of_the_parts,
    output:
        spectrum="results/fields/{model}/B{B}/spectrum.parquet",
        ceilings="results/fields/{model}/B{B}/ceilings.parquet",
        probabilities="results/fields/{model}/B{B}/probabilities.parquet",
        vibrations="results/fields/{model}/B{B}/vibrations.parquet",
        moments="results/fields/{model}/B{B}/moments.parquet",
        transitions="results/fields/{model}/B{B}/transitions.parquet",
        form_factors="results/fields/{model}/B{B}/form_factors.parquet",
        charge_densities="results/fields/{model}/B{B}/charge_densities.parquet",
        transition_form_factors="results/fields/{model}/B{B}/transition_form_factors.parquet",
        zero_point="results/fields/{model}/B{B}/zero_point.parquet",
        nuclei="results/fields/{model}/B{B}/nuclei.parquet",
    params:
        model_settings=of_model(field_plan.settings),
        starts=of_model(field_plan.starts),
        quantum=setting("quantum"),
    log:
        "results/logs/fields/{model}/B{B}/quantize.log",
    resources:
        **field_limits(5),
    priority: large_first
    script:
        "../../../scripts/fields/quantize.py"
