"""A model laid over another: what the user gave stays, and what was shipped is derived anew."""

import pytest
import yaml
from support import ROOT

from skyrmegraph import FieldModel, Model, UserError
from skyrmegraph.field.hedgehog import hedgehog
from skyrmegraph.field.models import space_of
from skyrmegraph.field.space import Space
from skyrmegraph.field.theory import Theory
from skyrmegraph.inputs.config import load_config
from skyrmegraph.inputs.models import entry_of_stored, shipped_models, whole_model
from skyrmegraph.inputs.parameters import Parameter, fresh_search

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

LIGHT_PION = Theory.of_family(0, 0.25)
NUCLEON_AND_DELTA = [938.9, 1232]


def spinning_masses(model):
    single = hedgehog(Theory.named_by(model))
    spins = (model["hbar"] ** 2 * j * (j + 1) / (2 * single.moment) for j in (0.5, 1.5))
    return [(single.energy + spin) * model["energy_unit_mev"] for spin in spins]


@pytest.fixture(params=["library", "files", "command line"])
def laid(request, tmp_path):
    """The model that results from an entry, and then from changes to it."""

    def lay(name, first, changes):
        first_layer, last_layer = ({"models": {name: entry}} for entry in (first, changes))
        if request.param == "library":
            return FieldModel(name, **first_layer, **changes)._model
        texts = [(ROOT / "config.yaml").read_text()]
        texts += [yaml.dump(first_layer)] + [yaml.dump(last_layer)] * (request.param == "files")
        files = [tmp_path / f"{n}.yaml" for n in range(len(texts))]
        for file, text in zip(files, texts, strict=True):
            file.write_text(text)
        return whole_model(load_config(files, {} if request.param == "files" else last_layer), name)

    return lay


@pytest.mark.parametrize("changes", [{}, {"c6": 0}])
@pytest.mark.parametrize("name", shipped_models())
def test_a_shipped_theory_keeps_its_grid_and_starts(laid, name, changes):
    model = laid(name, {}, changes)
    assert model == shipped_models()[name]
    assert space_of(model).resolution.margin == model["margin"]


@pytest.mark.parametrize("changes", [{"m": 0.25}, {"potential": [0.125]}])
@pytest.mark.parametrize("name", ["standard", "massless"])
def test_another_theory_gets_its_own_grid_and_starts(laid, name, changes):
    model = laid(name, {}, changes)
    assert (space_of(model), model["starts"]) == (Space.of(LIGHT_PION), "random")
    assert spinning_masses(model) == pytest.approx(NUCLEON_AND_DELTA, abs=0.1)


@pytest.mark.parametrize("changes", [{"c6": 0}, {"c6": 1}, {"m": 0.25}])
def test_what_the_user_gave_stays(laid, changes):
    model = laid("standard", {"spacing": 0.2, "starts": "rational_map"}, changes)
    assert space_of(model) == Space.of(Theory.named_by(model), 0.2)
    assert model["starts"] == "rational_map"


def test_a_margin_that_cuts_off_the_tail_stays_with_a_warning(laid):
    with pytest.warns(UserWarning, match=r"a margin of 6 is too small .* m = 0.25"):
        space = space_of(laid("standard", {}, {"m": 0.25, "margin": 6}))
    assert space.resolution.margin == 6


def test_a_value_that_was_given_stays_even_if_it_is_the_shipped_one(laid):
    assert laid("standard", shipped_models()["standard"], {"m": 2})["spacing"] == 0.25


def test_a_stored_model_is_taken_to_have_been_given_only_what_was_not_shipped():
    stored = shipped_models()["standard"] | {"spacing": 0.2}
    assert entry_of_stored("standard", stored) == {"alpha": 0, "m": 1, "spacing": 0.2}
    assert entry_of_stored("standard", stored | {"m": 2}) == stored | {"m": 2}


