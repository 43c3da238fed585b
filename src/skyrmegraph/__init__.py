"""Energy landscapes and graph quantization of clusters of oriented point Skyrmions.

The names in `__all__` are the public library (see docs/library.md).
Everything else is internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from skyrmegraph.errors import UserError
from skyrmegraph.native.machine import require_compiler

if TYPE_CHECKING:
    from skyrmegraph.library.fields.model import (
        FieldBranches,
        FieldConnection,
        FieldModel,
        FieldModes,
        SkyrmeField,
    )
    from skyrmegraph.library.model import Connection, Model, Point, read_structures, read_table
    from skyrmegraph.library.results import open_results

__all__ = [
    "Connection",
    "FieldBranches",
    "FieldConnection",
    "FieldModel",
    "FieldModes",
    "Model",
    "Point",
    "SkyrmeField",
    "UserError",
    "open_results",
    "read_structures",
    "read_table",
]

_MODULES = {
    "fields.model": ("FieldBranches", "FieldConnection", "FieldModel", "FieldModes", "SkyrmeField"),
    "model": ("Connection", "Model", "Point", "read_structures", "read_table"),
    "results": ("open_results",),
}


def __getattr__(name: str) -> Any:
    # Every job imports this package, and most need only a small part of it.
    for module, names in _MODULES.items():
        if name in names:
            require_compiler()
            return getattr(import_module(f"skyrmegraph.library.{module}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
