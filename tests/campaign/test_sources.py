"""What counts as a rule's code."""

import re

import pytest
from support import ROOT

from skyrmegraph.campaign.sources import code_digests, outline

CODE = '''"""A module."""
from skyrmegraph.model import lattice

class Lump:
    def energy(self, r, *, scale=2.0):
        """Its energy."""
        return lattice.at(r) * scale, f"é{r!r:>{scale}} {r=}", None, ""
'''


@pytest.mark.parametrize(
    ("old", "new", "counts"),
    [
        ("Its energy.", "The energy, in other words.", False),
        ('"""A module."""', "# A remark.", False),
        ("lattice.at(r)", "(\n  lattice.at( r, )  # here\n)", False),
        ("class", "if TYPE_CHECKING:\n    import skyrmegraph.quantum.eigen\nclass", False),
        ("2.0", "2", True),
        ("* scale", "+ scale", True),
        ("*, scale", "scale", True),
        ("!r", "!s", True),
        ("None, ", "", True),
        (', ""\n', "\n", True),
        ("import lattice", "import symmetry as lattice", True),
    ],
)
def test_only_what_runs_counts(old, new, counts):
    assert old in CODE
    assert (outline(CODE.replace(old, new)) != outline(CODE)) == counts


@pytest.mark.parametrize(
    ("one", "other"),
    [("{**a, b: c}", "{b: a, **c}"), ("def f(*, a=1, b): ...", "def f(*, a, b=1): ...")],
)
def test_the_place_of_a_gap_in_a_list_counts(one, other):
    assert outline(one) != outline(other)


def test_the_digest_is_the_same_under_every_python():
    assert outline(CODE)["digest"] == "0faadc268787"


def code_of(script, of_fields=True):
    return set(code_digests(ROOT / f"scripts/{script}.py", of_fields))


def parts_of(script):
    return {name.split("/")[0] for name in code_of(script)}


def test_a_rules_code_is_what_its_script_imports():
    assert {"search/lbfgs.py", "native/lanes.py", "scripts/explore.py"} <= code_of("points/explore")
    assert {"data/measured_levels.csv", "figures/style.py"} <= code_of("draw")
    assert "model/published_potential.py" in code_of("points/tabulate_potential")
    for rule in ("tabulate_potential", "discover", "relax_end_points", "intermediates", "explore"):
        assert not parts_of(f"points/{rule}") & {"quantum", "figures", "field"}
    for rule in ("catalogue", "quantize"):
        assert not parts_of(f"points/{rule}") & {"figures", "field"}


@pytest.mark.parametrize(
    "search",
    ["quench_starts", "verify_minima", "plan_saddles", "search_saddles", "verify_saddles", "band"],
)
def test_no_search_among_fields_depends_on_the_solver_or_on_reading_users_files(search):
    assert "quantum/eigen.py" in code_of("fields/quantize")
    assert "quantum/eigen.py" not in code_of(f"fields/searches/{search}")
    assert not parts_of(f"fields/searches/{search}") & {"inputs", "figures", "reports"}


@pytest.mark.parametrize(
    "script", ["points/bands", "fields/searches/search_saddles", "fields/following/continuation"]
)
def test_settings_reach_a_rule_as_parameters_and_never_as_code(script):
    assert "settings" not in parts_of(script)


@pytest.mark.parametrize("script", ["draw", "compare", "report", "publish", "export"])
def test_a_shared_script_has_the_code_of_fields_only_in_a_job_of_fields(script):
    assert "field/theory.py" in code_of(script, of_fields=True)
    assert not [name for name in code_of(script, of_fields=False) if re.search("fields?/", name)]
