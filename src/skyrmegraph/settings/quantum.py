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
    """The highest spin on them."""
    rigid_max_isospin: _Spin = 2.0
    """The highest isospin of a rigid body."""
    rigid_max_spin: _Spin = 4.0
    """The highest spin of a rigid body."""
    levels: Annotated[Integer, Field(ge=1, le=200)] = 4
    """The levels of each isospin, spin and parity on the graph and the network."""
    lowest: Annotated[Integer, Field(ge=1, le=50)] = 8
    """The length of each list and diagram of lowest levels. If one of them lies beyond the limits
    above, it is solved for all the same."""
    element_length: Annotated[Number, Field(ge=0.01)] = 2.0
    """The longest finite element, as the distance that one particle would move."""
    ceiling: Positive = 1.0
    """The network takes in the saddles up to this height above the lowest minimum."""
    max_saddles: OneOrMore = 250
    """The ceiling is lowered until no more saddles than this lie under it, but never below the
    first saddle of the lowest minimum."""
    ceiling_steps: Annotated[Integer, Field(ge=1, le=50)] = 4
    """The number of ceilings up to that one, which show how the levels move."""
