"""Runs a test on each of the pair kernels that this machine can execute."""

import pytest

from ocpflow.engine.jit.compiled import HAS_AVX2
from ocpflow.engine.pair import pair_fit

# What `pair_fit` must believe of the CPU to choose each. The table and the plain polynomial run on any CPU.
KERNELS = {"table": (True, True), "compressed": (False, True), "polynomial": (False, False)}


@pytest.fixture(params=KERNELS)
def pair_kernel(request, monkeypatch):
    if request.param == "compressed" and not HAS_AVX2:
        pytest.skip("this CPU has no AVX2")
    for name, value in zip(("HAS_AVX512", "HAS_AVX2"), KERNELS[request.param], strict=True):
        monkeypatch.setattr(pair_fit, name, value)
