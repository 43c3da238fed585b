"""The library in a notebook: pictures, printed lines and process pools."""

import base64
import io
import multiprocessing
import operator
import pickle
from concurrent.futures import ProcessPoolExecutor

import matplotlib
import pytest
from jupyter_client.manager import run_kernel
from matplotlib.image import imread
from support import minimum

from skyrmegraph import FieldModel, Model, UserError

COARSE = {"spacing": 0.35, "margin": 5, "threads": 1}
FIRST_CELL = f"""
import matplotlib, skyrmegraph
figure = skyrmegraph.FieldModel("standard", **{COARSE}).rational_map(2).plot()
print(matplotlib.rcParams["text.parse_math"], matplotlib.rcParams["font.size"])
figure
"""


@pytest.fixture(scope="module")
def model():
    return FieldModel("standard", **COARSE)


@pytest.fixture(scope="module")
def torus(model):
    return model.relax(model.rational_map(2))


@pytest.fixture(scope="module")
def branches(model, torus):
    return model.follow(torus, m=1 + 1 / 30)


def test_a_fresh_kernel_shows_a_field_once_and_keeps_its_own_style():
    messages = []
    with run_kernel() as kernel:
        reply = kernel.execute_interactive(FIRST_CELL, output_hook=messages.append, timeout=300)
    assert reply["content"]["status"] == "ok"
    outputs = [message["content"] for message in messages]
    assert "".join(each.get("text", "") for each in outputs).endswith("True 10.0\n")
    (picture,) = [each["data"]["image/png"] for each in outputs if "data" in each]
    assert imread(io.BytesIO(base64.b64decode(picture)))[..., :3].std() > 0.1


def test_a_picture_neither_changes_nor_follows_the_users_settings(branches, tmp_path):
    branches.plot(tmp_path / "usual.png")
    theirs = {"axes.formatter.use_mathtext": True, "font.size": 30, "axes.facecolor": "black"}
    with matplotlib.rc_context(theirs):
        before = dict(matplotlib.rcParams.copy())
        branches.plot(tmp_path / "theirs.png")
        assert dict(matplotlib.rcParams.copy()) == before
    assert (tmp_path / "theirs.png").read_bytes() == (tmp_path / "usual.png").read_bytes()


def test_a_pdf_has_no_type_3_font_however_it_is_saved(branches, tmp_path):
    branches.plot(tmp_path / "ours.pdf").savefig(tmp_path / "theirs.pdf")
    for name in ("ours.pdf", "theirs.pdf"):
        content = (tmp_path / name).read_bytes()
        assert b"/FontFile2" in content
        assert b"/Type3" not in content


def test_a_process_pool_takes_a_model_and_gives_back_its_fields(model, torus, branches):
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        again = pool.submit(model.relax, model.rational_map(2)).result()
        table = pool.submit(operator.attrgetter("table"), branches).result()
    assert again.energy == torus.energy
    assert len(model.quantize(again, isospin=0, spin=1)) == 1
    assert table.equals(branches.table)


def test_followed_branches_can_be_quantized_after_pickling(branches):
    copy = pickle.loads(pickle.dumps(branches))
    assert len(copy.levels)
    assert copy.levels.equals(branches.levels)


def test_each_object_prints_one_useful_line(model, torus, branches):
    points = Model(labellings={"keep": 3})
    way = points.connect(minimum("5a"), minimum("5b"))
    expected = [
        (points, "published"),
        (minimum("5a"), f"{minimum('5a').energy:.6f}"),
        (way, f"barrier {way.barrier:.4f}"),
        (model, "standard"),
        (torus, "B = 2"),
        (model.modes(torus, 1), "B = 2"),
        (branches, "m"),
    ]
    for thing, fact in expected:
        assert fact in repr(thing)
        assert len(repr(thing)) < 120
        assert "\n" not in repr(thing)
        assert " at 0x" not in repr(thing)


def test_a_branch_has_a_field_at_each_value_that_its_refusal_offers(branches):
    with pytest.raises(UserError, match=r"1\.03333\b"):
        branches.field("1", 1.5)
    assert branches.field("1", 1.03333) is branches.field("1", 1 + 1 / 30)


def test_fields_that_overlap_are_to_be_moved_apart(model, torus):
    with pytest.raises(UserError, match="overlap; move them apart"):
        model.combine(torus, torus)
