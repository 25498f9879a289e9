"""Plants one plausible physics fault at a time in a copy of the source, and says whether the tests notice it.

`python benchmarks/planted_faults.py [NUMBER...]` takes some minutes. Each fault runs only the tests of its subject.
"""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).parents[1]
DYNAMICS, FORCES, SHEAR = (f"tests/engine/test_{name}.py" for name in ("dynamics", "forces", "shear"))
ANALYSIS = "tests/transport/test_viscosity.py"

# What is wrong, the file, the right text, the wrong text, and the tests.
FAULTS = [
    ("the mesh's yz stress doubled", "engine/mesh/poisson.py", "even * (y * z)", "even * (y * z) * 2.0", FORCES),
    ("no background pressure", "engine/pair/pairs.py", "(background if n < 3 else 0.0)", "0.0", FORCES),
    ("close pairs left out of the stress", "engine/pair/pairs.py", "stress[n] += sums[n]", "pass", FORCES),
    (
        "3N for 3N - 3",
        "engine/methods/simulation.py",
        "3 * (self.settings.particles - 1)",
        "3 * self.settings.particles",
        DYNAMICS,
    ),
    (
        "on-step velocities in the kinetic stress",
        "engine/integrate/verlet.py",
        "self.dt / 2, stress",
        "0.0, stress",
        DYNAMICS,
    ),
    ("a held-back mesh force not weighted", "engine/integrate/verlet.py", "else float(every)", "else 1.0", DYNAMICS),
    ("3N for 3N - 3 in the thermostat", "engine/integrate/sheared_verlet.py", "(ions.count - 1)", "ions.count", SHEAR),
    (
        "the mesh's sheared stress not weighted",
        "engine/integrate/sheared_verlet.py",
        "*= every / steps",
        "/= steps",
        SHEAR,
    ),
    (
        "the mesh part dropped from η*",
        "transport/coefficients/shear_stress.py",
        "stress[:, 1] + stress[:, 2]",
        "stress[:, 1]",
        ANALYSIS,
    ),
    (
        "a diagonal stress component doubled",
        "transport/coefficients/shear_stress.py",
        "yz, (xx - yy) / 2,",
        "yz, xx - yy,",
        ANALYSIS,
    ),
]


def first_failure(copy, tests):
    """The name of the first test that fails with this copy of the source, or None."""
    command = [sys.executable, "-m", "pytest", "-x", "-q", "--tb=no", "-rf", tests]
    done = subprocess.run(command, cwd=ROOT, env=os.environ | {"PYTHONPATH": str(copy)}, capture_output=True, text=True)
    failed = [line.split("::")[1].split()[0] for line in done.stdout.splitlines() if line.startswith("FAILED")]
    if done.returncode and not failed:
        raise SystemExit(done.stdout + done.stderr)
    return failed[0] if failed else None


def main(numbers):
    survivors = 0
    with tempfile.TemporaryDirectory() as scratch:
        copy = shutil.copytree(ROOT / "src", Path(scratch) / "src", ignore=shutil.ignore_patterns("__pycache__"))
        for number in numbers or range(1, len(FAULTS) + 1):
            fault, name, right, wrong, tests = FAULTS[number - 1]
            path = copy / "ocpflow" / name
            source = path.read_text()
            if source.count(right) != 1:
                raise SystemExit(f"{name} no longer holds {right!r} exactly once")
            path.write_text(source.replace(right, wrong))
            caught = first_failure(copy, tests)
            path.write_text(source)
            survivors += caught is None
            print(f"{number}. {fault}: {f'caught by {caught}' if caught else 'SURVIVED'}", flush=True)
    return survivors


if __name__ == "__main__":
    sys.exit(main([int(number) for number in sys.argv[1:]]))
