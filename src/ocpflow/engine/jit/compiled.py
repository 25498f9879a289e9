"""The decorator for compiled kernels, and where their machine code is cached."""

import contextlib
import hashlib
import os
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numba
from llvmlite import binding
from numba.core import config
from numba.core.caching import FunctionCache

from ocpflow.engine.jit.fingerprint import fingerprint


def _cpu_features() -> str:
    """The instruction sets that numba compiles for, which NUMBA_CPU_NAME and NUMBA_CPU_FEATURES can limit."""
    if config.CPU_FEATURES is not None:
        return str(config.CPU_FEATURES)
    try:
        return str(binding.get_host_cpu_features().flatten()) if config.ENABLE_AVX else ""
    except RuntimeError:  # LLVM cannot list them on every platform
        return ""


_FEATURES = _cpu_features()
HAS_AVX512 = "+avx512f" in _FEATURES.split(",")
HAS_AVX2 = "+avx2" in _FEATURES.split(",")
INSTRUCTION_SET = "AVX-512" if HAS_AVX512 else "AVX2" if HAS_AVX2 else "generic"


def _cache_folder() -> str:
    """One folder per CPU type and toolchain.

    numba replaces each file atomically, but numbers a function's variants in the order it meets them, so two
    processes that save different variants at once can cross them. Here a function has just one variant.
    """
    cpu = config.CPU_NAME or binding.get_host_cpu_name()
    digest = hashlib.sha256(f"{cpu} {_FEATURES} {numba.__version__}".encode())
    for path in sorted(Path(__file__).parent.glob("*.py")):  # the compiler's options, and the vectors' arithmetic
        digest.update(path.read_bytes())
    root = config.CACHE_DIR or os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
    return os.path.join(root, "ocpflow", digest.hexdigest()[:16])


_CACHE = _cache_folder()


class _OptionalCache(FunctionCache):
    """The cache only saves time, so a damaged file or a full quota costs a compilation and stops nothing."""

    def _index_key(self, sig: Any, codegen: Any) -> Any:
        return *super()._index_key(sig, codegen), fingerprint(self._py_func)

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        try:
            return super().load_overload(sig, target_context)
        except Exception:  # unpickling a damaged file can raise anything
            with contextlib.suppress(OSError):
                self.flush()  # an empty index, so that the next save can replace the damaged file
            return None

    def save_overload(self, sig: Any, data: Any) -> None:
        with contextlib.suppress(Exception):
            super().save_overload(sig, data)


def kernel(function: Callable[..., Any], variant: object = "", reorder: bool = False) -> Any:
    """Compile on first call, and cache. Call the result with one set of argument types only.

    `variant` tells apart closures of one function. `reorder` lets sums be vectorised.
    """
    function.__qualname__ = f"{function.__name__}{variant}"
    fastmath = {"contract", "reassoc", "nsz"} if reorder else {"contract"}
    compiled = numba.njit(function, error_model="numpy", fastmath=fastmath)
    previous, config.CACHE_DIR = config.CACHE_DIR, _CACHE
    try:
        with contextlib.suppress(RuntimeError, OSError):  # nowhere to write
            compiled._cache = _OptionalCache(function)  # what `cache=True` does, with our class
    finally:
        config.CACHE_DIR = previous
    return compiled


def summing_kernel(function: Callable[..., Any]) -> Any:
    """Compile a kernel whose sums may be reordered, so that they can be vectorised."""
    return kernel(function, reorder=True)


def inlined(function: Callable[..., Any]) -> Any:
    """A helper that is compiled into the kernels that call it."""
    return numba.njit(function, forceinline=True, error_model="numpy", fastmath={"contract"})
