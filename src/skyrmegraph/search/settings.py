"""Settings of the searches. `config.yaml` explains each of them."""

from dataclasses import dataclass


@dataclass(frozen=True)
class LabellingSettings:
    """How hard to look for labellings of a pair of end points, and how many to keep."""

    starts: int = 1500
    keep: int = 100


@dataclass(frozen=True)
class BandSettings:
    """How a band is discretised and relaxed."""

    method: str = "damped"
    images: int = 21
    max_images: int = 81
    tangent: str = "energy_weighted"
    spring: float = 0.5
    tolerance: float = 0.05
    max_steps: int = 1000
    restarts: int = 2
