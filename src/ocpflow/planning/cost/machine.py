"""How fast this machine is, beside the core on which the costs of a step were measured."""

import json
import math
import os
from dataclasses import asdict, dataclass
from functools import cache
from pathlib import Path

from ocpflow.errors import InputError
from ocpflow.model.textfiles import read_lines
from ocpflow.model.whole_files import write_whole

FORMAT = 1


@dataclass(frozen=True)
class Machine:
    """The CPU that runs the jobs."""

    instruction_set: str
    slowdown: float = 1.0  # its time for a step, over that of the reference core with the same instruction set
    sharing_slowdown: float = 1.0  # a further factor on several ranks, which move at the pace of the slowest core


def machine_file() -> Path:
    """Where `ocpflow bench --calibrate` keeps what it measured."""
    return Path(os.environ.get("XDG_CONFIG_HOME") or os.path.expanduser("~/.config")) / "ocpflow" / "machine.json"


def save_machine(machine: Machine) -> None:
    """Keep a calibration for later estimates."""
    path = machine_file()
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        write_whole(path, json.dumps({"format_version": FORMAT, **asdict(machine)}) + "\n")
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from None


def this_machine() -> Machine:
    """The saved calibration, or else the reference core with this CPU's instruction set."""
    path = machine_file()
    if not os.path.exists(path):
        return Machine(_instruction_set())
    try:
        saved = json.loads("\n".join(line for _, line in read_lines(path)))
        factors = saved["slowdown"], saved.get("sharing_slowdown", 1.0)
        if saved["format_version"] == FORMAT and all(0 < factor < math.inf for factor in factors):
            return Machine(str(saved["instruction_set"]), *factors)
    except (ValueError, LookupError, TypeError):
        pass
    raise InputError(
        f"{path} is no calibration that this release can read: delete it, or run `ocpflow bench --calibrate`"
    )


@cache
def _instruction_set() -> str:
    """As the engine would find it, but without loading the compiler."""
    try:
        with open("/proc/cpuinfo", encoding="utf-8") as lines:
            flags = next((line.split() for line in lines if line.startswith("flags")), [])
    except OSError:
        flags = []
    return "AVX-512" if "avx512f" in flags else "AVX2"
