"""The point model's clusters and paths, turned to lie as their fields do."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from skyrmegraph.errors import UserError
from skyrmegraph.field.field import Field
from skyrmegraph.field.shape.particles import read_back
from skyrmegraph.model.arrays import Floats
from skyrmegraph.model.structure import centred
from skyrmegraph.search.align import search_labellings
from skyrmegraph.search.surface import Surface
from skyrmegraph.settings.points import LabellingSettings
from skyrmegraph.tables.fields.results import FieldResults, Image
from skyrmegraph.tables.results import Results

_NEAREST = LabellingSettings(starts=300, keep=1)


def particles_of(field: Field, baryons: int) -> Floats | None:
    """The centred particles of a field, if it is made of separate Skyrmions."""
    try:
        return centred(read_back(field, baryons))
    except UserError:
        return None


@dataclass(frozen=True, eq=False)
class Counterparts:
    """The results of one B in the field theory and in the point model."""

    fields: FieldResults
    points: Results
    surface: Surface

    def cluster(self, name: str) -> Floats | None:
        """The point model's cluster for a field's minimum or saddle, turned to match it."""
        for kind in ("minima", "saddles"):
            rows = self.points[kind][self.points[kind]["name"] == self.point_name(name)]
            if len(rows):
                return self._turned(rows["coordinates"].iloc[0], self.fields.stationary(name))
        return None

    def descents(self, saddle: str) -> list[Floats | None]:
        """For each image of a saddle, the cluster as far down the counterpart's descent.

        That needs the counterpart to join the same minima, and to lie on a stored route.
        """
        images, paths = self.fields.images[saddle], self.points["paths"].reset_index(drop=True)
        row = self.fields["saddles"].query("name == @saddle").iloc[0]
        wanted = [self.point_name(name) for name in (row["source"], saddle, row["target"])]
        stops = paths.dropna(subset="point")
        for first in range(len(stops) - 2):
            for three in (stops.iloc[first : first + 3], stops.iloc[first : first + 3][::-1]):
                if list(three["point"]) == wanted:
                    top = self.fields.stationary(saddle).distance
                    marks = [images[0].distance, top, images[-1].distance]
                    rows = np.interp([image.distance for image in images], marks, three.index)
                    chosen = paths["coordinates"].iloc[np.rint(rows).astype(int)]
                    return list(map(self._turned, chosen, images))
        return [self.cluster(saddle) if image.number == 0 else None for image in images]

    def route(self, kind: str, source: str, target: str) -> pd.DataFrame | None:
        """The point model's "edge" or "barrier" between the same minima, in the same direction."""
        wanted = self.point_name(source), self.point_name(target)
        for route in self.points.routes(kind):
            ends = route["source"].iloc[0], route["target"].iloc[0]
            if ends == wanted:
                return route
            if ends[::-1] == wanted:
                return route.assign(distance=route["distance"].max() - route["distance"])[::-1]
        return None

    def point_name(self, name: str) -> str | None:
        """What the point model calls a minimum or saddle of the field theory."""
        for kind in ("minima", "saddles"):
            for known in self.fields[kind].query("name == @name")["point_name"].dropna():
                return str(known)
        return None

    def _turned(self, coordinates: Floats, image: Image) -> Floats:
        x = centred(np.reshape(coordinates, (-1, 7)))
        fixed = particles_of(image.field, len(x))
        if fixed is None:
            return x
        rng = np.random.default_rng(0)
        return search_labellings(self.surface, fixed, x, _NEAREST, rng)[0].coordinates
