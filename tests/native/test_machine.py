"""The limits of cores and memory, and the cache's folder."""

import os
import subprocess
import sys
from types import SimpleNamespace

import proclimits
import psutil
import pytest

from skyrmegraph.native.machine import available_memory, cache_root, usable_cores


def test_only_the_cores_that_a_scheduler_gave_are_used(monkeypatch):
    monkeypatch.setattr(os, "cpu_count", lambda: 16)
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: {3}, raising=False)
    assert usable_cores() == 1


def test_a_container_limits_the_memory(monkeypatch):
    limit = psutil.Process().memory_info().rss + 50e6
    monkeypatch.setattr(proclimits, "get_memory_budget", lambda: SimpleNamespace(limit=limit))
    assert available_memory() == pytest.approx(50e6, abs=5e6)


@pytest.mark.parametrize("kind", ["RLIMIT_AS", "RLIMIT_DATA"])
def test_ulimit_limits_the_memory(kind):
    code = f"""
import resource
from skyrmegraph.native.machine import available_memory
resource.setrlimit(resource.{kind}, (300_000_000, 300_000_000))
print(available_memory())
"""
    assert 100e6 < float(subprocess.check_output([sys.executable, "-c", code])) < 300e6


def test_the_cache_is_where_the_user_wants_it(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    monkeypatch.setenv("SKYRMEGRAPH_CACHE", "")
    assert cache_root() == tmp_path / "skyrmegraph"
    monkeypatch.setenv("SKYRMEGRAPH_CACHE", "mine")
    assert cache_root() == tmp_path / "mine"
