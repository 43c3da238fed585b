"""Which tables are of one run, in a folder of release 1.2 or before."""

from pathlib import Path
from typing import Any

from skyrmegraph.tables.storage import VERSION_KEY, content_checksum, read_stamp

_LANDSCAPE = "work/landscape.parquet"
_OF_THE_SPACE = ("alpha", "m", "c2", "c4", "c6", "potential", "spacing", "margin")


FORMER_NAMES = {"work/mode_displacements": "work/swings"}
"""What such a folder calls the tables that have been renamed since."""


class EarlierRun:
    """The run that wrote a table of minima which has no `landscape_hash`.

    Its tables are known by their potential or theory, and as far as possible by their stamps.
    """

    def __init__(self, folder: Path, about_minima: dict[str, Any]) -> None:
        self._about, self._landscape = about_minima, folder / _LANDSCAPE
        self._stamp = read_stamp(folder / "minima.parquet")

    def made(self, table: Path, about: dict[str, Any]) -> bool:
        """Whether nothing shows the table with this metadata to be of another run."""
        if about.get("landscape_hash") or not self._has_same_energy(about):
            return False
        if not (self._stamp and (stamp := read_stamp(table))):
            return True
        if about.get("rule") == self._about.get("rule"):
            return stamp == self._stamp
        # Only release 1.2 knew an input by its content, and it was the first to state its version.
        if VERSION_KEY not in about or not self._has_landscape():
            return True
        used = [content for path, content in stamp["inputs"].items() if path.endswith(_LANDSCAPE)]
        return used in ([], [content_checksum(self._landscape)])

    def _has_landscape(self) -> bool:
        return self._landscape.is_file() and read_stamp(self._landscape) == self._stamp

    def _has_same_energy(self, about: dict[str, Any]) -> bool:
        hashes = {each.get("potential_hash") for each in (about, self._about)} - {None}
        model = about.get("settings", {}).get("model_settings")
        space = self._about.get("settings", {}).get("space")
        if model and space and any(model.get(key) != space.get(key) for key in _OF_THE_SPACE):
            return False
        return len(hashes) < 2
