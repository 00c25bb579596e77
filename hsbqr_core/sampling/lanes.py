"""`Lanes`: sixteen float32 numbers, one per chain, that compiled code treats as a single number.

One chain waits on latency, because each coefficient needs the residual left by the last. Sixteen chains
in one vector do sixteen times the work in about the same time. This module teaches Numba the type, so
that the kernels read like scalar code. LLVM maps it to whatever vector width the processor has.
"""

import math
import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable
from numba.np.arrayobj import populate_array

from hsbqr_core.sampling.schedule import WIDTH

ROW_BLOCK = 4  # the kernels take rows four at a time, so data are padded with rows of zeros
_BYTES = 4 * WIDTH

# For annotations only: values of these types exist inside compiled code alone.
Lanes = Any
LaneArray = Any

# Numba passes an intrinsic's first argument itself, which its type hints do not say.
_intrinsic: Callable[[Any], Any] = intrinsic


class _Vector(types.Type):
    def __init__(self, name: str, scalar: types.Type, element: ir.Type) -> None:
        super().__init__(name)
        self.scalar = scalar
        self.llvm = ir.VectorType(element, WIDTH)


@register_model(_Vector)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, vector: _Vector) -> None:
        super().__init__(manager, vector, vector.llvm)


_FLOATS = _Vector("Lanes", types.float32, ir.FloatType())
_BITS = _Vector("LaneBits", types.uint32, ir.IntType(32))
_MASK = _Vector("LaneMask", types.boolean, ir.IntType(1))


def lane_array(*shape: int, dtype: type = np.float32) -> np.ndarray:
    """Zeros of shape (*shape, WIDTH), aligned so that no vector straddles two cache lines."""
    size = math.prod(shape) * _BYTES
    raw = np.zeros(size + _BYTES, np.uint8)
    offset = -raw.ctypes.data % _BYTES
    return raw[offset : offset + size].view(dtype).reshape(*shape, WIDTH)


@_intrinsic
def as_lanes(typing: Any, array: Any) -> Any:
    """View a C-ordered (n, WIDTH) array as n vectors. The caller must keep the array alive."""
    vector = {types.float32: _FLOATS, types.uint32: _BITS}[array.dtype]
    result = types.Array(vector, 1, "C", aligned=False)

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        source = context.make_array(array)(context, builder, arguments[0])
        view = context.make_array(result)(context, builder)
        size = context.get_constant(types.intp, _BYTES)
        data = builder.bitcast(source.data, view.data.type)
        rows = builder.extract_value(source.shape, 0)
        populate_array(view, data=data, shape=[rows], strides=[size], itemsize=size, meminfo=None)
        return view._getvalue()

    return result(array), build


def _broadcast(context: Any, builder: Any, value: Any, kind: Any, vector: _Vector) -> Any:
    if isinstance(kind, _Vector):
        return value
    empty = ir.Constant(vector.llvm, None)
    first = builder.insert_element(
        empty, context.cast(builder, value, kind, vector.scalar), ir.IntType(32)(0)
    )
    return builder.shuffle_vector(first, empty, ir.Constant(_BITS.llvm, None))


def _define_operator(symbol: Any, vector: _Vector, result: _Vector, emit: Callable[..., Any]) -> None:
    """Define `a symbol b` for two vectors, or for a vector and a plain number."""

    @type_callable(symbol)
    def typed(context: Any) -> Any:
        return lambda left, right: result if vector in (left, right) else None

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        pairs = zip(arguments, signature.args, strict=True)
        return emit(builder, *(_broadcast(context, builder, value, kind, vector) for value, kind in pairs))

    for operands in ((_Vector, _Vector), (_Vector, types.Number), (types.Number, _Vector)):
        lower_builtin(symbol, *operands)(build)


def _fused(name: str) -> Callable[..., Any]:
    return lambda builder, left, right: getattr(builder, name)(left, right, flags=["contract"])


for _name, _instruction in {"add": "fadd", "sub": "fsub", "mul": "fmul", "truediv": "fdiv"}.items():
    for _symbol in (getattr(operator, _name), getattr(operator, f"i{_name}")):
        _define_operator(_symbol, _FLOATS, _FLOATS, _fused(_instruction))
for _name, _instruction in {"xor": "xor", "and_": "and_", "lshift": "shl", "rshift": "lshr"}.items():
    _define_operator(getattr(operator, _name), _BITS, _BITS, getattr(ir.IRBuilder, _instruction))
_define_operator(operator.lt, _FLOATS, _MASK, lambda builder, a, b: builder.fcmp_ordered("<", a, b))


def _function(result: Any, vector: _Vector, emit: Callable[..., Any]) -> Any:
    """A compiled function of one vector."""

    @_intrinsic
    def function(typing: Any, value: Any) -> Any:
        def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            return emit(builder, _broadcast(context, builder, arguments[0], value, vector))

        return result(value), build

    return function


def _llvm(name: str) -> Callable[..., Any]:
    def emit(builder: Any, value: Any) -> Any:
        kind = ir.FunctionType(value.type, [value.type])
        return builder.call(
            cgutils.get_or_insert_function(builder.module, kind, f"{name}.v{WIDTH}f32"), [value]
        )

    return emit


def _any_lane(builder: Any, mask: Any) -> Any:
    packed = builder.bitcast(mask, ir.IntType(WIDTH))
    return builder.icmp_unsigned("!=", packed, packed.type(0))


full = _function(_FLOATS, _FLOATS, lambda builder, value: value)
sqrt = _function(_FLOATS, _FLOATS, _llvm("llvm.sqrt"))
absolute = _function(_FLOATS, _FLOATS, _llvm("llvm.fabs"))
any_lane = _function(types.boolean, _MASK, _any_lane)
bits_of = _function(_BITS, _FLOATS, lambda builder, value: builder.bitcast(value, _BITS.llvm))
from_bits = _function(_FLOATS, _BITS, lambda builder, value: builder.bitcast(value, _FLOATS.llvm))
to_float = _function(_FLOATS, _BITS, lambda builder, value: builder.sitofp(value, _FLOATS.llvm))


@_intrinsic
def wrapping_sum(typing: Any, left: Any, right: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.add(*arguments)

    return _BITS(_BITS, _BITS), build


@_intrinsic
def where(typing: Any, mask: Any, chosen: Any, otherwise: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        pairs = zip(arguments, signature.args, strict=True)
        return builder.select(*(_broadcast(context, builder, value, kind, _FLOATS) for value, kind in pairs))

    return _FLOATS(mask, chosen, otherwise), build
