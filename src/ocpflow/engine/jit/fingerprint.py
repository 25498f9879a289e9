"""A digest of all that a kernel's machine code depends on.

numba notices a change only in a kernel's own file, yet compiles in the constants and helpers of any other.
"""

import hashlib
from collections.abc import Callable, Iterator
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np

_LIBRARIES = ("builtins", "llvmlite", "math", "numba", "numpy", "operator")


def fingerprint(function: Callable[..., Any]) -> str:
    """Changes with the function's code, with any value that it names, and with those of the helpers that it calls."""
    return hashlib.sha256(b" ".join(_contents(function, set()))).hexdigest()


def _contents(value: Any, seen: set[int]) -> Iterator[bytes]:
    value = getattr(value, "py_func", None) or getattr(value, "_defn", value)  # of a helper, or of an intrinsic
    if isinstance(value, np.ndarray):
        yield f"{value.dtype}{value.shape}".encode() + value.tobytes()
    elif isinstance(value, int | float | complex | str | np.generic | range):
        yield repr(value).encode()
    elif isinstance(value, tuple | list):
        for item in value:
            yield from _contents(item, seen)
    elif isinstance(value, CodeType):
        yield value.co_code
        yield from _contents((value.co_consts, value.co_names), seen)
    elif isinstance(value, FunctionType) and id(value) not in seen and _is_followed(value.__module__):
        seen.add(id(value))
        names = sorted(_names(value.__code__))
        named = [value.__globals__.get(name) for name in names] + [c.cell_contents for c in value.__closure__ or ()]
        modules: set[ModuleType] = set()
        for item in named:  # the list grows by what the function may take from a module, such as `units.DENSITY`
            if isinstance(item, ModuleType) and item not in modules and _is_followed(item.__name__):
                modules.add(item)
                named += [vars(item).get(name) for name in names]
        yield from _contents((value.__code__, value.__defaults__, named), seen)


def _is_followed(module: str | None) -> bool:
    return (module or "").partition(".")[0] not in _LIBRARIES


def _names(code: CodeType) -> set[str]:
    inner = (_names(constant) for constant in code.co_consts if isinstance(constant, CodeType))
    return set(code.co_names).union(*inner)
