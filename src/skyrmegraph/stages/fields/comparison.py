"""The published values of a field theory beside ours."""

import math
from collections.abc import Iterator

from skyrmegraph import published
from skyrmegraph.field.hedgehog import has_particles
from skyrmegraph.field.theory import LIGHTLY_BOUND, MASSLESS, STANDARD, Theory
from skyrmegraph.tables.results import Results
from skyrmegraph.tables.storage import Row, records

CAVEAT = (
    "A published binding fraction was read from a plot, to about 1e-4, unless its note names "
    "another source."
)
_PRECISE = "from the energies of Hashimoto, Murata and Ogiwara"
# A model is compared by what it is, whatever the user calls it.
_PUBLISHED_AS = {LIGHTLY_BOUND: "lightly_bound", STANDARD: "standard", MASSLESS: "massless"}
_CLEARLY_LOWER = 3e-4


def field_comparison_rows(theory: Theory, baryons: int, results: Results) -> Iterator[Row]:
    """The comparisons for one B. `computed` is null if no minimum was verified."""
    yield from _binding_rows(theory, baryons, results)
    yield from _energy_rows(theory, baryons, results)
    yield from _vibration_rows(theory, baryons, results)
    yield from _multiplet_rows(theory, baryons, results)


def _published(name: str, theory: Theory, baryons: int) -> list[Row]:
    table, model = published.table(f"published_{name}"), _PUBLISHED_AS.get(theory, "")
    return records(table[(table["model"] == model) & (table["B"] == baryons)])


def _multiplet_rows(theory: Theory, baryons: int, results: Results) -> Iterator[Row]:
    """Each published multiplet, beside the next of ours with the same representation."""
    lowest = results["minima"]["name"][:1]
    ours = records(results["work/multiplets"].merge(lowest, left_on="minimum", right_on="name"))
    for theirs in _published("multiplets", theory, baryons) if ours else []:
        name, frequency = f"B = {baryons}, {theirs['irrep']}", theirs["frequency"]
        row = {"quantity": "multiplet", "B": baryons, "name": name, "published": frequency}
        alike = (m for m in ours if all(m[key] == theirs[key] for key in ("irrep", "degeneracy")))
        if same := next(alike, None):
            ours = [other for other in ours if other is not same]
            row |= {"computed": same["frequency"], "difference": same["frequency"] - frequency}
        yield row


def _vibration_rows(theory: Theory, baryons: int, results: Results) -> Iterator[Row]:
    minima, theirs = results["minima"], _published("field_vibrations", theory, baryons)
    ours = [] if minima.empty else minima.iloc[0]["frequencies"]
    lowest = f"B = {baryons}" if minima.empty else minima.iloc[0]["name"]
    for index, frequency in enumerate(mode["frequency"] for mode in theirs):
        row = {"quantity": "vibration", "B": baryons, "published": frequency}
        row["name"] = f"{lowest}, mode {index + 1}"
        if index < len(ours):
            row |= {"computed": ours[index], "difference": ours[index] - frequency}
        yield row


def _precise_energies(theory: Theory) -> dict[int, float]:
    """The published total energies of a theory by B, in the model's units."""
    if theory != MASSLESS:
        return {}
    table = published.table("published_massless_energies")
    return dict(zip(table["B"], 12 * math.pi**2 * table["energy_over_12pi2"], strict=True))


def _energy_rows(theory: Theory, baryons: int, results: Results) -> Iterator[Row]:
    if (energy := _precise_energies(theory).get(baryons)) is None:
        return
    row = {"quantity": "total_energy", "B": baryons, "published": energy}
    for lowest in records(results["minima"][:1]):
        row |= {
            "name": lowest["name"],
            "computed": lowest["total_energy"],
            "difference": lowest["total_energy"] - energy,
            "uncertainty": lowest["total_energy_error"],
        }
    yield row


def _published_fractions(theory: Theory, baryons: int) -> list[tuple[float, str | None]]:
    """Published binding fractions with their notes: from precise energies, or else the plot."""
    if baryons in (energies := _precise_energies(theory)):
        return [(1 - energies[baryons] / (baryons * energies[1]), _PRECISE)]
    return [(row["binding_fraction"], None) for row in _published("field_binding", theory, baryons)]


def _binding_rows(theory: Theory, baryons: int, results: Results) -> Iterator[Row]:
    minima = results["minima"]
    for fraction, note in _published_fractions(theory, baryons):
        row = {"quantity": "binding_fraction", "B": baryons, "published": fraction}
        row["note"] = note
        if minima.empty:
            yield row
            continue
        lowest = minima.iloc[0]
        difference = lowest["binding_fraction"] - fraction
        error = lowest["energy_error"] / (lowest["total_energy"] - lowest["energy"])
        lower = difference > _CLEARLY_LOWER + 3 * error and has_particles(theory)
        yield row | {
            "name": lowest["name"],
            "computed": lowest["binding_fraction"],
            "difference": difference,
            "uncertainty": error,
            "note": "this minimum lies lower than the published one" if lower else note,
        }
