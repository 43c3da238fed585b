"""Settings of the searches among fields. `config.yaml` explains each of them."""

from dataclasses import dataclass

SPACING_IN_RADII = 0.32
"""The spacing of a model that gives none, in radii of its Skyrmion."""


@dataclass(frozen=True)
class FieldSettings:
    """How finely a path is sampled, and how long a search may take."""

    images: int = 13
    band_tolerance: float = 0.01
    max_steps: int = 2000
