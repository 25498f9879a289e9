"""A cached kernel is compiled anew when anything that it takes from another file has changed."""

import importlib
import sys

import pytest

KERNELS = """
import other
from other import NUMBER, TABLE, helper
from ocpflow.engine.jit.compiled import kernel

@kernel
def combined():
    return NUMBER + TABLE[0] + helper() + other.ATTRIBUTE
"""
OTHER = """
import numpy as np
from ocpflow.engine.jit.compiled import inlined
NUMBER, TABLE, ATTRIBUTE, HIDDEN = {}, np.array([{}]), {}, {}

@inlined
def helper():
    return HIDDEN + {}
"""


@pytest.fixture
def load(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr("ocpflow.engine.jit.compiled._CACHE", str(tmp_path / "cache"))
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    (tmp_path / "kernels.py").write_text(KERNELS)

    def load(values):
        (tmp_path / "other.py").write_text(OTHER.format(*values))
        importlib.invalidate_caches()
        combined = importlib.import_module("kernels").combined
        result = combined()
        del sys.modules["kernels"], sys.modules["other"]
        return result, bool(combined.stats.cache_hits)

    return load


def test_each_kind_of_change_is_noticed_and_no_change_is_a_hit(load):
    values = [1] * 5
    assert load(values) == (5, False)
    assert load(values) == (5, True)
    for n in range(5):
        values[n] = 2
        assert load(values) == (6 + n, False)
