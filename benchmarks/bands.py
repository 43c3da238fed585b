"""Our default band against ASE's, and against the paper's setting."""

import bisect
import statistics
from typing import Any

import numpy as np

from benchmarks.ase_band import OPTIMIZERS, relax_with_ase
from benchmarks.common import best_times, minimum, surface
from skyrmegraph.model.arrays import Floats
from skyrmegraph.search.align import search_labellings
from skyrmegraph.search.band import CONVERGED, Band, relax_band, straight_band
from skyrmegraph.settings.points import BandSettings, LabellingSettings

PAIRS = (("7a", "7b"), ("8a", "8b"), ("8b", "8c"), ("10b", "10d"), ("10c", "10d"), ("10d", "10f"))
_PAPER = BandSettings(method="newton_rk4", images=500, spring=10.0, tolerance=1e-12)
_SAME_SADDLE, _CLOSE_ENOUGH = 1e-7, 1e-4
_PATIENCE = 20.0  # seconds


def start(pair: tuple[str, str], images: int) -> Floats:
    """The straight band of the pair's nearest labelling."""
    source, target = map(minimum, pair)
    nearest = search_labellings(
        surface(), source, target, LabellingSettings(), np.random.default_rng(0)
    )[0]
    return straight_band(source, nearest.coordinates, images, np.random.default_rng(0))


def top_saddle(band: Band) -> float:
    """The energy of the highest saddle that a band's maxima refine to."""
    return max((saddle.energy for saddle in band.saddles(surface().potential)), default=np.nan)


def against_ase(pair: tuple[str, str], tolerance: float) -> dict[str, Any]:
    """Both relax the same 25 images to the same force. ASE counts with its fastest optimizer."""
    settings = BandSettings(images=25, max_images=25, tolerance=tolerance, max_steps=10_000)
    images = start(pair, settings.images)
    ours = relax_band(surface(), images, settings)
    if ours.status != CONVERGED:
        raise RuntimeError(f"our band for {pair} did not converge")
    theirs: dict[str, float] = {}
    for name in OPTIMIZERS:
        for _ in range(2):
            patience = min(_PATIENCE, 1.5 * min(theirs.values(), default=_PATIENCE))
            result = relax_with_ase(surface().potential.table, images, settings, name, patience)
            if not (result and abs(top_saddle(result[1]) - top_saddle(ours)) < _SAME_SADDLE):
                break
            theirs[name] = min(result[0], theirs.get(name, _PATIENCE))
    (seconds,) = best_times([lambda: relax_band(surface(), images, settings)], repeats=5)
    ratio = min(theirs.values()) / seconds if theirs else None
    return {
        "pair": "-".join(pair),
        "ratio": ratio,
        "our_seconds": seconds,
        "our_steps": ours.steps,
        "ase_seconds": theirs,
    }


def against_paper(pair: tuple[str, str]) -> dict[str, Any]:
    """Ours relaxes and refines. The paper's stops at the first step whose top is within 1e-4."""
    coarse, fine = start(pair, BandSettings().images), start(pair, _PAPER.images)

    def ours() -> float:
        return top_saddle(relax_band(surface(), coarse, BandSettings()))

    def paper(steps: int) -> Band:
        return relax_band(surface(), fine, _PAPER.overlaid({"max_steps": steps}))

    def has_arrived(steps: int) -> bool:
        return bool(paper(steps).energies.max() - saddle < _CLOSE_ENOUGH)

    saddle = ours()
    enough = next(steps for steps in 2 ** np.arange(6, 15) if has_arrived(int(steps)))
    steps = bisect.bisect_left(range(enough), True, key=has_arrived)
    if not abs(top_saddle(paper(steps)) - saddle) < _SAME_SADDLE:
        raise RuntimeError(f"the two bands for {pair} reach different saddles")
    our_seconds, paper_seconds = best_times([ours, lambda: paper(steps)], repeats=3)
    times = {"our_seconds": our_seconds, "paper_seconds": paper_seconds, "paper_steps": steps}
    return {"pair": "-".join(pair), "ratio": paper_seconds / our_seconds} | times


def median_ratio(rows: list[dict[str, Any]]) -> float:
    """Over the bands on which the baseline converged."""
    return float(statistics.median(row["ratio"] for row in rows if row["ratio"]))
