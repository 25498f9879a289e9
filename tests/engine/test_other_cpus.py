"""The whole engine compiled for lesser CPUs than this one, where vectors are narrower and some instructions missing."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from ocpflow.engine.jit.compiled import HAS_AVX2, HAS_AVX512

HERE = Path(__file__).parent
TESTS = [
    f"{HERE}/test_forces.py::test_forces_energy_and_stress_match_the_ewald_sum",
    f"{HERE}/test_other_potentials.py::test_forces_energy_and_heat_current_meet_a_sum_over_images",
    f"{HERE}/test_tabulated.py::test_all_sums_meet_those_over_images[compressed-sizes]",
]


@pytest.mark.parametrize(
    "name, cpu, features, is_lesser, kernel",
    [
        ("AVX2", "haswell", "+avx,+avx2,+fma,+bmi,+bmi2,+popcnt", HAS_AVX512, "compressed"),
        ("generic", "generic", "", HAS_AVX2, "polynomial and ewald_sum"),
    ],
)
def test_the_force_tests_pass_there_too(name, cpu, features, is_lesser, kernel):
    if not is_lesser:
        pytest.skip(f"this CPU has nothing beyond {name}")
    script = (
        "import sys, pytest; from ocpflow.engine.jit.compiled import INSTRUCTION_SET;"
        f"assert INSTRUCTION_SET == {name!r}; sys.exit(pytest.main(sys.argv[1:]))"
    )
    command = [sys.executable, "-c", script, "-q", "-p", "no:cacheprovider", *TESTS, "-k", f"{kernel} and not 0.75"]
    environment = os.environ | {"NUMBA_CPU_NAME": cpu, "NUMBA_CPU_FEATURES": features}
    done = subprocess.run(command, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
