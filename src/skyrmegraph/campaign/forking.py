"""The one method of Snakemake's that is replaced, for speed alone: how our scripts are started.

Any other script, and every script under a Snakemake that is not known here, starts as usual.
"""

import atexit
import inspect
import subprocess
from collections.abc import Iterable
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any

from snakemake import script as snakemake_script

from skyrmegraph.campaign import workers
from skyrmegraph.campaign.sources import is_of_fields

_KNOWN_VERSION, _KNOWN_ARGUMENTS = "9.", ["self", "fname", "edit"]
# A script that is given any of these needs a process of its own.
_OWN_PROCESS = ("conda_env", "container_img", "env_modules", "shadow_dir", "bench_record")

_ours: set[Path] = set()


def fork_scripts(scripts: Iterable[Path]) -> None:
    """Hand these scripts to `workers` whenever they run here on one thread."""
    if workers.AVAILABLE and is_known():
        _ours.update(script.resolve() for script in scripts)
        _replace()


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
    pool, usual = workers.Workers(), snakemake_script.PythonScript.execute_script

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
        if script.is_local and script.threads == 1 and script.resources.tmpdir:
            source = Path(script.local_path).resolve()
            apart = any(getattr(script, setting) for setting in _OWN_PROCESS)
            return source if source in _ours and not apart else None
    except AttributeError:
        pass
    return None
