"""On request: figures as PDF and SVG at a journal's widths, and the `tables` as CSV and LaTeX."""


rule publish:
    """Write the figures and tables of one B for a paper."""
    input:
        stale=stale_marker("publish"),
        tables=POINT_TABLES,
        minima=[rules.catalogue.output.minima],
        potential=rules.tabulate_potential.output.potential,
    output:
        contents="results/B{B}/publication/contents.json",
    log:
        "results/logs/B{B}/publish.log",
    resources:
        **limits(2),
    priority: large_first
    script:
        "../../scripts/publish.py"


rule field_publish:
    """Write the figures and tables of one model and B for a paper."""
    input:
        stale=stale_marker("field_publish"),
        tables=FIELD_TABLES,
        minima=[rules.field_catalogue.output.minima],
        **COUNTERPARTS,
    output:
        contents="results/fields/{model}/B{B}/publication/contents.json",
    params:
        orientation_weight=of_model(field_plan.orientation_weight),
    log:
        "results/logs/fields/{model}/B{B}/publish.log",
    resources:
        **field_limits(3),
    priority: large_first
    script:
        "../../scripts/publish.py"


rule publish_comparison:
    """Write the comparison and the lower routes for a paper, once each B is written."""
    input:
        stale=stale_marker("publish_comparison"),
        tables=rules.compare.output,
        each_B=for_each_B(rules.publish.output.contents),
    output:
        contents="results/publication/contents.json",
    log:
        "results/logs/publish_comparison.log",
    resources:
        **limits(0),
    script:
        "../../scripts/publish.py"


rule field_publish_model:
    """Write for a paper what spans the B of a model or study, once each B is written."""
    input:
        stale=stale_marker("field_publish_model"),
        tables=[rules.field_compare.output.comparison],
        comparison=rules.field_compare.output.comparison,
        minima=for_each_field_B(rules.field_catalogue.output.minima),
        drawn_from=for_each_field_B(*FIELD_TABLES),
        each_B=for_each_field_B(rules.field_publish.output.contents),
    output:
        contents="results/fields/{model}/publication/contents.json",
    wildcard_constraints:
        model=r"[A-Za-z0-9_-]+(?:/(?!B\d+/)[A-Za-z0-9_-]+)?",  # B7 is no study
    log:
        "results/logs/fields/{model}/publish.log",
    resources:
        **limits(0.5),
    script:
        "../../scripts/publish.py"


rule field_publish_branches:
    """Write the figures and tables of a study that varies a parameter for a paper."""
    input:
        stale=stale_marker("field_publish_branches"),
        tables=[BRANCHES["branches"], BRANCHES["levels"]],
        **BRANCHES,
    output:
        contents="results/fields/{model}/branches_publication/contents.json",
    wildcard_constraints:
        model=A_STUDY,
    log:
        "results/logs/fields/{model}/publish_branches.log",
    resources:
        **field_limits(4),
    script:
        "../../scripts/publish.py"


# Were the folder an output, Snakemake would empty it, of the user's files too. As the log of a rule
# that has no command, it is a target that nothing touches.
rule folder:
    """Meet a request by path for a folder of files for a paper, or of exported fields."""
    input:
        "results/{folder}/contents.json",
    log:
        "results/{folder}",
    wildcard_constraints:
        folder=r"(?:.+/)?(?:publication|branches_publication|export/fields)",


rule publication:
    input:
        rules.publish_comparison.output,


rule publication_fields:
    input:
        expand(rules.field_publish_model.output, model=settings.fields.model),
