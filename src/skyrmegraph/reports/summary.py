"""The ground states, warnings and notes that sum up one B."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

import pandas as pd

from skyrmegraph import published
from skyrmegraph.search.band import USUAL_FAILURES
from skyrmegraph.tables.results import Results

_OFTEN_NEW = 0.1
_JOIN_MORE = "Raise quantum.ceiling and quantum.max_saddles to join more."


def ground_state(results: Results, method: str) -> Any:
    """The row of the lowest level by a method, or None if that method was not run."""
    levels = results["spectrum"].query("method == @method")
    return levels.nsmallest(1, "energy").iloc[0] if len(levels) else None


def undecided_below(results: Results, method: str) -> str | None:
    """The lowest undecided minimum, if its withheld levels may hold this method's ground state."""
    minima, level = results["minima"], ground_state(results, method)
    if method not in ("rigid", "harmonic") or "undecided" not in minima:
        return None
    top = math.inf if level is None else level["energy"]
    below = minima[minima["undecided"].eq(True) & (minima["energy"] <= top)]
    return str(below["name"].iloc[0]) if len(below) else None


def measured_ground_state(baryons: int) -> Any:
    """The row of the measured nucleus, if there is one."""
    levels = published.table("measured_levels")
    levels = levels[levels["B"] == baryons]
    return levels.iloc[0] if len(levels) else None


def ground_state_drift(results: Results) -> float | None:
    """How far, in MeV, the network's lowest level moved in the last step of its ceiling."""
    lowest: pd.Series = results["ceilings"].groupby("ceiling")["energy_mev"].min()
    return float(lowest.iloc[-1] - lowest.iloc[-2]) if len(lowest) > 1 else None


def errors_of_derivation(held: pd.DataFrame) -> str:
    """A sentence on how well a derived point model gives the clusters that it was not fitted to."""
    tested = held[held["tested"]].dropna(subset="relative_error")
    sizes = " and ".join(map(str, sorted(set(tested["B"]))))
    worst = tested["relative_error"].abs().groupby(tested["kind"]).max()
    plural = {"minimum": "minima", "saddle": "saddles"}
    parts = (f"{error:.1%} for the lowest {plural[str(kind)]}" for kind, error in worst.items())
    return (
        f"For B = {sizes}, which the fit has not seen, its energies are those of held fields "
        f"within {' and '.join(parts)}."
    )


def warnings_of(results: Results) -> list[str]:
    """What failed or was left out for one B, and which setting helps, in plain sentences."""
    checks = {"bands": _failed_bands, "barriers": _vertices_apart, "ceilings": _network_gaps}
    return [text for table, check in checks.items() if table in results for text in check(results)]


def doubts_of_search(results: Results) -> list[str]:
    """Why a search among fields may have missed a minimum or a route that matters."""
    return _doubts_of_minima(results) + _unsettled_barriers(results)


def _unsettled_barriers(results: Results) -> list[str]:
    barriers = results["barriers"] if "barriers" in results else pd.DataFrame()
    rows = barriers[barriers["settled"].eq(False)] if "settled" in barriers else barriers[:0]
    if rows.empty:
        return []
    names = ", ".join(f"{row.source} to {row.target}" for row in rows.itertuples())
    return [
        "the search for saddles reached its limit before it was settled, so the barriers from "
        f"{names} may be too high; raise fields.ascents."
    ]


def _doubts_of_minima(results: Results) -> list[str]:
    if not _searched_at_random(results):
        return []
    lowest, estimate = results["minima"].iloc[0], results["completeness"].iloc[-1]
    doubts = []
    if lowest["hits"] < 2:
        doubts.append(f"the lowest minimum, {lowest['name']}, was seen only once")
    if (chance := estimate["chance_of_new"]) > _OFTEN_NEW:
        doubts.append(f"the next start has a chance of {chance:.0%} of reaching a new minimum")
    return [f"{' and '.join(doubts)}; raise fields.rounds."] if doubts else []


def few_starts_failed(results: Results) -> bool:
    """Whether a random search among fields lost no more of its starts than coarse grids do."""
    if not _searched_at_random(results):
        return False
    statuses = results["attempts"].query("kind == 'minimum'")["status"]
    return bool((statuses != "converged").mean() <= USUAL_FAILURES)


def _searched_at_random(results: Results) -> bool:
    return "completeness" in results and not results["completeness"].empty


