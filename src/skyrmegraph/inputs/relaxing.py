"""Try a user's structures before any job depends on them."""

import numpy as np

from skyrmegraph.inputs.config import Config
from skyrmegraph.inputs.structures import named_structures
from skyrmegraph.search.relax import relax
from skyrmegraph.search.surface import Surface


def check_structures(config: Config, surface: Surface) -> None:
    """Refuse, by file and line, a structure that cannot be read or relaxes to no minimum."""
    structures = named_structures(
        config["vertices"]["files"], config["B"], config["quaternion_order"], surface.potential
    )
    for structure in structures:
        if relax(surface, structure.coordinates, np.random.default_rng(config["seed"])) is None:
            raise structure.line.error(
                f"{structure.name!r} does not relax to one bound cluster; neighbours should be "
                f"about {surface.potential.bond_length:.2f} apart, and oriented to attract"
            )
