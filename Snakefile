"""Minima, saddles, graphs and quantum levels of point-Skyrmion clusters. See README.md."""

from skyrmegraph.campaign.preflight import checked_plan, claim_results

# config.yaml is read here, not by `configfile:`, so that a mistake in it gets a plain message.
plan = checked_plan(config, in_a_job=not workflow.is_main_process)
settings = plan.config
locks = []

onstart:
    locks.append(claim_results())

include: "workflow/rules/common.smk"
include: "workflow/rules/minima.smk"
include: "workflow/rules/bands.smk"
include: "workflow/rules/landscape.smk"
include: "workflow/rules/quantum.smk"
include: "workflow/rules/presentation.smk"
include: "workflow/rules/calibration.smk"

rule all:
    default_target: True
    input:
        rules.report.output,
        rules.compare.output,
        rules.tabulate_potential.output,
        for_each_B(rules.catalogue.output, rules.quantize.output, rules.draw.output),

rule export:
    input:
        rules.export_potential.output,
        for_each_B(rules.export_landscape.output),
