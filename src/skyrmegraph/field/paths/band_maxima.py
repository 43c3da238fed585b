"""From an NEB to the saddles at its maxima, on any grid."""

import math
from collections.abc import Callable
from functools import partial

from skyrmegraph.field import tolerances
from skyrmegraph.field.energy import energy_of
from skyrmegraph.field.failure import (
    CONVERGED,
    LOST_DEGREE,
    NO_BARRIER,
    NOT_CONVERGED,
    FieldFailure,
    Remark,
    attempted,
)
from skyrmegraph.field.field import Field
from skyrmegraph.field.optimize.relax import ConvergedField
from skyrmegraph.field.paths.eigenvector_following import Strayed, refine_saddle
from skyrmegraph.field.paths.neb import Band, relaxing
from skyrmegraph.field.space import Space
from skyrmegraph.model.streams import Random
from skyrmegraph.native.threads import in_parallel
from skyrmegraph.settings.fields import PathSettings

Recogniser = Callable[[Field], str | None]
"""Gives the name of the saddle that a field has reached, if another search is to verify that."""

_MOST_SLIDES = 12


def saddles_along(
    space: Space,
    band: Band,
    baryons: int,
    settings: PathSettings,
    random: Random,
    after_sweep: Callable[[Band], None] = lambda _: None,
    tolerance: float = tolerances.AT_REST,
    most_sweeps: float = math.inf,
    known: Recogniser = lambda _: None,
) -> tuple[Band, list[ConvergedField | Remark]]:
    """The relaxed band, and for each of its maxima the saddle or why there is none.

    A band can look relaxed on a ridge that slopes gently to one side, where there is no saddle.
    The search for one slides down that ridge, and the band is then drawn after it. Once the band
    has had its `most_sweeps`, or tears as it is drawn, each search goes on to whichever saddle it
    leads. A maximum that has reached a `known` saddle is followed no further.
    """

    def refined(band: Band, i: int) -> ConvergedField | Remark | Field:
        search = band.images[i], band.tangent(i), baryons, random(i), settings.max_steps
        leash = band.spacing if band.sweeps < most_sweeps else None
        try:
            return refine_saddle(*search, leash, tolerance)
        except Strayed as strayed:
            if energy_of(strayed.field) < band.energies[i]:
                return strayed.field
        raise FieldFailure(NO_BARRIER, "a maximum of the band is a shoulder, with no saddle")

    of_images, intact = max(tolerance, tolerances.NEARLY_AT_REST), band
    while band.slides <= _MOST_SLIDES:
        try:
            for intact in relaxing(space, band, baryons, settings, of_images):
                after_sweep(band := intact)
                if band.sweeps >= most_sweeps:
                    break
        except FieldFailure as failure:
            if not band.slides or failure.remark.status != LOST_DEGREE:
                raise
            band, most_sweeps = intact, 0
        maxima = band.extrema(1)
        if not maxima:
            none = FieldFailure(NO_BARRIER, "the energy has no maximum along the relaxed band")
            return band, [none.remark]
        tops = in_parallel(attempted, [partial(refined, band, i) for i in maxima])
        tops = [_unless_known(top, known) for top in tops]
        slid = {i: top for i, top in zip(maxima, tops, strict=True) if isinstance(top, Field)}
        if not slid:
            return band, [top for top in tops if not isinstance(top, Field)]
        band = band.drawn_to(slid)
    raise FieldFailure(NOT_CONVERGED, "the band keeps sliding off its maxima")


def _unless_known(
    top: ConvergedField | Remark | Field, known: Recogniser
) -> ConvergedField | Remark | Field:
    if isinstance(top, Remark):
        return top
    name = known(top if isinstance(top, Field) else top.field)
    return Remark(CONVERGED, f"it reached {name}, which has a band of its own") if name else top
