"""Settings of the quantization. `config.yaml` explains each of them."""

from dataclasses import dataclass


@dataclass(frozen=True)
class QuantumSettings:
    """Which sectors and levels to solve for, on what mesh, and how much of the network to use."""

    max_isospin: float = 1.0
    max_spin: float = 3.5
    rigid_max_isospin: float = 2.0
    rigid_max_spin: float = 4.0
    levels: int = 4
    element_length: float = 2.0
    ceiling: float = 1.0
    max_saddles: int = 250
    ceiling_steps: int = 4
    lowest: int = 8
