"""The files of the compile cache. Damage, a full disk or a lost lock costs only a compilation."""

import glob
import hashlib
import os
import pickle
import uuid
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any

from filelock import FileLock
from numba.core.serialize import dumps

_CHECKSUM_BYTES = hashlib.sha256().digest_size


class CodeStore:
    """One function's machine code, in place of numba's index and data files.

    Those have no checksum, so a flipped bit would run as code, and writers without a lock can
    leave the index pointing at the code of another signature. Here each signature has one file,
    which is named by its key, starts with a checksum, and is replaced whole.
    """

    def __init__(self, folder: Path, name: str, source: bytes) -> None:
        self._folder, self._name = folder, name
        self._source = hashlib.sha256(source).hexdigest()
        self._listed: set[str] = set()

    def load(self, key: Any) -> Any:
        """What was saved under this key, or None if it is missing or damaged."""
        entry = _read(self._path(key))
        return entry and entry[1]

    def new_keys(self) -> list[Any]:
        """The keys under which something sound has been saved, since this was last asked."""
        names = set(self._file_names()) - self._listed
        self._listed |= names
        entries = ((self._folder / name, _read(self._folder / name)) for name in sorted(names))
        return [entry[0] for path, entry in entries if entry and path == self._path(entry[0])]

    def save(self, key: Any, data: Any) -> None:
        """Save machine code under this key for later processes, if the disk allows."""
        path, code = self._path(key), dumps((key, data))
        temporary = path.with_suffix(f".{uuid.uuid4().hex}.partial")
        with suppress(OSError):
            try:
                temporary.write_bytes(_checksum(path, code) + code)
                os.replace(temporary, path)
            finally:
                temporary.unlink(missing_ok=True)

    def flush(self) -> None:
        """Delete this function's machine code for every signature. Numba calls it."""
        for name in self._file_names():
            (self._folder / name).unlink(missing_ok=True)

    @contextmanager
    def turn(self) -> Iterator[None]:
        """Wait for any process that is compiling this function, where files can be locked."""
        # A soft lock would outlive a job that is killed, and stop all later ones.
        lock = FileLock(self._folder / f"{self._name}.lock", fallback_to_soft=False)
        with ExitStack() as held:
            with suppress(OSError):
                held.enter_context(lock)
            yield

    def _file_names(self) -> list[str]:
        return glob.glob(f"{self._name}-*.code", root_dir=self._folder)

    def _path(self, key: Any) -> Path:
        digest = hashlib.sha256(repr((self._source, key)).encode()).hexdigest()[:16]
        return self._folder / f"{self._name}-{digest}.code"


def _read(path: Path) -> Any:
    """The key and the data in a file, or None if it is missing or damaged."""
    try:
        content = path.read_bytes()
    except OSError:
        return None
    checksum, code = content[:_CHECKSUM_BYTES], content[_CHECKSUM_BYTES:]
    return pickle.loads(code) if checksum == _checksum(path, code) else None


def _checksum(path: Path, code: bytes) -> bytes:
    return hashlib.sha256(path.name.encode() + code).digest()
