"""Energy landscapes and graph quantization of clusters of oriented point Skyrmions.

The names in `__all__` are the public library (see docs/library.md and docs/field-library.md).
Everything else is internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from skyrmegraph.errors import UserError

if TYPE_CHECKING:
    from skyrmegraph.api import Connection, Model, Point, read_structures, read_table
    from skyrmegraph.field_api import FieldConnection, FieldModel, SkyrmeField

__all__ = [
    "Connection",
    "FieldConnection",
    "FieldModel",
    "Model",
    "Point",
    "SkyrmeField",
    "UserError",
    "read_structures",
    "read_table",
]


def __getattr__(name: str) -> Any:
    # Every job imports this package, and most need only a small part of it.
    if name in __all__:
        return getattr(
            import_module(f"skyrmegraph.{'field_api' if 'Field' in name else 'api'}"), name
        )
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
