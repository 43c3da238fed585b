"""The tables of `docs/standard.md`."""

from collections import Counter
from pathlib import Path
from typing import Any

from skyrmegraph.figures.style import parity_of, spin_label
from skyrmegraph.manual.blocks import Block, markdown, number
from skyrmegraph.manual.campaigns import OF_FIELDS, SURVEYED, of_fields, published_fractions

_FREQUENCIES_SHOWN, _LEVELS_SHOWN = 5, 4


def _minima(folder: Path) -> str:
    published = published_fractions(folder, "standard")
    header = "Minimum|Rotations|Starts|E \N{MINUS SIGN} B E₁|Error|Binding fraction|Published"
    rows = (
        [
            *(row.name, row.symmetry_group, len(row.starts)),
            *(number(row.energy, 3), number(row.energy_error, 3)),
            *(number(row.binding_fraction, 4), number(published.get(row.name), 4)),
            " ".join(number(omega, 2) for omega in row.frequencies[:_FREQUENCIES_SHOWN]),
        ]
        for results in of_fields(folder, "standard")
        for row in _rows(results["minima"])
    )
    return markdown([*header.split("|"), "Lowest frequencies"], rows)


def _massless(folder: Path) -> str:
    published = published_fractions(folder, "massless")
    lowest = [_rows(results["minima"])[0] for results in of_fields(folder, "massless")]
    rows = [
        ["Rotations", *(row.symmetry_group for row in lowest)],
        ["Binding fraction", *(number(row.binding_fraction, 4) for row in lowest)],
        ["Published", *(number(published.get(row.name), 4) for row in lowest)],
    ]
    return markdown(["B", *map(str, OF_FIELDS)], rows)


def _saddles(folder: Path) -> str:
    rows = []
    for results in of_fields(folder, "standard"):
        minima = results["minima"].set_index("name")
        for row in _rows(results["saddles"]):
            source = minima.loc[row.source]
            heights = row.energy - source["energy"], row.finer_energy - source["finer_energy"]
            rows.append(
                [
                    *(row.name, f"{row.source} to {row.target}", row.symmetry_group),
                    *(len(row.starts), *(number(height, 3) for height in heights)),
                    " ".join(number(omega, 2) for omega in row.frequencies),
                ]
            )
    header = "Saddle|Joins|Rotations|Ascents|Height|On the finer grid|Lowest frequencies"
    return markdown(header.split("|"), rows)


def _levels(folder: Path) -> str:
    rows = []
    for baryons, results in zip(OF_FIELDS, of_fields(folder, "standard"), strict=True):
        spectrum = results["spectrum"]
        spectrum = spectrum[spectrum["isospin"] == baryons % 2 / 2].sort_values("energy")
        for name, levels in spectrum.groupby(spectrum["minimum"].fillna("graph")):
            first, *others = _rows(levels)[:_LEVELS_SHOWN]
            above = (f"{_label(o)} at {o.energy_mev - first.energy_mev:.1f}" for o in others)
            label = f"graph of B = {baryons}" if name == "graph" else name
            rows.append([label, _label(first), number(first.energy_mev, 1), ", ".join(above)])
    return markdown(["Quantized on", "Lowest J", "Mass in MeV", "Next levels, in MeV"], rows)


def _survey(folder: Path) -> str:
    rows = []
    for baryons, results in zip(SURVEYED, of_fields(folder, "standard", SURVEYED), strict=True):
        minima, (low, *_, whole) = results["minima"], _rows(results["completeness"])
        rounds = Counter(int(starts[0].split("-")[1]) for starts in minima["starts"] if len(starts))
        rows.append(
            [
                *(baryons, whole.searches, len(minima)),
                " + ".join(str(rounds[n]) for n in range(1, max(rounds) + 1)),
                *(number(whole.unseen, 0), f"{whole.chance_of_new:.0%}"),
                *(f"{low.known}, {number(low.unseen, 0)}", minima["undecided"].sum()),
            ]
        )
    header = "B|Starts|Minima|New in each round|Unseen|Chance of new|Low: known, unseen|Undecided"
    return markdown(header.split("|"), rows)


def _surveyed_lowest(folder: Path) -> str:
    rows = []
    for baryons, results in zip(SURVEYED, of_fields(folder, "standard", SURVEYED), strict=True):
        three = _rows(results["minima"])[:3]
        cells = [f"{number(m.energy, 2)} {m.symmetry_group} ({m.hits})" for m in three]
        ground = _rows(results["spectrum"].nsmallest(1, "energy"))[0]
        state = f"I = {spin_label(ground.isospin)}, {_label(ground)} on {ground.minimum}"
        rows.append([baryons, *(cells + [""] * 3)[:3], state])
    return markdown(["B", "Lowest", "Second", "Third", "Lowest rigid-body level"], rows)


def _label(level: Any) -> str:
    return spin_label(level.spin, parity_of(level))


def _rows(table: Any) -> list[Any]:
    return list(table.itertuples())


BLOCKS: dict[str, Block] = {
    "standard-minima": _minima,
    "massless-minima": _massless,
    "standard-saddles": _saddles,
    "standard-levels": _levels,
    "survey-counts": _survey,
    "survey-lowest": _surveyed_lowest,
}
