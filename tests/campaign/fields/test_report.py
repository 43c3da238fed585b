"""The field theory's figures and report, from unrelaxed fields laid along the point model's paths.

Each field is turned at random, so that the point cluster has to be turned to match it.
"""

import shutil
from dataclasses import asdict
from functools import cached_property

import numpy as np
import pytest
from chromium import drag, eye
from matplotlib.image import imread
from selenium.webdriver import Keys
from selenium.webdriver.support.select import Select
from selenium.webdriver.support.wait import WebDriverWait
from support import SURFACE

from skyrmegraph import read_table
from skyrmegraph.field.space import Space
from skyrmegraph.field.theory import LIGHTLY_BOUND, STANDARD
from skyrmegraph.figures.fields.counterparts import Counterparts, particles_of
from skyrmegraph.figures.fields.drawings import field_drawings
from skyrmegraph.figures.fields.energies import draw_energies
from skyrmegraph.figures.fields.surfaces import surfaces
from skyrmegraph.figures.levels import draw_levels
from skyrmegraph.figures.style import save
from skyrmegraph.inputs.models import shipped_models
from skyrmegraph.model.operations import Operation
from skyrmegraph.reports.fields.description import describe_model
from skyrmegraph.reports.fields.landscapes import render_field_report
from skyrmegraph.reports.fields.view import STEP_AT_REST, STEP_ON_PATH
from skyrmegraph.reports.page import overview
from skyrmegraph.stages.fields.comparison import field_comparison_rows
from skyrmegraph.stages.fields.units import constants_of
from skyrmegraph.tables.fields.results import FieldResults
from skyrmegraph.tables.fields.rows import field_row
from skyrmegraph.tables.formats import SCHEMAS
from skyrmegraph.tables.results import Results
from skyrmegraph.tables.storage import read_rows, write_table

ODD_NAME = '</script><b>$\\x{"é&amp;'
ADVICE = "the field touches its box; raise the model's margin"
KINDS = {name: f"field_{name}" for name in ("minima", "saddles", "edges", "barriers")}
KINDS |= {name: name for name in ("paths", "spectrum", "attempts", "fields", "completeness")}
KINDS |= {name: name for name in ("ceilings", "probabilities", "nuclei", "vibrations", "moments")}
SPACE, WEAKER = Space.of(LIGHTLY_BOUND, 0.5), 0.85
# By this much a descent's own copy of a minimum differs from the listed one.
DRIFT = 0.0024


