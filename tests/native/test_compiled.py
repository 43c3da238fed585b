import os
import subprocess
import sys

import pytest
from support import ROOT, environment

from skyrmegraph.native.kept import kept
from skyrmegraph.native.store import CodeStore

PROGRAM = """
import numpy as np
from skyrmegraph.native.compiled import cache_folder
from skyrmegraph.model.tangent import to_frame
to_frame(np.ones((2, 7)), np.ones((2, 7)), np.empty(12))
print(sum(to_frame.stats.cache_misses.values()), cache_folder())
"""


def start(prelude="", **variables):
    return subprocess.Popen(
        [sys.executable, "-c", prelude + PROGRAM],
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


def test_it_runs_with_no_writable_cache_and_says_so(tmp_path, capfd):
    blocked = tmp_path / "a-file"
    blocked.touch()
    assert outcome(start(SKYRMEGRAPH_CACHE=str(blocked))) == (1, "None")
    assert f"cannot write to {blocked}" in capfd.readouterr().err


NO_FLOCK = """
import errno, fcntl
def refuse(*arguments):
    raise OSError(errno.ENOLCK, "No locks available")
fcntl.flock = refuse
"""


def test_a_damaged_cache_heals_even_without_flock(tmp_path):
    def compilations():
        return outcome(start(NO_FLOCK, SKYRMEGRAPH_CACHE=str(tmp_path)))[0]

    assert compilations() == 1
    for path in filter(lambda path: path.is_file(), tmp_path.rglob("*")):
        path.write_bytes(b"")
    assert [compilations(), compilations()] == [1, 0]


def test_no_flipped_bit_or_truncation_is_loaded(tmp_path):
    store = CodeStore(tmp_path, "f", b"source")
    store.save("key", ("code", 1))
    (path,) = tmp_path.iterdir()
    whole = path.read_bytes()
    for at in range(len(whole)):
        for damaged in (whole[:at], whole[:at] + bytes([whole[at] ^ 1]) + whole[at + 1 :]):
            path.write_bytes(damaged)
            assert store.load("key") is None
    path.write_bytes(whole)
    assert store.load("key") == ("code", 1)
    assert store.load("other key") is None
    assert CodeStore(tmp_path, "f", b"edited").load("key") is None


def test_a_cache_that_vanishes_stops_nothing_but_hides_no_error(tmp_path):
    (tmp_path / "gone").touch()
    store = CodeStore(tmp_path / "gone", "f", b"source")
    with store.turn():
        store.save("key", "code")
    assert store.load("key") is None
    with pytest.raises(OSError, match="of the caller"), store.turn():
        raise OSError("of the caller")


SEARCHES = """
import hashlib, sys
import numpy as np
from support import POTENTIAL, SURFACE, lattice_start
from skyrmegraph.model.energy import hessian_of
from skyrmegraph.search.band import relax_band, straight_band
from skyrmegraph.search.minima import kicked, quench
from skyrmegraph.search.saddle import single_ended_search
from skyrmegraph.settings.points import BandSettings

rng, a, b = np.random.default_rng, lattice_start("7a"), lattice_start("7b")
tasks = [
    lambda: hessian_of(POTENTIAL, kicked(a, rng(0))),
    lambda: quench(POTENTIAL, kicked(a, rng(0))).coordinates,
    lambda: single_ended_search(POTENTIAL, a, rng(0), 0.0).coordinates,
    lambda: relax_band(SURFACE, straight_band(a, b, 21, rng(0)), BandSettings()).images,
]
print(sorted(hashlib.sha256(task().tobytes()).hexdigest() for task in tasks[:: int(sys.argv[1])]))
"""


def test_results_do_not_depend_on_what_was_compiled_or_loaded_first(tmp_path):
    path = os.pathsep.join([str(ROOT / "src"), str(ROOT / "tests")])
    variables = environment(SKYRMEGRAPH_CACHE=str(tmp_path), PYTHONPATH=path)
    compiled, loaded = (
        subprocess.check_output([sys.executable, "-c", SEARCHES, direction], env=variables)
        for direction in ("1", "-1")
    )
    assert compiled == loaded


def test_a_kept_result_is_computed_once_for_each_argument_and_again_if_it_is_damaged(
    tmp_path, monkeypatch
):
    monkeypatch.setattr("skyrmegraph.native.kept.cache_folder", lambda _: tmp_path)
    asked = []

    def square(number):
        asked.append(number)
        return number**2

    assert [kept(square)(number) for number in (2.0, 3.0, 2.0)] == [4, 9, 4]
    for path in tmp_path.iterdir():
        path.write_bytes(path.read_bytes()[:-2] + b"1.")
    assert kept(square)(3.0) == 9
    assert asked == [2, 3, 3]


def test_forks_find_the_code_loaded_that_another_process_compiled(tmp_path):
    outcome(start(SKYRMEGRAPH_CACHE=str(tmp_path)))
    prelude = (
        "from skyrmegraph.model.tangent import advance, to_frame\n"
        "from skyrmegraph.native.compiled import load_compiled\n"
        "load_compiled()\n"
        "assert to_frame.signatures and not advance.signatures\n"
    )
    assert outcome(start(prelude, SKYRMEGRAPH_CACHE=str(tmp_path)))[0] == 0
