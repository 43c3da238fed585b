"""The list of the files that a job wrote in a folder, which may hold the user's files too.

Which files a job writes can depend on the results, so its rule declares their list as its output.
The list's checksum covers them, and so one that is edited or deleted is made again.
"""

import json
from collections.abc import Iterable, Mapping
from pathlib import Path

from skyrmegraph.files import write_text

CONTENTS = "contents.json"


def read_contents(folder: Path) -> dict[str, str | None]:
    """Each listed name, with None or the reason why it has nothing to show."""
    try:
        return dict(json.loads((folder / CONTENTS).read_bytes()))
    except (FileNotFoundError, ValueError, TypeError):
        return {}  # a list that is lost or spoilt vouches for no file


def write_contents(
    folder: Path, written: Iterable[Path], empty: Mapping[str, str] | None = None
) -> None:
    """List the files just written, and remove those that only the previous list has.

    `empty` gives the reason for each name that has nothing to show.
    """
    listed = dict.fromkeys(path.relative_to(folder).as_posix() for path in written)
    for name, reason in read_contents(folder).items():
        if reason is None and name not in listed:
            (folder / name).unlink(missing_ok=True)
    write_text(folder / CONTENTS, json.dumps({**listed, **(empty or {})}, indent=1) + "\n")
