import subprocess
import sys

from support import ROOT, environment

PROGRAM = """
import numpy as np
from skyrmegraph.native.compiled import cache_folder
from skyrmegraph.model.tangent import to_frame
to_frame(np.ones((2, 7)), np.ones((2, 7)), np.empty(12))
print(sum(to_frame.stats.cache_misses.values()), cache_folder())
"""


def start(**variables):
    return subprocess.Popen(
        [sys.executable, "-c", PROGRAM],
        env=environment(**variables),
        stdout=subprocess.PIPE,
        text=True,
    )


def outcome(process):
    compilations, folder = process.communicate()[0].split()
    return int(compilations), folder


def test_of_parallel_processes_exactly_one_compiles(tmp_path):
    processes = [start(SKYRMEGRAPH_CACHE=str(tmp_path)) for _ in range(4)]
    assert sorted(outcome(process)[0] for process in processes) == [0, 0, 0, 1]


def test_another_processor_gets_its_own_code(tmp_path):
    native = outcome(start(SKYRMEGRAPH_CACHE=str(tmp_path)))
    generic = outcome(start(SKYRMEGRAPH_CACHE=str(tmp_path), NUMBA_CPU_NAME="generic"))
    assert native[0] == generic[0] == 1
    assert native[1] != generic[1]


def test_it_runs_with_no_writable_cache(tmp_path):
    blocked = tmp_path / "a-file"
    blocked.touch()
    compilations, folder = outcome(
        start(SKYRMEGRAPH_CACHE=str(blocked), XDG_CACHE_HOME=str(blocked))
    )
    assert compilations == 1
    assert not folder.startswith(str(blocked))


SEARCHES = """
import hashlib, sys
import numpy as np
from support import POTENTIAL, SURFACE, lattice_start
from skyrmegraph.model.energy import hessian_of
from skyrmegraph.search.band import relax_band, straight_band
from skyrmegraph.search.relax import kicked, quench
from skyrmegraph.search.saddle import escape
from skyrmegraph.search.settings import BandSettings

rng, a, b = np.random.default_rng, lattice_start("7a"), lattice_start("7b")
tasks = [
    lambda: hessian_of(POTENTIAL, kicked(a, rng(0))),
    lambda: quench(POTENTIAL, kicked(a, rng(0))).coordinates,
    lambda: escape(POTENTIAL, a, rng(0), 0.0).coordinates,
    lambda: relax_band(SURFACE, straight_band(a, b, 21, rng(0)), BandSettings()).images,
]
print(sorted(hashlib.sha256(task().tobytes()).hexdigest() for task in tasks[:: int(sys.argv[1])]))
"""


def test_results_do_not_depend_on_what_was_compiled_or_loaded_first(tmp_path):
    variables = environment(SKYRMEGRAPH_CACHE=str(tmp_path), PYTHONPATH=str(ROOT / "tests"))
    compiled, loaded = (
        subprocess.check_output([sys.executable, "-c", SEARCHES, direction], env=variables)
        for direction in ("1", "-1")
    )
    assert compiled == loaded
