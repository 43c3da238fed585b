"""The folder of one B's figures, which holds only those that have something to show."""

from collections.abc import Callable, Collection, Iterable
from pathlib import Path

from matplotlib.figure import Figure

from skyrmegraph.figures.style import Notice, notice, save
from skyrmegraph.files import read_contents, write_contents

Drawings = dict[str, Callable[[], Figure]]
"""For each figure's name, a function that draws it."""


def save_figures(
    drawings: Iterable[tuple[str, Callable[[], Figure]]], folder: Path, required: Collection[str]
) -> None:
    """Save the figures and their list. The `required` names get a file even if they are empty."""
    written, empty = [], {}
    for name, draw in drawings:
        figure, path = draw(), folder / f"{name}.png"
        if isinstance(figure, Notice):
            empty[path.name] = str(figure.get_label())
        if name in required or path.name not in empty:
            save(figure, path)
            written.append(path)
    write_contents(folder, written, empty)


def drawn_figures(folder: Path) -> list[Path]:
    """The folder's figures, without any stand-in for one that has nothing to show."""
    reasons = read_contents(folder)
    return [path for path in sorted(folder.glob("[!.]*.png")) if not reasons.get(path.name)]


def provide(path: Path) -> None:
    """Meet a request for a figure by its path. If it was not drawn, a stand-in says why."""
    if reason := read_contents(path.parent)[path.name]:
        save(notice(reason), path)
    else:
        path.touch()
