"""Eight floats that kernels handle as one value.

LLVM turns them into whatever vector instructions the processor has, or into none.
They take +, - and *, with each other or with a float on the right.
"""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic, models, overload, register_model

WIDTH = 8
LANE_NUMBERS = np.arange(float(WIDTH))
Lanes = Any

_VECTOR = ir.VectorType(ir.DoubleType(), WIDTH)
_INDEX = ir.IntType(32)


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


def _lanewise(emit: Callable[..., Any]) -> Callable[..., Any]:
    """A codegen that spreads floats over the lanes, then calls `emit(builder, *vectors)`."""
    return lambda context, builder, signature, args: emit(
        builder, *(_spread(builder, value) for value in args)
    )


def _binary(emit: Callable[..., Any]) -> Any:
    return intrinsic(lambda context, a, b: (_LANES(a, b), _lanewise(emit)))


def _define(symbol: Any, instruction: Any) -> None:
    def apply(a: Lanes, b: Lanes) -> Lanes:
        return instruction(a, b)

    @overload(symbol, strict=False, jit_options={"forceinline": True})
    def choose(a: Any, b: Any) -> Any:
        return apply if a == _LANES and b in (_LANES, types.float64) else None


_define(operator.add, _binary(ir.IRBuilder.fadd))
_define(operator.sub, _binary(ir.IRBuilder.fsub))
_define(operator.mul, _binary(ir.IRBuilder.fmul))

#: The larger in each lane; the first where the second is NaN.
maximum = _binary(_larger)


@intrinsic
def spread(context: Any, value: Any) -> Any:
    """A float in every lane."""
    return _LANES(types.float64), _lanewise(lambda builder, vector: vector)


@intrinsic
def where_less(context: Any, a: Any, b: Any, then: Any, otherwise: Any) -> Any:
    """`then` in the lanes where a < b, `otherwise` in the rest."""
    return _LANES(a, b, then, otherwise), _lanewise(
        lambda builder, a, b, *choices: builder.select(builder.fcmp_ordered("<", a, b), *choices)
    )


@intrinsic
def largest(context: Any, lanes: Any) -> Any:
    def emit(builder: Any, vector: Any) -> Any:
        for distance in (4, 2, 1):
            partners = _shuffle(builder, vector, [i ^ distance for i in range(WIDTH)])
            vector = _larger(builder, vector, partners)
        return builder.extract_element(vector, _INDEX(0))

    return types.float64(_LANES), _lanewise(emit)


def _address(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    data = context.make_array(signature.args[0])(context, builder, args[0]).data
    return builder.bitcast(builder.gep(data, [args[1]]), _VECTOR.as_pointer())


@intrinsic
def load(context: Any, array: Any, start: Any) -> Any:
    """array[start : start + 8], of a contiguous array of floats."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.load(_address(context, builder, signature, args), align=8)

    return _LANES(array, types.intp), emit


@intrinsic
def store(context: Any, array: Any, start: Any, lanes: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        builder.store(args[2], _address(context, builder, signature, args), align=8)
        return context.get_dummy_value()

    return types.none(array, types.intp, _LANES), emit
