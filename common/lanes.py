"""A row of 64 signed bytes that a kernel treats as one value.

LLVM turns each operation into the vector instructions of the machine, whatever their width.
"""

from collections.abc import Callable
from typing import Any, NewType, cast

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic, models, register_model
from numpy.typing import NDArray

Lanes = NewType("Lanes", object)
Bytes = NDArray[np.int8]

LANES = 64
LANE_BITS = 6

_BYTE, _INDEX, _WORD = ir.IntType(8), ir.IntType(32), ir.IntType(64)
_VECTOR = ir.VectorType(_BYTE, LANES)
_QUARTERS = ir.VectorType(_INDEX, LANES // 4)
_FACTORS = [pow(0x9E3779B1, power, 1 << 32) for power in range(1, LANES // 4 + 1)]


class _LanesType(types.Type):
    def __init__(self) -> None:
        super().__init__(name="Lanes")


@register_model(_LanesType)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, _VECTOR)


_LANES = _LanesType()


def aligned(size: int) -> Bytes:
    """Allocate bytes so that no row of lanes straddles two cache lines."""
    memory = np.empty(size + LANES, np.int8)
    return memory[-memory.ctypes.data % LANES :][:size]


def _shuffled(builder: Any, vector: Any, sources: list[int]) -> Any:
    order = ir.Constant(ir.VectorType(_INDEX, len(sources)), sources)
    return builder.shuffle_vector(vector, vector, order)


def _address(target: Any, builder: Any, signature: Any, values: Any) -> Any:
    array = target.make_array(signature.args[0])(target, builder, values[0])
    return builder.gep(builder.bitcast(array.data, _VECTOR.as_pointer()), [values[1]])


@intrinsic
def _load(context: Any, array: Any, row: Any) -> Any:
    def generate(target: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.load(_address(target, builder, signature, values), align=1)

    return _LANES(array, types.int64), generate


@intrinsic
def _store(context: Any, array: Any, row: Any, lanes: Any) -> Any:
    def generate(target: Any, builder: Any, signature: Any, values: Any) -> None:
        builder.store(values[2], _address(target, builder, signature, values), align=1)

    return types.none(array, types.int64, _LANES), generate


@intrinsic
def _spread(context: Any, value: Any) -> Any:
    def generate(target: Any, builder: Any, signature: Any, values: Any) -> Any:
        first = builder.insert_element(_VECTOR(None), builder.trunc(values[0], _BYTE), _INDEX(0))
        return _shuffled(builder, first, [0] * LANES)

    return _LANES(types.int64), generate


@intrinsic
def _flip(context: Any, lanes: Any, bit: Any) -> Any:
    def generate(target: Any, builder: Any, signature: Any, values: Any) -> Any:
        # Few machines can shuffle by a variable, so each bit has a branch with a constant shuffle.
        *branches, end = (builder.append_basic_block() for _ in range(LANE_BITS + 1))
        switch = builder.switch(values[1], branches[0])
        builder.position_at_end(end)
        result = builder.phi(_VECTOR)
        for bit, branch in enumerate(branches):
            switch.add_case(_WORD(bit), branch)
            builder.position_at_end(branch)
            sources = [lane ^ 1 << bit for lane in range(LANES)]
            result.add_incoming(_shuffled(builder, values[0], sources), branch)
            builder.branch(end)
        builder.position_at_end(end)
        return result

    return _LANES(_LANES, types.int64), generate


@intrinsic
def _digest(context: Any, lanes: Any) -> Any:
    def generate(target: Any, builder: Any, signature: Any, values: Any) -> Any:
        terms = builder.mul(builder.bitcast(values[0], _QUARTERS), _QUARTERS(_FACTORS))
        for half in (8, 4, 2, 1):
            parts = (_shuffled(builder, terms, [*range(at, at + half)]) for at in (0, half))
            terms = builder.add(*parts)
        return builder.zext(builder.extract_element(terms, _INDEX(0)), _WORD)

    return types.int64(_LANES), generate


def _of_two(result: Any, build: Callable[[Any, Any, Any], Any]) -> Any:
    """Make an operation on two rows from what builds its instructions."""

    def operation(context: Any, one: Any, other: Any) -> Any:
        return result(_LANES, _LANES), lambda _, builder, __, values: build(builder, *values)

    return intrinsic(operation)


def _choice(relation: str) -> Callable[[Lanes, Lanes], Lanes]:
    def build(builder: Any, one: Any, other: Any) -> Any:
        return builder.select(builder.icmp_signed(relation, one, other), one, other)

    return _of_two(_LANES, build)


def _in_every_lane(relation: str) -> Callable[[Lanes, Lanes], bool]:
    def build(builder: Any, one: Any, other: Any) -> Any:
        holds = builder.bitcast(builder.icmp_signed(relation, one, other), _WORD)
        return builder.icmp_signed("==", holds, _WORD(-1))

    return _of_two(types.boolean, build)


load = cast(Callable[[Bytes, int], Lanes], _load)
"""Read the row of this number from contiguous bytes."""
store = cast(Callable[[Bytes, int, Lanes], None], _store)
spread = cast(Callable[[int], Lanes], _spread)
"""Put one value in every lane."""
flip = cast(Callable[[Lanes, int], Lanes], _flip)
"""Exchange the lanes whose numbers differ in just this bit."""
digest = cast(Callable[[Lanes], int], _digest)
"""Hash a row to 32 bits, of which the high ones are the best."""

plus: Callable[[Lanes, Lanes], Lanes] = _of_two(_LANES, ir.IRBuilder.add)
minus: Callable[[Lanes, Lanes], Lanes] = _of_two(_LANES, ir.IRBuilder.sub)
masked: Callable[[Lanes, Lanes], Lanes] = _of_two(_LANES, ir.IRBuilder.and_)
lesser, greater = _choice("<"), _choice(">")
all_equal, all_at_least = _in_every_lane("=="), _in_every_lane(">=")
