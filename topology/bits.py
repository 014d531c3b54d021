"""Bit sets in kernels: the processor's own instructions for 64-bit integers."""

from collections.abc import Callable
from typing import Any, cast

from numba import types
from numba.extending import intrinsic


@intrinsic
def _count_bits(context: Any, mask: Any) -> Any:
    return types.int64(types.int64), lambda _, builder, __, values: builder.ctpop(values[0])


@intrinsic
def _lowest_bit(context: Any, mask: Any) -> Any:
    def generate(target: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.cttz(values[0], target.get_constant(types.boolean, False))

    return types.int64(types.int64), generate


count_bits = cast(Callable[[Any], int], _count_bits)
lowest_bit = cast(Callable[[Any], int], _lowest_bit)
