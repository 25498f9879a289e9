"""Runs inside the private Slurm: `snakemake --profile slurm`, with chosen runs meeting their wall time.

Arguments: the stores of those runs. What Slurm knew of each job goes to jobs.txt.

Slurm sends its warning when it next checks time limits, which it does every 30 s. So that the test
neither depends on the machine's speed nor computes for that long, each run is paused until then.
"""

import contextlib
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import psutil

from ocpflow.store import progress


def ranks_of(store):
    return [
        process
        for process in psutil.process_iter(["name", "cmdline", "cwd"])
        if process.info["cwd"] == os.getcwd() and process.info["name"] == "ocpflow" and store in process.info["cmdline"]
    ]


def is_warned(process):
    """Whether the warning waits for the paused process, or has already woken it."""
    with contextlib.suppress(OSError):
        status = dict(line.split(":\t", 1) for line in Path(f"/proc/{process.pid}/status").read_text().splitlines())
        return not status["State"].startswith("T") or int(status["ShdPnd"], 16) >> (signal.SIGUSR1 - 1) & 1
    return True


snakemake = subprocess.Popen(["snakemake", "--profile", "slurm", "points"])
waiting, paused = set(sys.argv[1:]), []
while snakemake.poll() is None:
    time.sleep(0.02 if waiting else 0.2)
    for process in [process for process in paused if is_warned(process)]:
        paused.remove(process)
        with contextlib.suppress(psutil.NoSuchProcess):
            process.resume()
    for store in [store for store in waiting if (run := progress(store)) and run.records_done]:
        waiting.remove(store)
        ranks = ranks_of(store)
        for process in ranks:
            process.suspend()
        paused += ranks
        # The profile asks for the warning two minutes before the limit, which is now.
        job = ranks[0].environ()["SLURM_JOB_ID"]
        subprocess.run(["scontrol", "update", f"JobId={job}", "TimeLimit=2"], check=True)

fields = "Comment:200,State,NumTasks,NumNodes,TimeLimit,Partition"
Path("jobs.txt").write_bytes(subprocess.check_output(["squeue", "-h", "-t", "all", "-S", "i", "-O", fields]))
sys.exit(snakemake.returncode)
