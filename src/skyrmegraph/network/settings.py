"""Settings of the landscape search. `config.yaml` explains each of them."""

from dataclasses import dataclass


@dataclass(frozen=True)
class VertexSettings:
    """Which minima are the vertices of the graph."""

    choose: str = "auto"
    count: int = 4
    window: float = 0.2
    most: int = 12
