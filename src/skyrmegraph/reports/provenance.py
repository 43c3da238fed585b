"""What made a report's results, as the tables themselves record it, and the papers to cite."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass

from skyrmegraph.files import installed_version
from skyrmegraph.model.constants import Constants
from skyrmegraph.settings.tree import PUBLISHED
from skyrmegraph.tables.formats import SCHEMAS
from skyrmegraph.tables.results import Results
from skyrmegraph.tables.storage import VERSION_KEY

METHOD = (
    "J. M. Speight and T. Winyard, Nudged Elastic Bands and Lightly Bound Skyrmions, "
    "SIGMA 19 (2023) 073, arXiv:2305.18126, for the graph and its quantization."
)
PARTICLES = (
    "M. Gillard, D. Harland, E. Kirk, B. Maybee and M. Speight, A point particle model of lightly "
    "bound skyrmions, arXiv:1612.05481, for the lightly bound model and its particles."
)
TO_NUCLEON = "give one lightly bound Skyrmion the mass and charge radius of the nucleon"
UNFITTED = "They were given in the settings, and are fitted to nothing here."


@dataclass(frozen=True)
class Provenance:
    """Sentences by their subject, such as Energy or Units, and the papers to cite."""

    facts: dict[str, str]
    papers: list[str]


def point_provenance(all_results: Sequence[Results]) -> Provenance:
    """What made these results of the point model."""
    about = all_results[0].about("minima")
    search, levels = about["settings"]["campaign"], all_results[0].about("spectrum")["settings"]
    constants, potential = levels["constants"], search["potential"]
    functions = "the published ones" if potential == PUBLISHED else f"those of {potential}"
    usual = constants == asdict(Constants())
    facts = {
        "Energy": "A sum over pairs of oriented point particles, V = w² same(r) + p² parallel(r) + "
        f"(1 - w² - p²) attractive(r). The three functions are {functions} "
        f"(hash {about['potential_hash']}). Paths descend in the {search['metric']} metric.",
        "Grid": "Particles need none. Levels use finite elements no longer than "
        f"{levels['quantum']['element_length']:g} along each path.",
        "Units": f"M = {constants['M']:g}, L = {constants['L']:g} and {units_of(constants)} "
        + (f"They are the paper's, which {TO_NUCLEON}." if usual else UNFITTED),
        "Seed": str(search["seed"]),
        "Version": versions_of(all_results),
    }
    return Provenance(facts, [METHOD, PARTICLES])


def units_of(constants: Mapping[str, float]) -> str:
    """The value of hbar and the units of energy and length, in words."""
    hbar, energy, length = (constants[k] for k in ("hbar", "energy_unit_mev", "length_unit_fm"))
    if math.isnan(energy):
        return f"ħ = {hbar:g}. No unit of energy is set."
    return f"ħ = {hbar:g}. One unit of energy is {energy:g} MeV, and one of length {length:.4g} fm."


def versions_of(all_results: Sequence[Results]) -> str:
    """The version that writes the page, and any others that wrote its tables."""
    abouts = (results.about(name) for results in all_results for name in SCHEMAS if name in results)
    versions = {about.get(VERSION_KEY, "an earlier version") for about in abouts}
    others = " and ".join(sorted(versions - {installed_version()}))
    kept = f" Some tables were made by {others}." * bool(others)
    return f"skyrmegraph {installed_version()}.{kept}"
