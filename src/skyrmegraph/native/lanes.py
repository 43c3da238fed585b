"""Vectors of four or eight numbers for compiled code, with the arithmetic of a float.

LLVM maps them to the processor's vector registers, splitting those that are too wide, so a kernel
written with them does not depend on what the loop vectorizer happens to accept. Offsets count
numbers and are not checked. A vector has the precision of the memory that it came from. Arithmetic
takes the lower precision of its vectors, and a store that of its memory.
"""

import operator
from collections.abc import Sequence
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

WIDTH, WIDE = 4, 8


class _LanesType(types.Type):
    def __init__(self, width: int, number: Any) -> None:
        self.width, self.number = width, number
        super().__init__(name=f"Lanes{width}x{number}")

    @property
    def element(self) -> Any:
        return ir.DoubleType() if self.number == types.float64 else ir.FloatType()

    @property
    def vector(self) -> Any:
        return ir.VectorType(self.element, self.width)


_NUMBERS = types.float64, types.float32
_LANES, _WIDE_LANES = _LanesType(WIDTH, types.float64), _LanesType(WIDE, types.float64)
_SINGLE_LANES, _FOUR_SINGLES = _LanesType(WIDE, types.float32), _LanesType(WIDTH, types.float32)


@register_model(_LanesType)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, numba_type: Any) -> None:
        super().__init__(manager, numba_type, numba_type.vector)


def _shuffle(builder: Any, first: Any, second: Any, order: list[int]) -> Any:
    mask = ir.Constant(ir.VectorType(ir.IntType(32), len(order)), order)
    return builder.shuffle_vector(first, second, mask)


def _converted(builder: Any, value: Any, wanted: Any) -> Any:
    if value.type == wanted:
        return value
    to_double = getattr(wanted, "element", wanted) == ir.DoubleType()
    return (builder.fpext if to_double else builder.fptrunc)(value, wanted)


def _as_vector(builder: Any, value: Any, lanes: _LanesType) -> Any:
    if isinstance(value.type, ir.VectorType):
        return _converted(builder, value, lanes.vector)
    value = _converted(builder, value, lanes.element)
    first = builder.insert_element(ir.Constant(lanes.vector, None), value, ir.IntType(32)(0))
    return _shuffle(builder, first, first, [0] * lanes.width)


def _define(operation: Any, instruction: str) -> None:
    results = {
        pair: lanes
        for lanes in (_LANES, _WIDE_LANES, _SINGLE_LANES, _FOUR_SINGLES)
        for other in (lanes, *_NUMBERS, _LanesType(lanes.width, types.float64))
        for pair in ((lanes, other), (other, lanes))
    }

    @type_callable(operation)
    def result_type(context: Any) -> Any:
        return lambda left, right: results.get((left, right))

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        left, right = (_as_vector(builder, value, signature.return_type) for value in arguments)
        return getattr(builder, instruction)(left, right, flags=("contract",))

    for pair in results:
        lower_builtin(operation, *pair)(emit)


_define(operator.add, "fadd")
_define(operator.sub, "fsub")
_define(operator.mul, "fmul")
_define(operator.truediv, "fdiv")


def _address(
    context: Any, builder: Any, memory_type: Any, memory: Any, offset: Any, vector: Any
) -> Any:
    if isinstance(memory_type, types.Array):
        if memory_type.layout != "C" or memory_type.dtype not in _NUMBERS:
            raise TypeError("lanes need a C-contiguous array of float64 or float32")
        memory = context.make_array(memory_type)(context, builder, memory).data
    return builder.bitcast(builder.gep(memory, [offset]), vector.as_pointer())


