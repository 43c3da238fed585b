"""Structures and commands that several test modules use."""

import json
import os
import re
import signal
import subprocess
import sys
import warnings
from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np

from skyrmegraph import Model, published
from skyrmegraph.model import lattice
from skyrmegraph.model.published_potential import published_potential
from skyrmegraph.model.quaternions import random_quaternions
from skyrmegraph.network.explore import Effort, find_minima, find_saddles
from skyrmegraph.network.landscape import Landscape
from skyrmegraph.network.vertices import add_published
from skyrmegraph.search.minima import relax
from skyrmegraph.search.surface import Surface
from skyrmegraph.settings.points import VertexSettings
from skyrmegraph.tables.fields.rows import field_of
from skyrmegraph.tables.points.potential import read_potential
from skyrmegraph.tables.storage import read_rows

ROOT = Path(__file__).parents[1]
POTENTIAL = published_potential()
SURFACE = Surface(POTENTIAL)
# Some reference values were computed by separate code under the default potential of version 1.
OLDER_SURFACE = Surface(read_potential(published.DATA / "potential_of_version_1.parquet"))


def lattice_start(name):
    return lattice.configuration(published.sites(int(name[:-1]))[name], POTENTIAL.bond_length)


@cache
def minimum(name):
    return relax(SURFACE, lattice_start(name), np.random.default_rng(0))


def random_configuration(rng, baryons):
    """Off the lattice and with random orientations: ideal clusters hide sign errors."""
    x = lattice.configuration(lattice.compact_clusters(baryons, 1)[0], POTENTIAL.bond_length)
    x[:, :3] += rng.normal(scale=0.3, size=(baryons, 3))
    x[:, 3:] = random_quaternions(rng, baryons)
    return x


@cache
def explored(baryons, surface=SURFACE):
    """A landscape in order of energy, from a short search."""
    landscape, rng = Landscape(surface), np.random.default_rng(1)
    list(find_minima(landscape, baryons, Effort(200, 200, 200), rng))
    add_published(landscape, published.sites(baryons), rng)
    list(find_saddles(landscape, VertexSettings(choose="published"), 1500, [], rng))
    return landscape.sorted_by_energy()


@cache
def saddle_of_seven():
    """The paper's saddle from 7a to 7b, which only bands find readily."""
    with warnings.catch_warnings(action="ignore"):  # a few of the bands run out of steps
        (saddle,) = Model().connect(minimum("7a"), minimum("7b")).saddles
    return saddle


def environment(**changes):
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    return os.environ | {"PATH": path} | changes


def snakemake_command(*options):
    return [sys.executable, "-m", "snakemake", "--snakefile", str(ROOT / "Snakefile"), *options]


@cache
def warm_start():
    # With the word snakemake among its arguments, Python adapts Snakemake as for the real command.
    return subprocess.Popen(
        [sys.executable, "-P", ROOT / "tests/warm_start.py", "snakemake"],
        env=environment(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1"),
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        text=True,
    )


def snakemake(folder, *options, succeeds=True, largest_file=None, killed_at=None):
    """Run the workflow in a folder, and return all that it printed.

    `largest_file` is a limit in bytes. The run and its jobs are killed as soon as there is a file
    that matches the pattern `killed_at`.
    """
    request = {
        "arguments": ["--snakefile", str(ROOT / "Snakefile"), *options],
        "folder": str(folder),
        "variables": environment(),
        "largest_file": largest_file,
        "killed_at": killed_at,
    }
    print(json.dumps(request), file=warm_start().stdin, flush=True)
    status, printed = json.loads(warm_start().stdout.readline())
    as_expected = status == -signal.SIGKILL if killed_at else (status == 0) == succeeds
    assert as_expected, printed[-4000:]
    return printed


def interruptible(folder, *options):
    """Start the workflow in a process group of its own, which Ctrl-C reaches as in a terminal."""
    return subprocess.Popen(
        snakemake_command(*options),
        cwd=folder,
        env=environment(),
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.default_int_handler),
        stderr=subprocess.PIPE,
        text=True,
    )


def worked(printed):
    """The rules of the jobs that did more than keep their results, in order."""
    return re.findall(r"(?m)^\[ *\d+/\d+ +[\d:]+\] (\w+)(?!.*\(kept\)$)\b", printed)


def through_a_cluster(folder, monkeypatch, *options, in_queue="", **outcome):
    """Run under the generic profile with a stand-in for qsub, and return what that was asked."""
    qsub = folder / "bin/qsub"
    qsub.parent.mkdir()
    qsub.write_text(
        f'#!/bin/bash\necho "$@" >> submitted\n{in_queue}\n'
        'bash "${@: -1}" >/dev/null 2>&1\necho $$\n'
    )
    qsub.chmod(0o755)
    monkeypatch.setenv("PATH", f"{qsub.parent}{os.pathsep}{os.environ['PATH']}")
    profile = f"--profile={ROOT / 'profiles/cluster'}", "--seconds-between-status-checks=1"
    snakemake(folder, *profile, *options, **outcome)
    return (folder / "submitted").read_text()


def table_bytes(folder):
    return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*.parquet")}


def stored_fields(name):
    """Those of a table in tests/data, whose rounded coefficients are made unit vectors again."""
    for field in map(field_of, read_rows(ROOT / f"tests/data/{name}.parquet")[0]):
        lengths = np.linalg.norm(field.coefficients, axis=0)
        yield replace(field, coefficients=field.coefficients / lengths)
