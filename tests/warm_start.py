"""Run `python -m snakemake` many times over, but pay only once for its imports.

They take longer than most of the tests' runs work. So one process imports Snakemake and our
package, and each run is a fork of it that goes on as the command does, to its exit handlers.
The parent of a run's jobs is such a fork too. Tests of how processes start, of Ctrl-C and of an
installation, start `support.snakemake_command` instead.
"""

import atexit
import gc
import json
import os
import pkgutil
import resource
import runpy
import signal
import socket
import sys
import time
from glob import glob
from importlib import import_module
from itertools import product
from threading import Thread
from types import SimpleNamespace

from skyrmegraph.campaign import forking, sources
from skyrmegraph.files import WORKFLOW_ROOT
from skyrmegraph.inputs.config import load_config

# What Snakemake and our figures import only when they come to need it.
LATE_IMPORTS = "nbformat", "smart_open", "snakemake.script", "matplotlib.backends.backend_agg"


def prepare():
    for name in ("snakemake.cli", *LATE_IMPORTS):
        import_module(name)
    import_module("snakemake.cli").get_argument_parser()  # finds and imports the plugins
    for module in pkgutil.walk_packages(import_module("skyrmegraph").__path__, "skyrmegraph."):
        import_module(module.name)
    import_module("numba.core.registry").cpu_target.target_context.refresh()
    load_config([], {})  # builds the settings' validators
    for script, of_fields in product(WORKFLOW_ROOT.glob("scripts/**/*.py"), (False, True)):
        sources.code_digests(script, of_fields)  # no test edits these
    gc.freeze()  # a collection in a fork would copy every page that it looks at


def next_request():
    """Fork for each line of input, and answer with how the fork ended. Only a fork returns."""
    for line in sys.stdin:
        reading, writing = os.pipe()
        if not (run := os.fork()):
            for stream, source in enumerate([os.open(os.devnull, os.O_RDONLY), writing, writing]):
                os.dup2(source, stream)
            return json.loads(line)
        os.close(writing)
        with open(reading) as pipe:
            printed = pipe.read()
        print(json.dumps([os.waitstatus_to_exitcode(os.waitpid(run, 0)[1]), printed]), flush=True)
    os._exit(0)


def enter(folder, variables):
    os.chdir(folder)
    os.environ.clear()
    os.environ.update(variables)


def fork_the_parent_of_jobs():
    """Fork it now, before the run has any threads. It waits until the run starts it."""
    ours, theirs = socket.socketpair(type=socket.SOCK_SEQPACKET)
    if not (parent := os.fork()):
        ours.close()
        signal.signal(signal.SIGINT, signal.SIG_DFL)
        if started := theirs.recv(1 << 20):
            enter(*json.loads(started))
            forking.serve(theirs.detach())
        os._exit(0)
    theirs.close()

    def start():
        ours.send(json.dumps([os.getcwd(), dict(os.environ)]).encode())
        return SimpleNamespace(poll=lambda: None, wait=lambda: os.waitpid(parent, 0)), ours

    forking._start_parent = start


def kill_the_run_at(pattern):
    while not glob(pattern):
        time.sleep(0.005)
    os.killpg(0, signal.SIGKILL)


def run_snakemake(arguments, folder, variables, largest_file, killed_at):
    enter(folder, variables)
    if largest_file:
        resource.setrlimit(resource.RLIMIT_FSIZE, (largest_file, largest_file))
    if killed_at:
        os.setsid()
    fork_the_parent_of_jobs()
    if killed_at:
        Thread(target=kill_the_run_at, args=[killed_at], daemon=True).start()
    sys.argv[1:] = arguments
    sys.path.insert(0, folder)
    try:
        runpy.run_module("snakemake", run_name="__main__", alter_sys=True)
    except SystemExit as end:
        leave(end.code)


def leave(status):
    """End as the interpreter would, which also waits a second for Snakemake's idle timers."""
    if isinstance(status, str):
        print(status, file=sys.stderr)
        status = 1
    atexit._run_exitfuncs()
    sys.stdout.flush()
    os._exit(status or 0)


if __name__ == "__main__":
    prepare()
    run_snakemake(**next_request())
