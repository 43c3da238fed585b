"""Rearranging the lanes of a vector."""

from collections.abc import Sequence
from typing import Any

from llvmlite import ir
from numba.extending import intrinsic


def rearranging(order: Sequence[int | None]) -> Any:
    """A function for compiled code that gives these lanes of its argument; None gives zero."""

    @intrinsic
    def rearranged(typing: Any, vector: Any) -> Any:
        def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            lanes = [vector.width if lane is None else lane for lane in order]
            mask = ir.Constant(ir.VectorType(ir.IntType(32), len(lanes)), lanes)
            return builder.shuffle_vector(arguments[0], ir.Constant(vector.vector, None), mask)

        return type(vector)(len(order), vector.number)(vector), emit

    return rearranged