def edge_as_fields(points, with_points):
    """The tables of the one edge of B = 7, with weaker binding, and 7b under an odd name."""
    rng, (route,) = np.random.default_rng(3), points.routes("edge")
    names = list(route["point"].dropna())
    tables = {name: read_rows(points.folder / f"{name}.parquet")[0] for name in list(KINDS)[:6]}
    tables["barriers"] = [dict(row) for row in tables["edges"]]
    tables["paths"] = [row for row in tables["paths"] if row["route"] == "edge"]
    tables["paths"] += [row | {"route": "barrier"} for row in tables["paths"]]
    tables["spectrum"] = [row for row in tables["spectrum"] if row["method"] != "network"]
    for kind in ("minima", "saddles"):
        tables[kind] = [row for row in tables[kind] if row["name"] in names]
        for row in tables[kind]:
            row |= {"energy_error": 0.004, "binding_fraction": -row["energy"] / 700}
            if with_points:
                row |= {"point_name": row["name"], "point_energy": row["energy"]}
    for row in tables["barriers"]:
        row |= {"barrier_error": 0.002, "point_barrier": row["barrier"] if with_points else None}
    chosen = route.iloc[:: len(route) // 4]
    x = Operation.random(rng, 7, mirror=True)(np.stack(chosen["coordinates"]).reshape(5, 7, 7))
    rows = [
        field_row(SPACE.start(image).on(SPACE.grid_round(x)))
        | {"name": names[1], "image": i - 2, "distance": stop.distance, "energy": stop.energy}
        for i, (image, stop) in enumerate(zip(x, chosen.itertuples(), strict=True))
    ]
    tables["fields"] = rows + [rows[i] | {"name": names[i], "image": 0} for i in (0, -1)]
    tables["attempts"] = [
        {"kind": "minimum", "start": "7a", "status": "converged"},
        {"kind": "minimum", "start": "7c", "status": "touches_box", "note": ADVICE},
    ]
    for row in (row for table in tables.values() for row in table):
        for key, value in row.items():
            if key in ("energy", "saddle_energy", "barrier"):
                row[key] *= WEAKER
            elif key != "point_name" and isinstance(value, str) and value == "7b":
                row[key] = ODD_NAME
            elif key == "coordinates":
                row[key] = None
    ends = [row for row in tables["paths"] if row["point"] == "7a"] + [rows[0], rows[-1]]
    for row in ends:
        row["energy"] += DRIFT
    return tables


def stored(folder, tables):
    model = shipped_models()["lightly_bound"]
    settings = {"B": int(folder.name[1:]), "seed": 0, "model_settings": model}
    for name, kind in KINDS.items():
        columns = SCHEMAS[kind].names
        rows = [{key: row.get(key) for key in columns} for row in tables.get(name, [])]
        write_table(folder / f"{name}.parquet", kind, rows, {"settings": settings})
    return FieldResults(folder)


class Model:
    """B = 7, and a B = 3 whose only search failed, with their figures."""

    def __init__(self, folder, points, with_points):
        tables = edge_as_fields(points, with_points)
        self.folder, self.results = folder, stored(folder / "B7", tables)
        self.all_results = [
            stored(folder / "B3", {"attempts": tables["attempts"][1:]}),
            self.results,
        ]
        self.counterparts = {7: Counterparts(self.results, points, SURFACE)} if with_points else {}
        published = {"quantity": "binding_fraction", "B": 7, "name": "7", "published": 0.0059}
        write_table(folder / "comparison.parquet", "comparison", [published], {})
        self.comparison = read_table(folder / "comparison.parquet")
        for results in self.all_results:
            for name, draw in field_drawings(
                results, self.counterparts.get(results.baryons)
            ).items():
                save(draw(), results.folder / "figures" / f"{name}.png")
        save(draw_energies(self.all_results, self.comparison), folder / "energies.png")

    def render(self, *most_bytes):
        return render_field_report(
            "mine",
            self.all_results,
            self.counterparts,
            self.comparison,
            self.folder / "energies.png",
            *most_bytes,
        )

    @cached_property
    def report(self):
        (self.folder / "report.html").write_text(self.render(), encoding="utf-8")
        return self.folder / "report.html"


@pytest.fixture(scope="module")
def points(small_campaign):
    return Results(small_campaign / "results/B7")


@pytest.fixture(scope="module")
def paired(points, tmp_path_factory):
    return Model(tmp_path_factory.mktemp("paired"), points, with_points=True)


@pytest.fixture(scope="module")
def alone(points, tmp_path_factory):
    return Model(tmp_path_factory.mktemp("alone"), points, with_points=False)


def test_the_point_model_is_turned_to_lie_as_the_field_does(paired):
    results, (saddle,) = paired.results, paired.results["saddles"]["name"]
    for image, x in zip(
        results.images[saddle], paired.counterparts[7].descents(saddle), strict=True
    ):
        found = particles_of(image.field, 7)
        assert np.abs(x[:, :3] - found[:, :3]).max() < 0.5
        assert np.abs((x[:, 3:] * found[:, 3:]).sum(axis=1)).min() > 0.98


def test_the_point_models_path_is_drawn_beside_the_fields(paired, alone, points):
    (axes,) = field_drawings(paired.results, paired.counterparts[7])["paths"]().axes
    field, point = (np.ptp(axes.lines[i].get_ydata()) for i in (0, -1))
    assert point == pytest.approx(points["edges"]["barrier"][0], abs=1e-3)
    assert field == pytest.approx(WEAKER * point - DRIFT, abs=1e-3)
    backwards = paired.counterparts[7].route("edge", ODD_NAME, "7a")
    assert backwards["point"].iloc[0] == "7b"
    assert backwards["distance"].is_monotonic_increasing
    widths = [imread(model.folder / "B7/figures/minima.png").shape[1] for model in (paired, alone)]
    assert widths[0] > 2 * widths[1]


def test_every_figure_gives_the_tables_barrier(alone):
    drawings = field_drawings(alone.results, None)
    barrier = f"{alone.results['barriers']['barrier'][0]:.3f}"
    for name in ("paths", "barriers"):
        assert drawings[name]().axes[0].get_title().endswith(f"barrier {barrier}")
    assert barrier in [text.get_text() for text in drawings["graph"]().axes[0].texts]


def test_field_energies_stand_against_the_point_models(paired, alone):
    energies, barriers, _ = draw_energies(paired.all_results, paired.comparison).axes
    for line in (*energies.lines[:2], barriers.lines[0]):
        assert np.array(line.get_ydata()) == pytest.approx(WEAKER * np.array(line.get_xdata()))
    assert len(draw_energies(alone.all_results, alone.comparison).axes) == 1


def test_the_overview_has_a_column_only_for_methods_that_gave_levels(alone):
    page = alone.report.read_text(encoding="utf-8")
    heading, *rows = page.split("<table>")[1].split("</table>")[0].split("<tr>")[2:]
    assert heading.strip().endswith("<th>Rigid body</th><th>Graph</th><th>Measured</th></tr>")
    assert [row.count("<td") for row in rows] == [heading.count("<th")] * 2


def test_the_page_leaves_out_surfaces_to_keep_its_size(alone):
    whole = alone.report.read_bytes()
    smaller = alone.render(len(whole) - 1000).encode()
    assert len(smaller) <= len(whole) - 1000
    # The path that is always shown holds both minima and the saddle.
    assert b"leaves out" not in whole + smaller


def test_the_page_counts_the_minima_that_its_view_leaves_out(alone, monkeypatch):
    monkeypatch.setattr("skyrmegraph.reports.fields.view._MOST_SADDLES", 0)
    assert "leaves out 2 of" in alone.render(0)


def test_a_level_is_listed_with_its_search_error_if_it_has_one(alone, tmp_path):
    def page(search_error):
        level = {"nucleus": "7Li", "protons": 3, "method": "network", "spin": 1.5, "isospin": 0.5}
        level |= {"excitation_mev": 6.5, "search_error_mev": search_error}
        write_table(folder / "nuclei.parquet", "nuclei", [level], {})
        figure = alone.folder / "energies.png"
        return render_field_report("mine", [FieldResults(folder)], {}, alone.comparison, figure)

    folder = shutil.copytree(alone.results.folder, tmp_path / "B7")
    assert '6.500</td><td class="number">0.772</td>' in page(0.772)
    assert "Search error" not in page(None)


def test_moments_are_paired_only_with_those_of_a_like_level(tmp_path):
    def level(method, spin, isospin, radius):
        labels = {"nucleus": "7Li", "protons": 3, "method": method, "spin": spin, "parity": -1}
        return labels | {"isospin": isospin, "charge_radius_fm": radius}

    ours = [level("rigid", 3.5, 0.5, 1.1), level("rigid", 1.5, 1.5, 1.2)]
    ours += [level("network", 0.5, 0.5, 1.3), level("network", 1.5, 0.5, 1.4)]
    tables = {
        "spectrum": [row | {"energy": n, "energy_mev": n} for n, row in enumerate(ours)],
        "nuclei": [*ours, level("measured", 1.5, None, 2.44)],
    }
    (axes,) = draw_levels(stored(tmp_path / "B7", tables)).axes
    rigid, network, measured = (label.get_text() for label in axes.get_xticklabels())
    assert "r =" not in rigid
    assert network.endswith("lowest 3/2⁻:\nr = 1.40 fm")
    assert measured.endswith("lowest 3/2⁻:\nr = 2.44 fm")


@pytest.mark.parametrize(("energy", "label"), [(-1.0, "undecided"), (1.0, "I = 1/2, J = 7/2")])
def test_no_rigid_ground_state_is_stated_above_an_undecided_minimum(tmp_path, energy, label):
    level = {"method": "rigid", "minimum": "7-1", "isospin": 0.5, "spin": 3.5, "energy": 0.0}
    minimum = {"name": "7-2", "vertex": True, "undecided": True, "energy": energy}
    results = stored(
        tmp_path / "B7", {"spectrum": [level | {"energy_mev": 0}], "minima": [minimum]}
    )
    assert overview(results, ["rigid"], str)["ground_states"] == [label, "I = 1/2, J = 3/2⁻"]


def test_a_measured_isospin_that_is_unknown_is_marked_so(tmp_path):
    (axes,) = draw_levels(stored(tmp_path / "B7", {})).axes
    ground, excited, *_ = (text.get_text() for text in axes.texts)
    assert (ground, excited) == ("3/2⁻  (I = 1/2)", "1/2⁻  (I = ?)")


@pytest.mark.parametrize(
    ("changes", "units"),
    [
        ({}, "219.1 MeV, F_π = 95.12 MeV and e = 4.608. They give one rigidly spinning"),
        ({"m": 0.5}, "They were not fitted to this energy. In the model standard"),
        ({"F_pi": 108, "e": 4.84}, "F_π = 108 MeV and e = 4.84. They were given in the settings"),
    ],
)
def test_a_model_says_what_its_units_were_fitted_to(changes, units):
    model = shipped_models()["standard"] | {"margin": 12} | changes
    description = describe_model(model, asdict(constants_of(model)))
    assert units in description.units
    assert f"pion mass is m = {model['m']:g}." in description.energy
    assert "spacing 0.25" in description.grid


def test_a_published_vibration_has_a_name_even_if_we_have_none_to_match(tmp_path):
    results = stored(tmp_path / "B3", {})
    write_table(results.folder / "work/multiplets.parquet", "multiplets", [], {})
    rows = field_comparison_rows(STANDARD, 3, results)
    assert next(r["name"] for r in rows if r["quantity"] == "vibration") == "B = 3, mode 1"


def wait_for_mesh(browser, mesh):
    """Until the page shows exactly this surface, which tests the packing too."""
    script = (
        "const t = document.getElementById('surface').data?.[0]; return t && [t.x, t.i, t.j, t.k]"
    )
    triangles = set(map(frozenset, mesh.triangles.tolist()))

    def is_shown(_):
        x, *corners = browser.execute_script(script) or [None]
        same = x and set(map(frozenset, zip(*corners, strict=True))) == triangles
        return same and np.abs(x - mesh.points[:, 0]).max() < 0.006

    WebDriverWait(browser, 30).until(is_shown)


def test_the_report_works_offline_and_follows_the_mouse(browser, paired, points):
    browser.get(paired.report.as_uri())
    images = paired.results.images[paired.results["saddles"]["name"][0]]
    meshes = surfaces([image.field for image in images], step=STEP_ON_PATH)
    wait_for_mesh(browser, meshes[0])
    surface = browser.find_element("id", "surface")
    start, first = surface.screenshot_as_png, eye(browser, "cluster")
    browser.find_element("id", "slider").send_keys(Keys.END)
    wait_for_mesh(browser, meshes[-1])
    assert surface.screenshot_as_png != start
    assert ODD_NAME in browser.find_element("id", "readout").get_attribute("textContent")
    assert browser.find_element("id", "caption").text == "the point model"
    drag(browser, "curve", -100, 40, 40, 35)
    wait_for_mesh(browser, meshes[2])
    # Frames come and go during this drag, and it ends outside the view.
    browser.find_element("id", "play").click()
    drag(browser, "surface", 100, 40, 40, 40, pause=0.3)
    turned, slider = eye(browser, "surface"), browser.find_element("id", "slider")
    frame = slider.get_attribute("value")
    WebDriverWait(browser, 30, 0.1).until(lambda _: slider.get_attribute("value") != frame)
    browser.find_element("id", "play").click()
    assert turned != pytest.approx(first, abs=0.3)
    for name in ("surface", "cluster"):
        assert eye(browser, name) == pytest.approx(turned, abs=0.02)
    assert browser.execute_script("return performance.getEntriesByType('resource').length") == 0
    assert browser.execute_script("return [...document.images].every((i) => i.naturalWidth > 100)")
    assert ADVICE in browser.find_element("id", "B3").text
    (barrier,) = points["edges"]["barrier"]
    row = f"7a {ODD_NAME} {WEAKER * barrier:.4f} 0.0020 {barrier:.4f}"
    assert row in browser.find_element("id", "B7").text
    assert not browser.get_log("browser")


def test_the_report_of_a_model_with_no_particles(browser, alone):
    browser.get(alone.report.as_uri())
    Select(browser.find_element("id", "path")).select_by_visible_text(f"minimum {ODD_NAME}")
    field = alone.results.stationary(ODD_NAME).field
    wait_for_mesh(browser, surfaces([field], step=STEP_AT_REST)[0])
    assert f"{ODD_NAME} is a minimum" in browser.find_element("id", "curve").text
    assert not browser.find_element("id", "slider").is_enabled()
    assert not browser.find_elements("id", "cluster")
    assert "Point model" not in browser.find_element("tag name", "main").text
    assert not browser.get_log("browser")


def test_the_report_opens_on_a_path_at_the_tables_energy(browser, alone, points, tmp_path):
    """As in the standard model, B = 7 has only minima, and the paths belong to another B."""
    tables = edge_as_fields(points, with_points=False)
    all_results = [stored(tmp_path / "B5", tables)] + [
        stored(tmp_path / name, {kind: tables[kind] for kind in ("minima", "fields")})
        for name in ("B7", "B9")
    ]
    for results in all_results:
        shutil.copytree(alone.results.folder / "figures", results.folder / "figures")
    energies = alone.folder / "energies.png"
    page = render_field_report("mine", all_results, {}, alone.comparison, energies)
    (tmp_path / "report.html").write_text(page, encoding="utf-8")
    browser.get((tmp_path / "report.html").as_uri())
    assert browser.find_element("id", "baryons").get_attribute("value") == "5"
    assert browser.execute_script("return curve.data[0].x.length") == 5
    listed = all_results[0]["minima"].set_index("name")["energy"]["7a"]
    assert browser.find_element("id", "readout").text == f"energy {listed:.4f} 7a"


def test_level_diagrams_are_large_enough_to_read(browser, alone, points, small_campaign):
    pages = {alone.report: alone.results, small_campaign / "results/report.html": points}
    for page, results in pages.items():
        browser.get(page.as_uri())
        image = browser.find_element("css selector", "img[alt='B = 7: level diagram']")
        figure = draw_levels(results)
        (axes,) = figure.axes
        smallest = min(text.get_fontsize() for text in (*axes.texts, *axes.get_xticklabels()))
        assert smallest * image.size["width"] / (72 * figure.get_figwidth()) >= 13  # pixels
