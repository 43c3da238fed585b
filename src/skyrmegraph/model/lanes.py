"""A vector of four doubles for compiled code, with the arithmetic of a float.

LLVM maps it to the processor's vector registers, so a kernel written with it does not depend
on what the loop vectorizer happens to accept. Offsets count doubles and are not checked.
"""

import operator
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

WIDTH = 4
_VECTOR = ir.VectorType(ir.DoubleType(), WIDTH)


class _LanesType(types.Type):
    def __init__(self) -> None:
        super().__init__(name="Lanes")


_LANES = _LanesType()


@register_model(_LanesType)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, numba_type: Any) -> None:
        super().__init__(manager, numba_type, _VECTOR)


def _shuffle(builder: Any, first: Any, second: Any, order: list[int]) -> Any:
    mask = ir.Constant(ir.VectorType(ir.IntType(32), WIDTH), order)
    return builder.shuffle_vector(first, second, mask)


def _as_vector(builder: Any, value: Any) -> Any:
    if value.type == _VECTOR:
        return value
    first = builder.insert_element(ir.Constant(_VECTOR, None), value, ir.IntType(32)(0))
    return _shuffle(builder, first, first, [0] * WIDTH)


def _define(operation: Any, instruction: str) -> None:
    operands = [(_LANES, _LANES), (_LANES, types.float64), (types.float64, _LANES)]

    @type_callable(operation)
    def result_type(context: Any) -> Any:
        return lambda left, right: _LANES if (left, right) in operands else None

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        left, right = (_as_vector(builder, argument) for argument in arguments)
        return getattr(builder, instruction)(left, right, flags=("contract",))

    for pair in operands:
        lower_builtin(operation, *pair)(emit)


_define(operator.add, "fadd")
_define(operator.sub, "fsub")
_define(operator.mul, "fmul")
_define(operator.truediv, "fdiv")


def _address(context: Any, builder: Any, memory_type: Any, memory: Any, offset: Any) -> Any:
    if isinstance(memory_type, types.Array):
        if memory_type.layout != "C" or memory_type.dtype != types.float64:
            raise TypeError("lanes need a C-contiguous array of float64")
        memory = context.make_array(memory_type)(context, builder, memory).data
    return builder.bitcast(builder.gep(memory, [offset]), _VECTOR.as_pointer())


@intrinsic
def load(typing: Any, memory: Any, offset: Any) -> Any:
    """Four consecutive doubles of an array or of scratch space."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        address = _address(context, builder, memory, *arguments)
        return builder.load(address, typ=_VECTOR, align=8)

    return _LANES(memory, types.intp), emit


@intrinsic
def store(typing: Any, memory: Any, offset: Any, value: Any) -> Any:
    """The reverse of `load`."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        builder.store(arguments[2], _address(context, builder, memory, *arguments[:2]), align=8)

    return types.void(memory, types.intp, _LANES), emit


@intrinsic
def pack(typing: Any, a: Any, b: Any, c: Any, d: Any) -> Any:
    """Four numbers as one vector."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        vector = ir.Constant(_VECTOR, None)
        for index, value in enumerate(arguments):
            vector = builder.insert_element(vector, value, ir.IntType(32)(index))
        return vector

    return _LANES(*[types.float64] * WIDTH), emit


@intrinsic
def total(typing: Any, vector: Any) -> Any:
    """The sum over the lanes."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        swapped = _shuffle(builder, arguments[0], arguments[0], [2, 3, 0, 1])
        halves = builder.fadd(arguments[0], swapped)
        return builder.fadd(*(builder.extract_element(halves, ir.IntType(32)(i)) for i in (0, 1)))

    return types.float64(_LANES), emit


def _elementwise(name: str, builder: Any, *arguments: Any) -> Any:
    signature = ir.FunctionType(_VECTOR, [_VECTOR] * len(arguments))
    function = cgutils.get_or_insert_function(builder.module, signature, f"llvm.{name}.v4f64")
    return builder.call(function, arguments)


@intrinsic
def sqrt(typing: Any, vector: Any) -> Any:
    """The square root of each lane."""
    return _LANES(_LANES), lambda _, builder, __, args: _elementwise("sqrt", builder, *args)


@intrinsic
def floor(typing: Any, vector: Any) -> Any:
    """Each lane rounded down."""
    return _LANES(_LANES), lambda _, builder, __, args: _elementwise("floor", builder, *args)


@intrinsic
def clip(typing: Any, vector: Any, low: Any, high: Any) -> Any:
    """Each lane held between two numbers. NaN becomes `low`, so the result is a safe index."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        value, least, most = (_as_vector(builder, argument) for argument in arguments)
        value = builder.select(builder.fcmp_ordered(">", value, least), value, least)
        return builder.select(builder.fcmp_ordered("<", value, most), value, most)

    return _LANES(_LANES, types.float64, types.float64), emit


@intrinsic
def transpose(typing: Any, a: Any, b: Any, c: Any, d: Any) -> Any:
    """The columns of the 4 x 4 matrix with these rows."""

    def emit(context: Any, builder: Any, signature: Any, rows: Any) -> Any:
        interleaved = [
            [_shuffle(builder, rows[top], rows[top + 1], order) for top in (0, 2)]
            for order in ([0, 4, 2, 6], [1, 5, 3, 7])
        ]
        columns = [
            _shuffle(builder, upper, lower, order)
            for order in ([0, 1, 4, 5], [2, 3, 6, 7])
            for upper, lower in interleaved
        ]
        return context.make_tuple(builder, signature.return_type, columns)

    return types.UniTuple(_LANES, WIDTH)(*[_LANES] * WIDTH), emit


@intrinsic(prefer_literal=True)
def scratch(typing: Any, size: Any) -> Any:
    """Uninitialised space for a constant number of doubles, on the caller's stack."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        space = cgutils.alloca_once(builder, ir.DoubleType(), size=size.literal_value)
        space.align = 64
        return space

    return types.CPointer(types.float64)(size), emit
