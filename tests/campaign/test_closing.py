"""The summary of a field campaign, from tables written for the purpose."""

from pathlib import Path

from skyrmegraph.campaign.closing import closing_summary
from skyrmegraph.tables.storage import write_table


def test_fields_are_summed_up_with_their_failures(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    level = {"method": "rigid", "isospin": 0.5, "spin": 1.5, "energy": 1.0}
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
            {"start": "7-s1", "status": "no_barrier"},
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
        "7 2 0 7a -4.0000 +- 0.2500 I = 1/2, J = 3/2 (rigid)",
        "10 0 0 none none in the sectors asked for",
        "B = 7: the path 7-s1 has no barrier.",
        "Warning, B = 7: 7-s2: raise fields.max_steps",
        "Warning, B = 7: no route joins 7a and 7b.",
        "B = 10: no saddles were sought; see fields.connect_up_to.",
    ]
