"""The command `skyrmegraph`: the same workflow as in a checkout, from any folder."""

import argparse
import os
import shutil
import signal
import sys
from importlib.metadata import version
from pathlib import Path

from skyrmegraph.campaign.command_line import adapt
from skyrmegraph.campaign.repeated import leave_if_repeated
from skyrmegraph.files import WORKFLOW_ROOT

_STARTING_FILES = ("config.yaml", "profiles/slurm/config.yaml", "profiles/cluster/config.yaml")


def main() -> None:
    """Entry point."""
    if sys.argv[1:2] == ["run"]:
        _run(sys.argv[2:])
    parser = argparse.ArgumentParser(
        prog="skyrmegraph", description="Landscapes and levels of point-Skyrmion clusters."
    )
    parser.add_argument("--version", action="version", version=version("skyrmegraph"))
    commands = parser.add_subparsers(required=True, metavar="command")
    init = commands.add_parser(
        "init", help="write a commented config.yaml and the cluster profiles"
    )
    init.add_argument("folder", nargs="?", type=Path, default=Path(), help="by default, this one")
    commands.add_parser(
        "run",
        help="run the campaign here; all options go to Snakemake, as in: --cores 2 --config B=5",
    )
    try:
        _init(parser.parse_args().folder)
    except OSError as error:
        sys.exit(f"skyrmegraph: {error}")


def _init(folder: Path) -> None:
    for name in _STARTING_FILES:
        target = folder / name
        if target.exists():
            print(f"kept {target}, which already exists")
            continue
        target.parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(WORKFLOW_ROOT / name, target)
        print(f"wrote {target}")


def _run(options: list[str]) -> None:
    # A job on a cluster starts with the first `python` on the path.
    os.environ["PATH"] = os.pathsep.join(
        [str(Path(sys.executable).parent), os.environ.get("PATH", "")]
    )
    sys.argv = ["snakemake", "--snakefile", str(WORKFLOW_ROOT / "Snakefile"), *options]
    leave_if_repeated()
    try:
        from snakemake import cli  # slow to import

        adapt(cli)
        cli.main()
    except KeyboardInterrupt:
        sys.exit(128 + signal.SIGINT)