def test_editing_the_theory_in_config_yaml_is_enough(tmp_path):
    text = (ROOT / "config.yaml").read_text()
    text = text.replace("# standard: {alpha: 0.0, m: 1.0}", "standard: {alpha: 0.0, m: 0.25}")
    (tmp_path / "config.yaml").write_text(text)
    model = whole_model(load_config(tmp_path / "config.yaml"), "standard")
    assert space_of(model) == Space.of(LIGHT_PION)
    assert spinning_masses(model) == pytest.approx(NUCLEON_AND_DELTA, abs=0.1)


@pytest.mark.parametrize("changes", [{"c6": 1}, {"m": 0}])
def test_a_changed_standard_model_has_the_nucleon_and_the_delta(changes):
    model = FieldModel("standard", **changes, threads=1)
    assert spinning_masses(model._model) == pytest.approx(NUCLEON_AND_DELTA, abs=0.1)
    assert model.units.fitted_to == "the masses of the nucleon and the delta"


@pytest.mark.parametrize(
    ("name", "alpha"), [("lightly_bound", 0.95), ("lightly_bound", 0.5), ("mine", 0.9)]
)
def test_a_theory_of_particles_has_the_nucleons_mass_and_radius(name, alpha):
    units = FieldModel(name, alpha=alpha, m=1, threads=1).units
    single = hedgehog(Theory.of_family(alpha, 1))
    assert single.energy * units.energy_unit_mev == pytest.approx(938, abs=0.2)
    assert single.radius * units.length_unit_fm == pytest.approx(0.811, abs=1e-3)
    assert units.fitted_to == "the mass and radius of the nucleon"


def test_units_that_the_user_gave_stay(laid):
    model = laid("standard", {"hbar": 42.46, "energy_unit_mev": 6}, {"c6": 1})
    assert (model["hbar"], model["energy_unit_mev"]) == (42.46, 6)
    assert laid("standard", {"F_pi": 108, "e": 4.84}, {"c6": 1})["F_pi"] == 108


@pytest.mark.parametrize("alpha", [0.95, 0.9])
def test_changed_constants_reach_a_theory_of_particles(alpha):
    units = FieldModel(alpha=alpha, constants={"hbar": 20}, threads=1).units
    assert (units.hbar, units.fitted_to) == (20, None)


@pytest.mark.parametrize(
    ("name", "entry", "varied", "value"),
    [
        ("standard", {}, "c6", 1),
        ("standard", {"m": 0.5}, "m", 1),
        ("lightly_bound", {}, "alpha", 0.5),
        ("mine", {"alpha": 0.5, "m": 1}, "alpha", 0.95),
    ],
)
def test_units_stay_along_a_varied_parameter(name, entry, varied, value):
    study = {"model": name, "vary": {varied: [value]}, "search_at": [value]}
    config = load_config(None, {"models": {name: entry}, "studies": {"scan": study}})
    own, searched = whole_model(config, name), config.models[fresh_search(name, varied, value)]
    for there in (Parameter.of(config, name, varied).model_at(value), searched.given):
        assert all(there.get(key) == own.get(key) for key in ("hbar", "energy_unit_mev"))


@pytest.mark.parametrize(
    "given",
    [
        {"hbar": 10},
        {"energy_unit_mev": 5},
        {"length_unit_fm": 1},
        {"hbar": 10, "length_unit_fm": 0.6505},
    ],
    ids=str,
)
def test_the_point_models_units_agree_with_each_other(given):
    units = Model(constants=given).units
    assert {key: getattr(units, key) for key in given} == given
    assert units.length_unit_fm == pytest.approx(2 * 197.327 / (units.F_pi * units.e) / 20**0.5)
    in_a_copy = load_config(ROOT / "config.yaml", {"constants": given}).constants
    assert in_a_copy == load_config(None, {"constants": given}).constants


def test_three_units_that_contradict_each_other_are_refused():
    with pytest.raises(UserError, match="leave one of them out"):
        Model(constants={"hbar": 10, "energy_unit_mev": 10.72, "length_unit_fm": 0.6505})