def _failed_bands(results: Results) -> Iterator[str]:
    status = results["bands"]["status"]
    slow, diverged = int((status == "out_of_steps").sum()), int((status == "diverged").sum())
    # A few in a hundred always fail, and the other labellings of their pairs make up for them.
    if slow + diverged > USUAL_FAILURES * len(status) or (
        slow + diverged and results["barriers"]["saddle_energy"].isna().any()
    ):
        remedies = []
        if slow:
            remedies.append(f"{slow} ran out of steps (raise bands.max_steps)")
        if diverged:
            remedies.append(f"{diverged} diverged (raise bands.images)")
        yield (
            f"{slow + diverged} of {len(status)} bands did not converge and were not used, so "
            f"barriers may be too high: {' and '.join(remedies)}."
        )


def _vertices_apart(results: Results) -> Iterator[str]:
    barriers = results["barriers"]
    joined = barriers[barriers["saddle_energy"].notna()]
    # Without bands or saddles, the vertices of this B were not meant to be connected.
    if len(joined) == len(barriers) or (results["bands"].empty and results["saddles"].empty):
        return
    # Every connected pair has a row, so a piece is known by the lowest vertex joined to it.
    lowest = joined.drop_duplicates("target").set_index("target")["source"]
    pieces: dict[str, list[str]] = {}
    for name in results.vertices["name"]:
        pieces.setdefault(lowest.get(name, name), []).append(name)
    converged = (results["bands"]["status"] == "converged").mean() >= 1 - USUAL_FAILURES
    yield (
        f"No route joins these groups of vertices: {' | '.join(map(', '.join, pieces.values()))}. "
        f"Raise {'labellings.keep' if converged else 'bands.max_steps'} or search.rounds."
    )


def _network_gaps(results: Results) -> Iterator[str]:
    highest = results["ceilings"].query("ceiling == ceiling.max()")
    if highest.empty:
        return
    row, lowest = highest.iloc[0], results["minima"].nsmallest(1, "energy")["name"].iloc[0]
    if row["minima_left_out"] and lowest not in _in_network(results):
        yield f"The network's levels leave out the lowest minimum, {lowest}. {_JOIN_MORE}"
    if lost := int(row["lost_descents"]):
        yield f"The network leaves out {lost} of its descents, which reach no stationary point."


def note_on_networks(all_results: Sequence[Results]) -> str | None:
    """A note on the minima that the ceilings cut off, as they do in any large landscape."""
    counts = []
    for results in (results for results in all_results if "ceilings" in results):
        highest = results["ceilings"].query("ceiling == ceiling.max()")
        if len(highest) and (left_out := int(highest.iloc[0].get("minima_left_out", 0))):
            under, inside = left_out + int(highest.iloc[0]["minima"]), _in_network(results)
            low = results.vertices[results.vertices["energy"] <= highest.iloc[0]["ceiling"]]
            names = [name for name in low["name"] if name not in inside]
            among = f" (among them {', '.join(names)})" if names else ""
            counts.append(f"{left_out} of {under} for B = {results.baryons}{among}")
    if not counts:
        return None
    return (
        "The network's levels leave out the minima that no route under the ceiling joins to the "
        f"rest: {', '.join(counts)}. {_JOIN_MORE}"
    )


def _in_network(results: Results) -> set[str]:
    return set(results["probabilities"].query("method == 'network'")["name"])


def scope_of_levels(all_results: Sequence[Results]) -> str:
    """Two sentences on what the levels mean, under the potential and constants that made them."""
    depths = {r.baryons: r.about("spectrum").get("most_binding_mev") for r in all_results}
    unbound = [str(baryons) for baryons, depth in depths.items() if depth == 0]
    findings = [f"B = {b} by {depth:.3g} MeV at most" for b, depth in depths.items() if depth]
    if unbound:
        findings.insert(0, f"no nucleus with B = {', '.join(unbound)}")
    scope = (
        "The levels are those of the paper's restricted scheme, which freezes all motion across "
        "the paths"
    )
    if findings:
        scope += (
            ": by the Hall-Post bound, with this potential and these constants the unrestricted "
            f"point model binds {', and '.join(findings)}"
        )
    return (
        f"{scope}. The allowed quantum numbers can be trusted, but orderings by less than an MeV "
        "cannot."
    )
