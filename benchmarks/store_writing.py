"""CPU time, memory, files and size of a `paper` store, at a tenth of its length and in full.

    python benchmarks/store_writing.py

The records are Gaussian noise, which compresses no better than real ones. Each length runs in a fresh
process, with a checkpoint every 1000 records.
"""

import multiprocessing
import resource
import tempfile
import time
from dataclasses import replace
from pathlib import Path

import numpy as np

from ocpflow.config import settings_for
from ocpflow.config.grid import PAPER_T_RUN
from ocpflow.model.blocks import FLOW_SLABS, PAIR_BINS, THERMO, TRACERS, Block
from ocpflow.model.solver import P3MParameters
from ocpflow.store import Writer

MEMORY_GROWTH = 2  # the most that ten times the length may take


def measure(t_run: float) -> float:
    settings = replace(settings_for("paper", 20), spreading=False)
    random = np.random.default_rng(1)
    records = [
        Block(
            random.normal(size=(settings.record_samples, 3, 6)),
            random.normal(size=len(THERMO)),
            random.poisson(1000, PAIR_BINS),
            random.normal(size=(TRACERS, 3)),
            np.zeros(FLOW_SLABS),
        )
        for _ in range(1000)
    ]
    count = settings.blocks_in(t_run)
    with tempfile.TemporaryDirectory() as folder:
        start = time.process_time()
        with Writer.create(Path(folder), settings, P3MParameters(0.64, 5.0, 54, 6, 0.3, 1e-5)) as writer:
            for index in range(count):
                writer.append(records[index % 1000])
                if index % 1000 == 999:
                    writer.commit()
            writer.commit()
        seconds = time.process_time() - start
        sizes = [path.stat().st_size for path in Path(folder).rglob("*") if path.is_file()]
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    print(
        f"{count * settings.record_samples:>9} samples: {len(sizes)} files, {sum(sizes) / 1e6:.0f} MB, "
        f"{1e3 * seconds / count:.2f} ms of CPU a record, {peak:.0f} MB of memory",
        flush=True,
    )
    return peak


if __name__ == "__main__":
    with multiprocessing.get_context("spawn").Pool(1, maxtasksperchild=1) as pool:
        short, full = pool.map(measure, [PAPER_T_RUN / 10, PAPER_T_RUN], chunksize=1)
    raise SystemExit("memory grows with the length" if full > MEMORY_GROWTH * short else 0)
