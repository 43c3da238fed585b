"""What `FieldModel.start` makes of its source."""

import os
import re
from typing import Any

import numpy as np

from skyrmegraph.errors import warn_caller
from skyrmegraph.field.hedgehog import hedgehog
from skyrmegraph.field.starts.placing import upright
from skyrmegraph.field.theory import LIGHTLY_BOUND, Theory
from skyrmegraph.inputs import arguments
from skyrmegraph.library.model import Model
from skyrmegraph.model.arrays import Floats
from skyrmegraph.tables.fields.skyrmions3d import VALUES


def particles_of(source: object, theory: Theory) -> Floats:
    """The particles as given, or a published cluster scaled to the theory's Skyrmion."""
    if not isinstance(source, str):
        return arguments.configuration(source)
    if os.path.isfile(os.path.join(source, VALUES)):
        advice = f"{source} is the published cluster; for your folder, write {source}/"
        warn_caller(advice)
    points = Model()
    x = upright(points.relax(points.lattice_start(source)).coordinates)
    x[:, :3] *= hedgehog(theory).radius / hedgehog(LIGHTLY_BOUND).radius
    return x


def is_file(source: object) -> bool:
    """Whether the source names a file, as any path does, and any text but a published name."""
    if isinstance(source, str):
        return not re.fullmatch(r"\d+[a-z]", source)
    return isinstance(source, os.PathLike)


def is_lattice(source: Any) -> bool:
    """Whether the source is an array with more axes than a configuration (B, 7) has."""
    try:
        return np.ndim(source) > 2
    except ValueError:
        return False
