"""The section `quantum`, which serves particles and fields alike."""

from typing import Annotated

from pydantic import Field

from skyrmegraph.settings.section import Section
from skyrmegraph.settings.values import Integer, Number, OneOrMore, Positive

_Spin = Annotated[Number, Field(ge=0.5, le=12)]


class QuantumSettings(Section):
    """Which levels are solved for, on what mesh, and on how much of the network."""

    max_isospin: _Spin = 1.0
    """The highest isospin on the graph and the network."""
    max_spin: _Spin = 3.5
    """The highest spin on the graph and the network."""
    rigid_max_isospin: _Spin = 2.0
    """The highest isospin of a rigid body."""
    rigid_max_spin: _Spin = 4.0
    """The highest spin of a rigid body."""
    levels: Annotated[Integer, Field(ge=1, le=200)] = 4
    """The number of levels for each isospin, spin and parity, on the graph and the network."""
    lowest: Annotated[Integer, Field(ge=1, le=50)] = 8
    """The number of levels in each list and diagram of the lowest ones. They are all found, even if
    some lie beyond the limits above."""
    element_length: Annotated[Number, Field(ge=0.01)] = 2.0
    """The longest finite element, as the distance that one particle would move."""
    ceiling: Positive = 1.0
    """The network includes the saddles up to this height above the lowest minimum. A field model
    that is not lightly bound has its own `ceiling` instead."""
    max_saddles: OneOrMore = 250
    """If more saddles than this lie under the ceiling, it is lowered. It always stays high enough
    for one saddle of the lowest minimum."""
    ceiling_steps: Annotated[Integer, Field(ge=1, le=50)] = 4
    """The network is solved under this many ceilings, rising to that one, to show how the levels
    move."""
