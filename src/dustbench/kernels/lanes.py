"""Eight floats that kernels handle as one value.

LLVM turns them into whatever vector instructions the processor has, or into none.
They take +, -, * and /, with each other or with a float on the right.
"""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import extending, types
from numba.core import cgutils
from numba.extending import models, overload, register_model

from dustbench.kernels.interpreting import IS_INTERPRETED

WIDTH = 8
LANE_NUMBERS = np.arange(float(WIDTH))
Lanes = Any

_VECTOR = ir.VectorType(ir.DoubleType(), WIDTH)
_INDEX = ir.IntType(32)


def _refuse(*args: Any) -> None:
    raise ValueError(
        "This search needs compiled code, and NUMBA_DISABLE_JIT is set. Unset it, or segment one "
        "column in a one-parameter model with the method op, pelt, dust or fpop, or a pruning rule."
    )


def _intrinsic(definition: Callable[..., Any]) -> Any:
    """Lanes exist only in machine code."""
    return _refuse if IS_INTERPRETED else extending.intrinsic(definition)


class _LanesType(types.Type):
    pass


_LANES = _LanesType("dustbench.Lanes")


@register_model(_LanesType)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, numba_type: Any) -> None:
        super().__init__(manager, numba_type, _VECTOR)


def _shuffle(builder: Any, vector: Any, order: list[int]) -> Any:
    return builder.shuffle_vector(vector, vector, ir.Constant(ir.VectorType(_INDEX, WIDTH), order))


def _spread(builder: Any, value: Any) -> Any:
    if value.type == _VECTOR:
        return value
    first = builder.insert_element(ir.Constant(_VECTOR, None), value, _INDEX(0))
    return _shuffle(builder, first, [0] * WIDTH)


def _larger(builder: Any, a: Any, b: Any) -> Any:
    return builder.select(builder.fcmp_ordered(">", b, a), b, a)


def _smaller(builder: Any, a: Any, b: Any) -> Any:
    return builder.select(builder.fcmp_ordered("<", b, a), b, a)


def _lanewise(emit: Callable[..., Any]) -> Callable[..., Any]:
    """A codegen that spreads floats over the lanes, then calls `emit(builder, *vectors)`."""
    return lambda context, builder, signature, args: emit(
        builder, *(_spread(builder, value) for value in args)
    )


def _binary(emit: Callable[..., Any]) -> Any:
    return _intrinsic(lambda context, a, b: (_LANES(a, b), _lanewise(emit)))


def _define(symbol: Any, instruction: Any) -> None:
    def apply(a: Lanes, b: Lanes) -> Lanes:
        return instruction(a, b)

    @overload(symbol, strict=False, jit_options={"forceinline": True})
    def choose(a: Any, b: Any) -> Any:
        return apply if a == _LANES and b in (_LANES, types.float64) else None


_define(operator.add, _binary(ir.IRBuilder.fadd))
_define(operator.sub, _binary(ir.IRBuilder.fsub))
_define(operator.mul, _binary(ir.IRBuilder.fmul))
_define(operator.truediv, _binary(ir.IRBuilder.fdiv))

#: The larger and the smaller in each lane; the first where the second is NaN.
maximum, minimum = _binary(_larger), _binary(_smaller)


@_intrinsic
def spread(context: Any, value: Any) -> Any:
    """A float in every lane."""
    return _LANES(types.float64), _lanewise(lambda builder, vector: vector)


@_intrinsic
def where_less(context: Any, a: Any, b: Any, then: Any, otherwise: Any) -> Any:
    """`then` in the lanes where a < b, `otherwise` in the rest."""
    return _LANES(a, b, then, otherwise), _lanewise(
        lambda builder, a, b, *choices: builder.select(builder.fcmp_ordered("<", a, b), *choices)
    )


def _in_some_lane(comparison: str) -> Any:
    def emit(builder: Any, a: Any, b: Any) -> Any:
        bits = builder.bitcast(builder.fcmp_ordered(comparison, a, b), ir.IntType(WIDTH))
        return builder.icmp_unsigned("!=", bits, bits.type(0))

    return _intrinsic(lambda context, a, b: (types.boolean(a, b), _lanewise(emit)))


any_less, any_at_most = _in_some_lane("<"), _in_some_lane("<=")


@_intrinsic
def lane(context: Any, lanes: Any, k: Any) -> Any:
    """The float in lane k."""
    return types.float64(_LANES, types.intp), lambda _, builder, __, args: builder.extract_element(
        *args
    )


@_intrinsic
def in_lanes(context: Any, function: Any, first: Any, lanes: Any) -> Any:
    """`function(first, x)` for the x in each lane, which may branch.

    It is a loop that LLVM is asked to vectorise. Left alone, it would unroll it and stop there.
    """
    call = function.get_call_type(context, (first, types.float64), {})

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        memory = cgutils.alloca_once(builder, _VECTOR)
        builder.store(args[2], memory)
        floats = builder.bitcast(memory, _VECTOR.element.as_pointer())
        with cgutils.for_range(builder, cgutils.intp_t(WIDTH)) as loop:
            place = builder.gep(floats, [loop.index], inbounds=True)
            value = context.get_function(function, call)(builder, (args[1], builder.load(place)))
            builder.store(value, place)
            latch = builder.block
        latch.terminator.set_metadata("llvm.loop", _vector_loop(builder.module))
        return builder.load(memory)

    return _LANES(function, first, _LANES), emit


def _vector_loop(module: Any) -> Any:
    hints = {"vectorize.width": [_INDEX(WIDTH)], "interleave.count": [_INDEX(1)]}
    hints["unroll.disable"] = []
    nodes = [module.add_metadata([f"llvm.loop.{name}", *value]) for name, value in hints.items()]
    loop = ir.MDValue(module, [], name=str(len(module.metadata)))
    loop.operands = (loop, *nodes)  # a loop's node starts with itself
    return loop


def _reduction(combine: Callable[..., Any]) -> Any:
    def emit(builder: Any, vector: Any) -> Any:
        for distance in (4, 2, 1):
            partners = _shuffle(builder, vector, [i ^ distance for i in range(WIDTH)])
            vector = combine(builder, vector, partners)
        return builder.extract_element(vector, _INDEX(0))

    return _intrinsic(lambda context, lanes: (types.float64(_LANES), _lanewise(emit)))


largest, added_up = _reduction(_larger), _reduction(ir.IRBuilder.fadd)


@_intrinsic
def shifted(context: Any, lanes: Any, first: Any) -> Any:
    """Each float one lane further on, behind `first`."""
    order = ir.Constant(ir.VectorType(_INDEX, WIDTH), [WIDTH, *range(WIDTH - 1)])
    return _LANES(lanes, first), _lanewise(
        lambda builder, a, b: builder.shuffle_vector(a, b, order)
    )


def _address(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    data = context.make_array(signature.args[0])(context, builder, args[0]).data
    return builder.bitcast(builder.gep(data, [args[1]]), _VECTOR.as_pointer())


@_intrinsic
def load(context: Any, array: Any, start: Any) -> Any:
    """array[start : start + 8], of a contiguous array of floats."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.load(_address(context, builder, signature, args), align=8)

    return _LANES(array, types.intp), emit


@_intrinsic
def store(context: Any, array: Any, start: Any, lanes: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        builder.store(args[2], _address(context, builder, signature, args), align=8)
        return context.get_dummy_value()

    return types.none(array, types.intp, _LANES), emit
