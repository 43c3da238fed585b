"""The tutorial, run as it is written. `test_running.py` tries the installation from a wheel."""

import contextlib
import re
import shlex
import subprocess

import matplotlib.pyplot as plt
import numpy as np
import pytest
from latex import compiled
from scipy.ndimage import map_coordinates
from support import ROOT, environment


def run(command, folder):
    done = subprocess.run(
        shlex.split(command), cwd=folder, env=environment(), capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr[-4000:]
    return done.stdout + done.stderr


def test_the_tutorial_runs_from_a_study_to_a_page_of_a_paper(tmp_path, capsys):
    listed = re.findall(r"```(\w+)\n(.*?)```", (ROOT / "docs/tutorial.md").read_text(), re.S)
    blocks, (study, publish) = dict(listed), (text for kind, text in listed if kind == "sh")
    (tmp_path / "config.yaml").write_text(blocks["yaml"])
    assert "results/fields/heavy/deuteron/report.html" in run(study, tmp_path)
    with contextlib.chdir(tmp_path):
        exec(blocks["python"], names := {})
    plt.close(names["figure"])
    assert capsys.readouterr().out == blocks["text"]
    assert (tmp_path / "deuteron.pdf").read_bytes().startswith(b"%PDF")
    step = np.diff(names["x"])[0] * names["fm"]
    assert names["density"].sum() * step**3 == pytest.approx(2, abs=0.02)
    # The units came from the nucleus, and the model that is rebuilt from the tables has them.
    again = names["results"].model.quantize(names["torus"], isospin=0, spin=1)
    assert again["energy_mev"][0] == pytest.approx(names["ground"].energy_mev)
    # A torus is as dense all the way round, but a coarse grid puts spots on it.
    view = min((names["density"].sum(axis) for axis in range(3)), key=lambda view: view[30, 30])
    radius = np.abs(view[30].argmax() - 30)
    angles = np.linspace(0, 2 * np.pi, 48)
    ring = map_coordinates(view, 30 + radius * np.array([np.cos(angles), np.sin(angles)]))
    assert np.ptp(ring) < 0.01 * ring.mean()
    run(publish, tmp_path)
    assert "2-1" in compiled(blocks["latex"], tmp_path)
