# Reads and checks the grid, before any job starts.

import os
import signal
import sys
from pathlib import Path

from ocpflow.config.campaign import Campaign
from ocpflow.config.grid import load_grid
from ocpflow.errors import InputError

CONFIG = Path("config") if Path("config").is_dir() else Path(workflow.basedir, "config")

# The files are read afresh. Snakemake's own `config` merges them key by key, and guesses types.
try:
    campaign = Campaign(load_grid(workflow.overwrite_configfiles, workflow.config_settings.config, CONFIG))
except InputError as error:
    print(f"ocpflow: error: {error}", file=sys.stderr)
    sys.exit(2)

RESULTS = str(campaign.folder)

if workflow.is_main_process:
    campaign.forget_deleted_stores()
else:
    # Slurm's wall-time warning reaches every process of a one-rank job. If it ended Snakemake or
    # the shell, the simulation would be killed in the middle of its checkpoint.
    signal.signal(signal.SIGUSR1, signal.SIG_IGN)

if sys.prefix != sys.base_prefix:  # so that a virtual environment need not be activated
    os.environ["PATH"] = os.pathsep.join([str(Path(sys.executable).parent), os.environ.get("PATH", "")])


wildcard_constraints:
    point="[^/]+",


onstart:
    campaign.write_listing()


onerror:
    print(campaign.unfinished_report(), end="", file=sys.stderr)
