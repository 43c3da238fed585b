"""The plain arrays of a .npy or .npz file. Nothing is unpickled, since that could run code."""

import zipfile
import zlib
from pathlib import Path
from typing import IO, Any

import numpy as np
from numpy.lib import format as npy

from skyrmegraph.errors import UserError


def numpy_arrays(path: Path) -> tuple[dict[str, Any], list[str]]:
    """The arrays by name, and the names of those that hold Python objects and are left out."""
    try:
        with path.open("rb") as file:
            if _holds_objects(file):
                return {}, ["the whole file"]
            file.seek(0)
            loaded = np.load(file, allow_pickle=False)
            if isinstance(loaded, np.ndarray):
                return {"field": loaded}, []
            skipped = []
            for member in loaded.zip.namelist():
                with loaded.zip.open(member) as stream:
                    if _holds_objects(stream):
                        skipped.append(member.removesuffix(".npy"))
            return {name: loaded[name] for name in loaded if name not in skipped}, skipped
    except (ValueError, EOFError, zipfile.BadZipFile, zlib.error):
        raise UserError(
            "this is cut short, damaged, or not plain arrays as numpy.save and numpy.savez write"
        ) from None


def _holds_objects(stream: IO[bytes]) -> bool:
    if stream.read(len(npy.MAGIC_PREFIX)) != npy.MAGIC_PREFIX:
        return False
    stream.seek(0)
    first_version = npy.read_magic(stream) == (1, 0)
    header = npy.read_array_header_1_0 if first_version else npy.read_array_header_2_0
    return bool(header(stream)[2].hasobject)
