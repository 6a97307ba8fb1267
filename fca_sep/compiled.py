"""The door to Numba. Only kernel modules import this, and they are imported on first use."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar, cast

import numba
from numba.extending import intrinsic, register_jitable

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """Compile at the first call, release the GIL, and cache on disk where that is possible."""
    try:
        return cast(Function, numba.njit(function, cache=True, nogil=True))
    except RuntimeError:  # Numba found no writable folder
        return cast(Function, numba.njit(function, nogil=True))


def step(function: Function) -> Function:
    """A function that only kernels call. Without an entry from Python it compiles sooner."""
    return cast(Function, register_jitable(function))


@contextmanager
def interruptible() -> Iterator[None]:
    """Around a kernel that returns arrays. Numba reports a Ctrl-C there as a SystemError."""
    try:
        yield
    except SystemError as error:
        cause: BaseException | None = error
        while isinstance(cause, SystemError):
            cause = cause.__cause__
        raise cause or error from None


def _popcount(typing_context: Any, word: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.ctpop(args[0])

    return numba.int64(numba.uint64), generate


def _lowest_bit(typing_context: Any, word: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.cttz(args[0], context.get_constant(numba.boolean, False))

    return numba.int64(numba.uint64), generate


#: Inside kernels: how many bits of a word are set, and the position of the lowest one.
popcount: Callable[[Any], int] = intrinsic(_popcount)
lowest_bit: Callable[[Any], int] = intrinsic(_lowest_bit)
