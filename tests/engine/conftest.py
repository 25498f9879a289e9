"""Runs a test on each of the pair kernels ."""

import pytest

from ocpflow.engine.pair import pair_fit

# What `pair_fit` must believe of the CPU to choose each. All run on any CPU, if slowly.
KERNELS = {"table": (True, True), "compressed": (False, True), "polynomial": (False, False)}


@pytest.fixture(params=KERNELS)
def pair_kernel(request, monkeypatch):
    for name, value in zip(("HAS_AVX512", "HAS_AVX2"), KERNELS[request.param], strict=True):
        monkeypatch.setattr(pair_fit, name, value)
