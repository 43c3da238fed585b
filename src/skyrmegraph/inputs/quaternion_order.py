"""Whether a file's quaternions have their scalar first, as ours do, or last, as OVITO's do.

Nothing is guessed from the numbers: many clusters are bound in both orders.
"""

import re
from collections.abc import Sequence

from skyrmegraph.inputs.text import Line
from skyrmegraph.inputs.xyz import COLUMNS, Frame
from skyrmegraph.model.arrays import Floats
from skyrmegraph.tables.earlier.exports import is_export_of_first_release

AUTO, SCALAR_FIRST, SCALAR_LAST = "auto", "wxyz", "xyzw"
_SPELLINGS = {
    SCALAR_FIRST: re.compile(r"wxyz|qwqxqyqz|q0q1q2q3|(scalar|real|w)(part)?first"),
    SCALAR_LAST: re.compile(r"xyzw|qxqyqzqw|q1q2q3q0|(scalar|real|w)(part)?last"),
}
_IN_TITLE = re.compile(r"quaternion_order\s*[=:]\s*(\S.*)", re.I)


def order_of_frame(frame: Frame, setting: str) -> str:
    """The order of an XYZ frame's quaternions: the frame's own, or else the setting."""
    if order := _stated(frame.keys.get("quaternion_order", AUTO), frame.line):
        return order
    numbers = (row.cells[column] for row in frame.rows for column in COLUMNS)
    if is_export_of_first_release(frame.keys, numbers):
        return SCALAR_FIRST
    if setting != AUTO:
        return setting
    raise frame.line.error(
        "the order of the quaternions is not stated. Add quaternion_order=wxyz to each frame's "
        "comment line if the scalar is first, or quaternion_order=xyzw if it is last, as OVITO "
        "writes it. One line in the settings does it for all frames: `quaternion_order: wxyz` "
        "(or xyzw), which is also an argument of read_structures"
    )


def order_of_table(header: Line, layout: Sequence[str], above: Sequence[Line], setting: str) -> str:
    """The order of a table's quaternions, once its columns are arranged as in the layout.

    The columns' names give it. Only a comment `above` the rows can overrule q0 to q3.
    """
    if layout != COLUMNS:
        return SCALAR_FIRST
    for line in above:
        if (stated := _IN_TITLE.search(line.text)) and (order := _stated(stated[1], line)):
            return order
    if setting == SCALAR_LAST:
        raise header.error(
            "q0 names the scalar, but quaternion_order is set to xyzw. Name the columns qw, qx, qy "
            "and qz in their order, or put `# quaternion_order=wxyz` (or xyzw) above them"
        )
    return SCALAR_FIRST


def scalar_moved_first(x: Floats) -> Floats:
    """Reorder rows whose quaternions are x y z w, so that the scalar comes first."""
    return x[:, [0, 1, 2, 6, 3, 4, 5]]


def _stated(text: str, line: Line) -> str | None:
    """The order with which the text starts; None if it leaves that to the setting."""
    letters = re.sub(r"[\W_]", "", text.lower())
    for order, spelling in _SPELLINGS.items():
        if spelling.match(letters):
            return order
    if letters.startswith(AUTO):
        return None
    raise line.error(f"quaternion_order is {text!r}, but must be {SCALAR_FIRST} or {SCALAR_LAST}")
