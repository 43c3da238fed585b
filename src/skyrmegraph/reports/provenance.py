"""What made a report's results, as the tables themselves record it, and the papers to cite."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Self

from skyrmegraph.files import installed_version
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
UNFITTED = "They were given in the settings, and are fitted to nothing here."


@dataclass(frozen=True)
class Description:
    """A model in words, and the papers that it rests on besides that of the method."""

    energy: str
    grid: str
    units: str
    papers: list[str]


@dataclass(frozen=True)
class Provenance:
    """The last section of every page: what a reader needs to repeat its results."""

    model: Description
    seed: int
    tables: Sequence[Mapping[Any, Any]]
    """The metadata of the tables that the page shows."""

    @classmethod
    def of(cls, all_results: Sequence[Results], model: Description, seed: int) -> Self:
        """The provenance of all the tables of these B."""
        tables = [each.about(name) for each in all_results for name in SCHEMAS if name in each]
        return cls(model, seed, tables)

    @property
    def version(self) -> str:
        """The version that writes the page, and any others that wrote its tables."""
        versions = {about.get(VERSION_KEY, "an earlier version") for about in self.tables}
        text = f"skyrmegraph {installed_version()}."
        if others := sorted(versions - {installed_version()}):
            text += f" Some tables were made by {' and '.join(others)}."
        return text

    @property
    def papers(self) -> list[str]:
        """The papers to cite."""
        return [METHOD, *self.model.papers]


def units_of(constants: Mapping[str, float]) -> str:
    """The value of hbar and the units of energy and length, in words."""
    hbar, energy, length = (constants[k] for k in ("hbar", "energy_unit_mev", "length_unit_fm"))
    if math.isnan(energy):
        return f"ħ = {hbar:g}. No unit of energy is set."
    return f"ħ = {hbar:g}. One unit of energy is {energy:g} MeV, and one of length {length:.4g} fm."
