"""Minima, saddles, graphs and quantum levels of point-Skyrmion clusters. See README.md."""

from snakemake.utils import min_version

min_version("9.17")

from skyrmegraph.campaign.launch import Campaign

# The settings are read here, not by `configfile:`, so that a mistake in them gets a plain message.
campaign = Campaign(workflow, workflow.snakefile, config, rules)
plan, field_plan, settings = campaign.plan, campaign.field_plan, campaign.plan.config

if not campaign.is_guest:
    onstart: campaign.start()
    onsuccess: campaign.end()
    onerror: campaign.end()

include: "workflow/rules/common.smk"

outputflags: update  # an old file stays until its job has written the new one

include: "workflow/rules/points/minima.smk"
include: "workflow/rules/points/bands.smk"
include: "workflow/rules/points/landscape.smk"
include: "workflow/rules/points/quantum.smk"
include: "workflow/rules/fields/common.smk"
include: "workflow/rules/fields/particles_inputs.smk"
include: "workflow/rules/fields/particles.smk"
include: "workflow/rules/fields/landscape.smk"
include: "workflow/rules/fields/minima.smk"
include: "workflow/rules/fields/saddles.smk"
include: "workflow/rules/fields/quantum.smk"
include: "workflow/rules/fields/following_inputs.smk"
include: "workflow/rules/fields/following.smk"
include: "workflow/rules/presentation.smk"
include: "workflow/rules/publication.smk"
include: "workflow/rules/export.smk"

outputflags: *[]  # for the rules of a Snakefile that includes this one

rule all:
    default_target: True
    input:
        rules.report.output,
        rules.compare.output,
        rules.tabulate_potential.output,
        for_each_B(POINT_TABLES, rules.draw.output),

rule export:
    input:
        rules.export_potential.output,
        for_each_B(rules.export_landscape.output),

rule fields:
    input:
        field_results(settings.fields.model),

rule standard:
    input:
        field_results(["standard", "massless"]),

rule export_fields:
    input:
        [of_all_B(model, *rules.field_export.output) for model in settings.fields.model],

for study in campaign.study_names():
    rule:
        name: study
        input:
            study_results(study),
