"""In another workflow, and beside one, we change nothing for rules that are not ours."""

import re
import shutil
import textwrap

import pytest
import yaml
from support import ROOT, snakemake, table_bytes

HOST = """
configfile: "config.yaml"

module nuclei:
    snakefile: "{root}/Snakefile"
    config: config["nuclei"]
    prefix: "out"

use rule * from nuclei as nuclei_*

rule copy:
    input: "a.txt"
    output: "b.txt"
    params: mark=config["mark"]
    shell: "(cat {{input}}; echo {{params.mark}}) > {{output}}"

rule parent:
    output: "parent.txt"
    script: "parent.py"
"""
PARENT = "import sys; open(snakemake.output[0], 'w').write(sys.orig_argv[1])"


def hosted(folder, *options, **outcome):
    return snakemake(folder, *options, "--snakefile=Snakefile", "--cores=2", **outcome)


@pytest.fixture
def host(fresh):
    ours = yaml.safe_load((fresh / "config.yaml").read_text())
    ours |= {"fields": {"B": 2, "modes": 0}, "models": {"lightly_bound": {"spacing": 0.45}}}
    ours |= {"derivation": {"largest_B": 4, "rounds": 3, "shards": 1}}
    (fresh / "config.yaml").write_text(yaml.safe_dump({"mark": 1, "nuclei": ours}))
    (fresh / "Snakefile").write_text(HOST.format(root=ROOT))
    (fresh / "parent.py").write_text(PARENT)
    (fresh / "a.txt").write_text("first\n")
    return fresh


def test_config_and_prefix_work_and_give_the_same_tables(host, tiny_campaign):
    printed = hosted(host, "nuclei_all", "nuclei_fields", "parent")
    ours = table_bytes(host / "out")
    assert table_bytes(tiny_campaign).items() < ours.items()
    assert (host / "out/results/fields/lightly_bound/B2/figures/minima.png").exists()
    assert {path.name for path in (host / "out").iterdir()} == {"results"}
    assert not (host / "results").exists()
    assert "localrule nuclei_draw:" in printed
    assert ".snakemake/scripts" in (host / "parent.txt").read_text()
    assert "Nothing to be done" in hosted(host, "nuclei_all", "nuclei_fields")
    changed = hosted(host, "nuclei_all", "--dry-run", "--config", "nuclei={quantum: {levels: 2}}")
    assert "rule nuclei_quantize:" in changed
    assert "rule nuclei_catalogue:" not in changed


def test_a_host_can_leave_out_one_of_our_rules(host):
    text = HOST.format(root=ROOT).replace("from nuclei as", "from nuclei exclude report as")
    (host / "Snakefile").write_text(text)
    assert "rule nuclei_field_report:" in hosted(host, "nuclei_fields", "--dry-run")


def test_the_hosts_rules_are_redone_as_they_are_without_us(host, tiny_campaign):
    shutil.copytree(tiny_campaign / "results", host / "out/results")
    targets = "b.txt", "out/results/B5/spectrum.parquet"
    assert "nuclei_" not in hosted(host, *targets)
    (host / "a.txt").write_text("second\n")
    hosted(host, *targets)
    assert (host / "b.txt").read_text() == "second\n1\n"
    hosted(host, *targets, "--config", "mark=2")
    assert (host / "b.txt").read_text() == "second\n2\n"
    (host / "out/results/B5/spectrum.parquet").write_text("damaged")
    hosted(host, "b.txt", "--forceall")


def test_a_refused_submission_costs_a_module_no_table(host, tiny_campaign):
    shutil.copytree(tiny_campaign / "results", host / "out/results")
    refused = "--executor=cluster-generic", "--cluster-generic-submit-cmd=false", "--jobs=1"
    options = *refused, "--force", "--seconds-between-status-checks=1"
    printed = hosted(host, "out/results/B5/edges.parquet", *options, succeeds=False)
    assert "Error submitting jobscript" in printed
    assert table_bytes(host / "out") == table_bytes(tiny_campaign)


def test_a_failed_rule_of_an_including_snakefile_loses_its_output(tmp_path):
    rule = 'rule mine:\n    output: "mine"\n    shell: "false"\n'
    (tmp_path / "Snakefile").write_text(f'include: "{ROOT}/Snakefile"\n{rule}')
    (tmp_path / "mine").touch()
    hosted(tmp_path, "mine", "--forceall", succeeds=False)
    assert not (tmp_path / "mine").exists()


def test_a_rule_added_to_ours_follows_its_params_under_our_profile(tmp_path):
    for mark in "12":
        rule = f'rule mine:\n    output: "mine"\n    params: {mark}\n'
        shell = '    shell: "echo {params} > {output}"\n'
        (tmp_path / "Snakefile").write_text(f'include: "{ROOT}/Snakefile"\n{rule}{shell}')
        hosted(tmp_path, "mine", f"--workflow-profile={ROOT}/profiles/default")
        assert (tmp_path / "mine").read_text() == f"{mark}\n"


def test_an_added_rule_can_name_each_figure_as_an_output_of_the_drawing_rule(copied):
    rule = "rule mine:\n    input: expand(rules.draw.output.densities, B=5)\n    output: 'mine'\n"
    shell = "    shell: 'cp {input} {output}'\nprint(rules.field_draw.output.routes)\n"
    (copied / "Snakefile").write_text(f'include: "{ROOT}/Snakefile"\n{rule}{shell}')
    assert "results/fields/{model}/B{B}/figures/routes.png" in hosted(copied, "mine")
    drawn = copied / "results/B5/figures/densities.png"
    assert (copied / "mine").read_bytes() == drawn.read_bytes()


def test_the_example_in_the_docs(tmp_path):
    page = (ROOT / "docs/clusters.md").read_text()
    example = textwrap.dedent(re.search(r"(?m)^    module .*\n(    .*\n)+", page)[0])
    (tmp_path / "Snakefile").write_text(example.replace("path/to/skyrmegraph", str(ROOT)))
    planned = hosted(tmp_path, "--dry-run")
    assert set(re.findall(r"[\w/]*B\d+/minima.parquet", planned)) == {
        "nuclei/results/B7/minima.parquet"
    }


def test_a_snakefile_that_only_mentions_us_keeps_its_configfile(tmp_path):
    text = "# from skyrmegraph.campaign import x\nprint('seen', config)\nrule all:\n    input: []\n"
    (tmp_path / "Snakefile").write_text(text)
    (tmp_path / "mine.yaml").write_text("sample: 3")
    assert "seen {'sample': 3}" in hosted(tmp_path, "--configfile", "mine.yaml")
    assert "Invalid config definition" in hosted(tmp_path, "--config", "B=7", succeeds=False)
