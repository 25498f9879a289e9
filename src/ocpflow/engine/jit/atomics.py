"""Ordered access to int64 arrays that several processes share, for numba."""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic


def _address(context: Any, builder: Any, sig: Any, args: Any) -> Any:
    return builder.gep(context.make_array(sig.args[0])(context, builder, args[0]).data, [args[1]])


@intrinsic
def load_acquire(typing: Any, array: Any, index: Any) -> Any:
    """array[index]. Later reads see all that its writer wrote before `store_release`."""

    def emit(context: Any, builder: Any, sig: Any, args: Any) -> Any:
        return builder.load_atomic(_address(context, builder, sig, args), "acquire", 8)

    return types.int64(array, types.intp), emit


@intrinsic
def store_release(typing: Any, array: Any, index: Any, value: Any) -> Any:
    """Set array[index], after all earlier writes."""

    def emit(context: Any, builder: Any, sig: Any, args: Any) -> None:
        builder.store_atomic(args[2], _address(context, builder, sig, args), "release", 8)

    return types.void(array, types.intp, types.int64), emit


@intrinsic
def yield_core(typing: Any) -> Any:
    """Let another process run on this core."""

    def emit(context: Any, builder: Any, sig: Any, args: Any) -> None:
        builder.call(
            cgutils.get_or_insert_function(builder.module, ir.FunctionType(ir.IntType(32), []), "sched_yield"), []
        )

    return types.void(), emit