def _loading(width: int, memory: Any) -> Any:
    lanes = _LanesType(width, memory.dtype)

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        address = _address(context, builder, memory, arguments[0], arguments[1], lanes.vector)
        return builder.load(address, typ=lanes.vector, align=lanes.number.bitwidth // 8)

    return lanes(memory, types.intp), emit


@intrinsic
def load(typing: Any, memory: Any, offset: Any) -> Any:
    """Load four consecutive numbers of an array or of scratch space, as one vector."""
    return _loading(WIDTH, memory)


@intrinsic
def load_wide(typing: Any, memory: Any, offset: Any) -> Any:
    """Load eight consecutive numbers of an array or of scratch space, as one vector."""
    return _loading(WIDE, memory)


@intrinsic
def store(typing: Any, memory: Any, offset: Any, value: Any) -> Any:
    """Write a vector to consecutive numbers of an array or of scratch space."""
    lanes = _LanesType(value.width, memory.dtype)

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        address = _address(context, builder, memory, arguments[0], arguments[1], lanes.vector)
        stored = _as_vector(builder, arguments[2], lanes)
        builder.store(stored, address, align=lanes.number.bitwidth // 8)

    return types.void(memory, types.intp, value), emit


@intrinsic
def wide(typing: Any, number: Any) -> Any:
    """A vector of eight doubles, from one number or from eight of either precision."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return _as_vector(builder, arguments[0], _WIDE_LANES)

    return _WIDE_LANES(number if isinstance(number, _LanesType) else types.float64), emit


@intrinsic
def pack(typing: Any, a: Any, b: Any, c: Any, d: Any) -> Any:
    """Four numbers as one vector."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        vector = ir.Constant(_LANES.vector, None)
        for index, value in enumerate(arguments):
            vector = builder.insert_element(vector, value, ir.IntType(32)(index))
        return vector

    return _LANES(*[types.float64] * WIDTH), emit


def _folding(vector: Any, combine: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        lanes = arguments[0]
        while (half := lanes.type.count // 2) > 0:
            lower, upper = (
                _shuffle(builder, lanes, lanes, list(range(start, start + half)))
                for start in (0, half)
            )
            lanes = combine(builder, lower, upper)
        first = builder.extract_element(lanes, ir.IntType(32)(0))
        return _converted(builder, first, ir.DoubleType())

    return types.float64(vector), emit


def _larger(builder: Any, first: Any, second: Any) -> Any:
    return builder.select(builder.fcmp_ordered(">", first, second), first, second)


@intrinsic
def total(typing: Any, vector: Any) -> Any:
    """The sum over the lanes."""
    return _folding(vector, ir.IRBuilder.fadd)


@intrinsic
def greatest(typing: Any, vector: Any) -> Any:
    """The largest of the lanes."""
    return _folding(vector, _larger)


@intrinsic
def maximum(typing: Any, first: Any, second: Any) -> Any:
    """The larger of two vectors in each lane."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return _larger(builder, *arguments)

    return first(first, first), emit


def _elementwise(name: str, lanes: _LanesType) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        function = cgutils.get_or_insert_function(
            builder.module,
            ir.FunctionType(lanes.vector, [lanes.vector]),
            f"llvm.{name}.v{lanes.width}f{lanes.number.bitwidth}",
        )
        return builder.call(function, arguments)

    return lanes(lanes), emit


@intrinsic
def sqrt(typing: Any, vector: Any) -> Any:
    """The square root of each lane."""
    return _elementwise("sqrt", vector)


@intrinsic
def floor(typing: Any, vector: Any) -> Any:
    """Each lane rounded down."""
    return _elementwise("floor", vector)


@intrinsic
def clip(typing: Any, vector: Any, low: Any, high: Any) -> Any:
    """Each lane held between two numbers. NaN becomes `low`, so the result is a safe index."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        value, least, most = (_as_vector(builder, argument, vector) for argument in arguments)
        value = _larger(builder, value, least)
        return builder.select(builder.fcmp_ordered("<", value, most), value, most)

    return vector(vector, types.float64, types.float64), emit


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


def rearranging(order: Sequence[int | None]) -> Any:
    """Make a function for compiled code that picks these lanes of a vector; None gives zero."""

    @intrinsic
    def rearranged(typing: Any, vector: Any) -> Any:
        def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            lanes = [vector.width if lane is None else lane for lane in order]
            return _shuffle(builder, arguments[0], ir.Constant(vector.vector, None), lanes)

        return _LanesType(len(order), vector.number)(vector), emit

    return rearranged


@intrinsic(prefer_literal=True)
def scratch(typing: Any, size: Any, like: Any) -> Any:
    """Uninitialised space on the caller's stack, for a constant count of an array's numbers."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        element = context.get_value_type(like.dtype)
        space = cgutils.alloca_once(builder, element, size=size.literal_value)
        space.align = 64
        return space

    return types.CPointer(like.dtype)(size, like), emit
