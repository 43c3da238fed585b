"""Imports run one way, so the inner packages know nothing of files, Snakemake or plotting."""

import ast

import pytest
from support import ROOT

INNER = ["settings", "native", "model", "search", "network", "quantum", "field"]


def modules_imported_by(package):
    """All that a package imports, even inside a function."""
    modules = []
    for path in (ROOT / "src/skyrmegraph" / package).rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom):
                assert not node.level, f"{path} has a relative import"
                modules += [f"{node.module}.{alias.name}" for alias in node.names]
            elif isinstance(node, ast.Import):
                modules += [alias.name for alias in node.names]
    assert modules
    return modules


def parts_imported_by(package):
    modules = modules_imported_by(package)
    return {name.split(".")[1] for name in modules if name.startswith("skyrmegraph.")}


@pytest.mark.parametrize("package", INNER)
def test_an_inner_package_imports_only_those_inside_it(package):
    inside = INNER[: INNER.index(package) + 1]
    assert parts_imported_by(package) <= {"errors", "numerals", *inside}
    libraries = {name.split(".")[0] for name in modules_imported_by(package)}
    assert not libraries & {"pandas", "pyarrow", "matplotlib", "snakemake"}


def test_the_library_needs_no_campaign():
    assert "campaign" not in parts_imported_by("library")
