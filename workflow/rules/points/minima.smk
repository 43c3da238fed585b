"""The potential, the first search for minima, and the end points of the bands."""


rule tabulate_potential:
    """Sample the radial functions once, for every other rule."""
    input:
        stale=stale_marker("tabulate_potential"),
        **if_derived(derived=("field_point_model", "potential")),
    output:
        potential="results/potential.parquet",
    params:
        potential=settings.potential,
        files=plan.potential_files,
    log:
        "results/logs/tabulate_potential.log",
    resources:
        **limits(0),
    script:
        "../../../scripts/points/tabulate_potential.py"


rule discover:
    """Find minima from nothing."""
    input:
        stale=stale_marker("discover"),
        potential=rules.tabulate_potential.output.potential,
    output:
        findings="results/B{B}/work/discovered.parquet",
    params:
        seed=settings.seed,
        effort=of_B(plan.discovery_effort),
    log:
        "results/logs/B{B}/discover.log",
    resources:
        **limits(1),
    priority: large_first
    script:
        "../../../scripts/points/discover.py"


rule relax_end_points:
    """Relax the published lattice starts and the user's structures, and name their minima."""
    input:
        stale=stale_marker("relax_end_points"),
        potential=rules.tabulate_potential.output.potential,
        discovered=rules.discover.output.findings,
    output:
        findings="results/B{B}/work/start.parquet",
    params:
        seed=settings.seed,
        orientation_weight=plan.orientation_weight,
        files=plan.structure_files,
        quaternion_order=settings.quaternion_order,
    log:
        "results/logs/B{B}/relax_end_points.log",
    resources:
        **limits(0.2),
    priority: large_first
    script:
        "../../../scripts/points/relax_end_points.py"
