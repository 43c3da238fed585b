"""The summary of a campaign, from tables written for the purpose."""

from pathlib import Path

from skyrmegraph.campaign.closing import closing_summary
from skyrmegraph.tables.storage import write_table


def test_fields_are_summed_up_with_their_failures(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    level = {"method": "rigid", "isospin": 0.5, "spin": 1.5, "energy": 1.0, "rigid_parity": -1}
    tables = {
        "B7/field_minima": [
            {"name": "7b", "energy": -3.0, "energy_error": 0.5},
            {"name": "7a", "energy": -4.0, "energy_error": 0.25},
        ],
        "B7/field_barriers": [{"source": "7a", "target": "7b"}],
        "B7/spectrum": [level],
        "B10/field_barriers": [{"source": "10a", "target": "10b"}],
        "B10/attempts": [{"kind": "minimum", "start": "10a", "status": "converged"}],
        "B7/attempts": [
            {"start": "7a", "status": "converged"},
            {"kind": "band", "start": "7-s1", "status": "no_barrier"},
            {"start": "7-s2", "status": "out_of_steps", "note": "raise fields.max_steps"},
        ],
    }
    current = set()
    for folder in ("B7", "B10"):
        for kind in ("field_minima", "field_saddles", "field_barriers", "spectrum", "attempts"):
            path = Path("results/fields/light", folder, f"{kind.removeprefix('field_')}.parquet")
            write_table(path, kind, tables.get(f"{folder}/{kind}", []), {})
            current.add(path)
    lines = [" ".join(line.split()) for line in closing_summary(current).splitlines()]
    assert lines[1] == "Fields, light"
    assert lines[3:] == [
        "7 2 0 7a -4.0000 +- 0.2500 I = 1/2, J = 3/2- (rigid)",
        "10 0 0 none none in the sectors asked for",
        "B = 7: the path 7-s1 has no barrier.",
        "Warning, B = 7: 7-s2: raise fields.max_steps",
        "Warning, B = 7: no route joins 7a and 7b.",
        "B = 10: no saddles were sought; see fields.connect_up_to and ascents.",
    ]


def point_tables(folder, baryons, in_network=None):
    """Two vertices among ten minima. With `in_network`, levels whose ceiling cuts off B of them."""
    tables = {
        "minima": [
            {"name": f"{baryons}{letter}", "energy": energy, "vertex": True}
            | {"coordinates": [0.0] * 7 * baryons}
            for letter, energy in (("a", -2.0), ("b", -1.0))
        ],
        "saddles": [],
    }
    if in_network:
        level = {"isospin": 0, "spin": 1, "parity": 1, "energy": 1.0}
        size = {"minima": 10 - baryons, "minima_left_out": baryons, "lost_descents": 0}
        tables |= {
            "spectrum": [level | {"method": "network"}],
            "ceilings": [level | size | {"ceiling": 0.0}],
            "probabilities": [{"method": "network", "name": f"{baryons}{x}"} for x in in_network],
        }
    paths = {kind: folder / f"B{baryons}" / f"{kind}.parquet" for kind in tables}
    for kind, path in paths.items():
        write_table(path, kind, tables[kind], {"settings": {"B": baryons}})
    return set(paths.values())


def lines_of(current):
    return [" ".join(line.split()) for line in closing_summary(current).splitlines()[2:]]


def test_ground_states_have_a_column_only_if_there_are_levels(tmp_path):
    without = point_tables(tmp_path, 2)
    assert lines_of(without) == ["B minima saddles lowest minimum", "2 2 0 2a -2.0000"]
    assert lines_of(without | point_tables(tmp_path, 4, "ab"))[:3] == [
        "B minima saddles lowest minimum ground state",
        "2 2 0 2a -2.0000",
        "4 2 0 4a -2.0000 I = 0, J = 1+ (network)",
    ]


def test_minima_that_the_ceilings_cut_off_are_one_note(tmp_path):
    (note,) = lines_of(point_tables(tmp_path, 2, "a") | point_tables(tmp_path, 4, "ab"))[3:]
    assert note.startswith("Note: ")
    assert "2 of 10 for B = 2 (among them 2b), 4 of 10 for B = 4. Raise quantum.ceiling" in note


def test_a_network_without_the_lowest_minimum_is_a_warning(tmp_path):
    warning, _ = lines_of(point_tables(tmp_path, 4, "b"))[2:]
    assert warning.startswith("Warning, B = 4: The network's levels leave out the lowest minimum")
