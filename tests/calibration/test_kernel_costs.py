"""The fit of a step's costs."""

import numpy as np
import pytest

from calibration import kernel_costs
from ocpflow.data.calibrated import calibration
from ocpflow.engine.parallel.communicator import SerialComm

KINDS = [kind for kinds in kernel_costs.GROUPS.values() for kind in kinds.split()]


def test_known_costs_come_back():
    random = np.random.default_rng(1)
    costs, runs = dict(zip(KINDS, random.uniform(1, 9, len(KINDS)), strict=True)), []
    for _ in range(12):
        work, parts = dict(zip(KINDS, random.random(len(KINDS)), strict=True)), {}
        for names, kinds in kernel_costs.GROUPS.items():
            spent = sum(costs[kind] * work[kind] for kind in kinds.split())
            parts |= dict.fromkeys(names.split(), spent / len(names.split()))
        runs.append((work, parts))
    assert kernel_costs.fit_one_rank(runs) == pytest.approx(costs, rel=6e-3)


def test_every_part_of_a_real_step_and_every_kind_of_its_work_has_a_cost():
    ((work, parts),) = kernel_costs.measure([(3, 0, 64, {"heat_current": True})], SerialComm(), rounds=1)
    assert set(parts) == {name for names in kernel_costs.GROUPS for name in names.split()}
    for costs in calibration("kernel_costs")["nanoseconds"].values():
        assert set(work) <= set(KINDS) <= set(costs)
