"""On request: figures as PDF and SVG at a journal's widths, and tables as CSV and LaTeX."""

MODEL_OR_STUDY = r"[A-Za-z0-9_-]+(?:/(?!B\d+/)[A-Za-z0-9_-]+)?"  # B7 is no study


rule publish:
    """Write the figures and tables of one B for a paper."""
    input:
        stale=stale_marker("publish"),
        potential=rules.tabulate_potential.output.potential,
        tables=[*LANDSCAPE_TABLES, *rules.quantize.output],
    output:
        contents="results/B{B}/publication/contents.json",
    params:
        length_unit_fm=settings.constants.length_unit_fm,
    log:
        "results/logs/B{B}/publish.log",
    resources:
        **limits(2),
    priority: large_first
    script:
        "../../scripts/publish.py"


rule publish_comparison:
    """Write the comparison with published values for a paper, once each B is written."""
    input:
        stale=stale_marker("publish_comparison"),
        comparison=rules.compare.output.comparison,
        each_B=for_each_B(rules.publish.output.contents),
    output:
        contents="results/publication/contents.json",
    log:
        "results/logs/publish_comparison.log",
    resources:
        **limits(0),
    script:
        "../../scripts/points/publish_comparison.py"


rule field_publish:
    """Write the figures and tables of one model and B for a paper."""
    input:
        stale=stale_marker("field_publish"),
        tables=FIELD_TABLES,
        potential=if_from_particles(rules.tabulate_potential.output.potential),
        point_paths=if_from_particles(rules.catalogue.output.paths),
        point_tables=if_from_particles(rules.catalogue.output.minima, rules.catalogue.output.saddles),
    output:
        contents="results/fields/{model}/B{B}/publication/contents.json",
    params:
        orientation_weight=settings.orientation_weight,
    log:
        "results/logs/fields/{model}/B{B}/publish.log",
    resources:
        **field_limits(3),
    priority: large_first
    script:
        "../../scripts/fields/publish.py"


rule field_publish_model:
    """Write for a paper what spans the B of a model or study, once each B is written."""
    input:
        stale=stale_marker("field_publish_model"),
        minima=for_each_field_B(rules.field_catalogue.output.minima),
        tables=for_each_field_B(*FIELD_TABLES),
        comparison=rules.field_compare.output.comparison,
        each_B=for_each_field_B(rules.field_publish.output.contents),
    output:
        contents="results/fields/{model}/publication/contents.json",
    wildcard_constraints:
        model=MODEL_OR_STUDY,
    log:
        "results/logs/fields/{model}/publish.log",
    resources:
        **limits(0.5),
    script:
        "../../scripts/fields/publish_model.py"


rule field_publish_branches:
    """Write the figures and tables of a study that varies a parameter for a paper."""
    input:
        stale=stale_marker("field_publish_branches"),
        branches=rules.field_branches.output.branches,
        levels=rules.field_branches.output.branch_levels,
        fields=rules.field_branches.output.fields,
    output:
        contents="results/fields/{model}/branches_publication/contents.json",
    wildcard_constraints:
        model=A_STUDY,
    log:
        "results/logs/fields/{model}/publish_branches.log",
    resources:
        **field_limits(4),
    script:
        "../../scripts/fields/following/publish.py"


# These let a folder be asked for by its path. Were it an output, Snakemake would empty it, of the
# user's files too. As the log of a rule that has no command, it is a target that nothing touches.
for name, folder in [
    ("publish_folder", "results/B{B}/publication"),
    ("publish_comparison_folder", "results/publication"),
    ("field_publish_folder", "results/fields/{model}/B{B}/publication"),
    ("field_publish_model_folder", "results/fields/{model}/publication"),
    ("field_publish_branches_folder", "results/fields/{model}/branches_publication"),
    ("field_export_folder", "results/fields/{model}/B{B}/export/fields"),
]:
    rule:
        name: name
        input:
            folder + "/contents.json",
        log:
            folder,
        wildcard_constraints:
            model=MODEL_OR_STUDY,


rule publication:
    input:
        rules.publish_comparison.output,


rule publication_fields:
    input:
        expand(rules.field_publish_model.output, model=settings.fields.model),
