"""The vibrations, levels, moments and transitions of fields."""


rule field_vibrations:
    """Find the vibrations of the vertices and of their routes' saddles, which need no units."""
    input:
        stale=stale_marker("field_vibrations"),
        landscape=rules.field_catalogue.output.landscape,
    output:
        multiplets="results/fields/{model}/B{B}/work/multiplets.parquet",
        mode_displacements="results/fields/{model}/B{B}/work/mode_displacements.parquet",
        bound_modes="results/fields/{model}/B{B}/work/bound_modes.parquet",
    params:
        seed=setting("seed"),
        space=of_model(field_plan.space),
        modes=lambda wildcards: field_plan.modes(wildcards.model, int(wildcards.B)),
    log:
        "results/logs/fields/{model}/B{B}/vibrations.log",
    threads: half_of_the_cores
    resources:
        **field_limits(lambda fields: 2 + fields.modes),
    priority: large_first
    script:
        "../../../scripts/fields/vibrations.py"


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
