"""The speed benchmark: `python benchmarks/speed`. Run it on an idle machine."""

import os

os.environ["OMP_NUM_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"  # before numpy loads

import argparse
import platform
from pathlib import Path

import against_peers
import against_release
import kernels
import messages
import scaling
import tabulated
import two_ranks
import user_cost
import weak_coupling

from ocpflow.engine.jit.compiled import INSTRUCTION_SET

PARTS = {
    "peers": against_peers.main,
    "release": against_release.main,
    "tables": tabulated.main,
    "particles": scaling.with_particles,
    "transforms": scaling.transforms,
    "ranks": two_ranks.main,
    "start": scaling.start_and_memory,
    "estimates": scaling.judge_estimates,
    "model": scaling.model,
    "messages": messages.main,
    "cost": user_cost.main,
    "gas": weak_coupling.main,
    "kernels": kernels.main,
}


def cpu_name() -> str:
    info = Path("/proc/cpuinfo")
    lines = info.read_text().split("\n\n")[0].splitlines() if info.exists() else []
    fields = {key.strip(): value.strip() for key, _, value in (line.partition(":") for line in lines)}
    if "model name" not in fields:
        return platform.processor()
    return f"{fields['model name']} (family {fields.get('cpu family')}, model {fields.get('model')})"


parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("--only", nargs="+", choices=PARTS, default=list(PARTS))
chosen = parser.parse_args().only
print(f"{cpu_name()}, {os.cpu_count()} CPUs, load {os.getloadavg()[0]:.1f}. ocpflow uses {INSTRUCTION_SET}.")
for part in chosen:
    print(f"\n## {part}\n", flush=True)
    PARTS[part]()
