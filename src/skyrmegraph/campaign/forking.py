"""Start our local jobs as forks of one process that has already imported their libraries.

A new interpreter needs a second or more to import and to set up the compiler, which is longer
than most jobs work. The parent computes nothing, so each fork starts from the same clean state.

For this, one method of Snakemake's is replaced. Any other script, and every script under a
Snakemake that is not known here, starts as usual.
"""

import atexit
import gc
import inspect
import json
import multiprocessing
import os
import runpy
import socket
import subprocess
import sys
import threading
from collections.abc import Iterable
from contextlib import suppress
from functools import cache
from importlib import import_module
from importlib.metadata import version
from multiprocessing.connection import wait
from pathlib import Path
from typing import Any

from snakemake import script as snakemake_script

from skyrmegraph.campaign.sources import code_digests, imported_files, is_of_fields
from skyrmegraph.files import PACKAGE

_KNOWN_VERSION, _KNOWN_ARGUMENTS = "9.", ["self", "fname", "edit"]
# A script that is given any of these needs a process of its own.
_OWN_PROCESS = ("conda_env", "container_img", "env_modules", "shadow_dir", "bench_record")

_ours: set[Path] = set()

# Elsewhere, the system's numerical libraries do not survive a fork.
_CAN_FORK = sys.platform == "linux"

# A job of several threads starts them itself, through `using_threads`, and gives these none.
_ONE_THREAD = {
    f"{library}_NUM_THREADS": "1" for library in ("OMP", "GOTO", "OPENBLAS", "MKL", "NUMEXPR")
}
_LONGEST_REQUEST = 1 << 16
_PARENT = f"""
import signal, sys
signal.signal(signal.SIGINT, signal.SIG_DFL)
from {__name__} import serve
serve(int(sys.argv[1]))
"""


def fork_scripts(scripts: Iterable[Path]) -> None:
    """Fork these scripts whenever they run here."""
    if can_fork():
        _ours.update(script.resolve() for script in scripts)
        _replace()


def can_fork() -> bool:
    """Whether local jobs are forked on this system, and under this Snakemake."""
    return _CAN_FORK and is_known()


def is_known() -> bool:
    """Whether this Snakemake starts scripts in the way that `_replace` expects."""
    method = getattr(getattr(snakemake_script, "PythonScript", None), "execute_script", None)
    return (
        version("snakemake").startswith(_KNOWN_VERSION)
        and method is not None
        and list(inspect.signature(method).parameters) == _KNOWN_ARGUMENTS
    )


@cache
def _replace() -> None:
    pool, usual = Workers(), snakemake_script.PythonScript.execute_script

    def execute_script(self: Any, fname: str, edit: bool = False) -> None:
        if (source := _forkable(self)) is None:
            usual(self, fname, edit=edit)
            return
        of_fields = is_of_fields(self.wildcards.keys())
        if status := pool.run(source, of_fields, fname, self.resources.tmpdir):
            raise subprocess.CalledProcessError(status, f"{source.parent.name}/{source.name}")

    snakemake_script.PythonScript.execute_script = execute_script
    atexit.register(pool.close)


def _forkable(script: Any) -> Path | None:
    try:
        if script.is_local and script.resources.tmpdir:
            source = Path(script.local_path).resolve()
            apart = any(getattr(script, setting) for setting in _OWN_PROCESS)
            return source if source in _ours and not apart else None
    except AttributeError:
        pass
    return None


class Workers:
    """Runs jobs as forks of a parent, which starts with the first job and ends with the run."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._parent: tuple[subprocess.Popen[bytes], socket.socket] | None = None

    def run(self, script: Path, of_fields: bool, prepared: str, temporary_folder: str) -> int:
        """Run Snakemake's prepared copy of a script, and return its exit status."""
        request = json.dumps([str(script), of_fields, prepared, temporary_folder]).encode()
        answer, answering = os.pipe()
        with self._lock:
            if self._parent is None or self._parent[0].poll() is not None:
                self._parent = _start_parent()
            socket.send_fds(self._parent[1], [request], [answering])
        os.close(answering)
        with open(answer, "rb") as pipe:
            return int(pipe.readline() or 1)

    def close(self) -> None:
        """End the parent, and any job that still runs."""
        if self._parent:
            process, requests = self._parent
            requests.close()
            process.wait()


def _start_parent() -> tuple[subprocess.Popen[bytes], socket.socket]:
    ours, theirs = socket.socketpair(type=socket.SOCK_SEQPACKET)
    with theirs:
        process = subprocess.Popen(
            [sys.executable, "-P", "-c", _PARENT, str(theirs.fileno())],
            env=os.environ | _ONE_THREAD,
            pass_fds=[theirs.fileno()],
            stdin=subprocess.DEVNULL,
        )
    return process, ours


def serve(descriptor: int) -> None:
    """Fork a job for each request, and answer with its exit status."""
    requests = socket.socket(fileno=descriptor)
    running: dict[Any, tuple[Any, int]] = {}
    while True:
        for ready in wait([requests, *running]):
            if ready is not requests:
                job, answering = running.pop(ready)
                job.join()
                with suppress(BrokenPipeError), open(answering, "w") as pipe:
                    print(job.exitcode, file=pipe)
                continue
            request, descriptors, _, _ = socket.recv_fds(requests, _LONGEST_REQUEST, 1)
            if not request:
                for job, _ in running.values():
                    job.kill()
                os._exit(0)
            script, of_fields, *arguments = json.loads(request)
            _load_libraries(Path(script), of_fields)
            job = multiprocessing.get_context("fork").Process(target=_work, args=arguments)
            job.start()
            running[job.sentinel] = job, descriptors[0]


def _load_libraries(script: Path, of_fields: bool) -> None:
    # The job's stamp then names the code as it was when it was imported.
    code_digests(script, of_fields)
    with suppress(Exception):  # the job meets the same error, and reports it
        for path in (path for path in imported_files(script, of_fields) if path.stem != "__init__"):
            import_module(".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts))
        if registry := sys.modules.get("numba.core.registry"):
            registry.cpu_target.target_context.refresh()
        if compiler := sys.modules.get("skyrmegraph.native.compiled"):
            compiler.load_compiled()
        if kept := sys.modules.get("skyrmegraph.native.kept"):
            kept.code_digest()
    gc.freeze()  # a collection in a fork would copy every page that it looks at


def _work(prepared: str, temporary_folder: str) -> None:
    os.environ["TMPDIR"] = temporary_folder
    runpy.run_path(prepared, run_name="__main__")
