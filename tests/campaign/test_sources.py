"""What counts as a rule's code."""

import ast
import runpy
import shutil
from functools import cache

import pytest
from support import ROOT

from skyrmegraph.campaign import sources
from skyrmegraph.campaign.sources import outline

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


def test_the_empty_parts_that_another_python_adds_to_a_tree_do_not_count(monkeypatch):
    """Python 3.12 gave each function a list `type_params`, and some f-strings an empty end."""
    usual, tree = outline(CODE), ast.parse(CODE)
    for node in list(ast.walk(tree)):
        if isinstance(node, ast.JoinedStr):
            node.values.append(ast.Constant(""))
        if isinstance(node, ast.stmt | ast.arg | ast.Call):
            node._fields = ("empty_list", *reversed(node._fields), "absent")
            node.empty_list, node.absent = [], None
    with monkeypatch.context() as patched:
        patched.setattr(ast, "parse", lambda _: tree)
        assert outline(CODE) == usual


@pytest.fixture(scope="module")
def redone_after_editing(tmp_path_factory):
    """A function of files' patterns. It edits them in a copy of the package, and undoes that.

    It returns the scripts whose stamps have changed, in jobs of fields or of the point model.
    """
    folder = tmp_path_factory.mktemp("checkout")
    package = shutil.copytree(ROOT / "src/skyrmegraph", folder / "skyrmegraph")
    scripts = shutil.copytree(ROOT / "scripts", folder / "scripts")

    def digests(of_fields):
        with pytest.MonkeyPatch.context() as patched:
            patched.setattr("skyrmegraph.files.PACKAGE", package)
            patched.setenv("SKYRMEGRAPH_CACHE", str(folder))
            afresh = runpy.run_path(sources.__file__)["code_digests"]  # as a new run has it
            return {
                path.relative_to(scripts).with_suffix("").as_posix(): afresh(path, of_fields)
                for path in scripts.rglob("*.py")
            }

    unedited = cache(digests)

    def redone(*patterns, of_fields=True):
        before, texts = unedited(of_fields), {}
        for pattern in patterns:
            paths = list(package.glob(pattern))
            assert paths, pattern
            texts |= {path: path.read_bytes() for path in paths}
        for path, text in texts.items():
            path.write_bytes(text + b"edited = True\n")
        after = digests(of_fields)
        for path, text in texts.items():
            path.write_bytes(text)
        return {script for script in before if after[script] != before[script]}

    return redone


def scripts_in(folder):
    found = {f"{folder}/{path.stem}" for path in ROOT.glob(f"scripts/{folder}/*.py")}
    assert found
    return found


@pytest.mark.parametrize(
    ("edited", "script"),
    [
        ("search/lbfgs.py", "points/explore"),
        ("native/lanes.py", "points/explore"),
        ("../scripts/points/explore.py", "points/explore"),
        ("data/measured_levels.csv", "draw"),
        ("figures/style.py", "draw"),
        ("model/published_potential.py", "points/tabulate_potential"),
        ("quantum/eigen.py", "fields/quantize"),
    ],
)
def test_an_edit_redoes_the_jobs_that_use_it(redone_after_editing, edited, script):
    assert script in redone_after_editing(edited)


def test_the_point_models_searches_outlast_edits_to_all_that_comes_later(redone_after_editing):
    names = "tabulate_potential", "discover", "relax_end_points", "intermediates", "explore"
    searches = {f"points/{name}" for name in names}
    assert searches < scripts_in("points")
    assert not redone_after_editing("quantum/*.py") & searches
    assert not redone_after_editing("figures/**/*.py", "field/**/*.py") & scripts_in("points")


def test_a_search_among_fields_outlasts_edits_to_the_solver_and_the_readers(redone_after_editing):
    edited = "quantum/eigen.py", "inputs/**/*.py", "figures/**/*.py", "reports/**/*.py"
    reads_users_files = {"fields/searches/given_starts", "fields/searches/point_starts"}
    assert not redone_after_editing(*edited) & scripts_in("fields/searches") - reads_users_files


def test_settings_reach_a_rule_as_parameters_and_never_as_code(redone_after_editing):
    assert not redone_after_editing("settings/*.py")


def test_a_shared_script_is_redone_for_fields_only_in_a_job_of_fields(redone_after_editing):
    shared = {"draw", "compare", "report", "publish", "export"}
    assert shared < redone_after_editing("field/theory.py")
    assert not shared & redone_after_editing("field/**/*.py", "**/fields/**/*.py", of_fields=False)
