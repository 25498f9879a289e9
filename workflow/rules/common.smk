# Reads and checks the grid, before any job starts.

import signal
import sys
from pathlib import Path

from ocpflow.config.campaign import Campaign
from ocpflow.config.grid import load_grid
from ocpflow.errors import InputError
from ocpflow.runner.environment import prepare_environment
from ocpflow.runner.slurm import replace_executor

CONFIG = Path("config") if Path("config").is_dir() else Path(workflow.basedir, "config")

# The files are read afresh. Snakemake's own `config` merges them key by key, and guesses types.
try:
    campaign = Campaign(load_grid(workflow.overwrite_configfiles, workflow.config_settings.config, CONFIG))
except InputError as error:
    print(f"ocpflow: error: {error}", file=sys.stderr)
    sys.exit(2)

RESULTS = str(campaign.folder)

if workflow.is_main_process:
    for notice in campaign.grid.notices:
        print(f"ocpflow: notice: {notice}", file=sys.stderr)
    campaign.forget_deleted_stores()
    replace_executor()
else:
    # Slurm's wall-time warning is meant for the simulation. If it ended the job's Snakemake or its
    # shell, the simulation would be killed in the middle of its checkpoint.
    signal.signal(signal.SIGUSR1, signal.SIG_IGN)

prepare_environment()


wildcard_constraints:
    point="[^/]+",


onstart:
    campaign.write_listing()


onerror:
    print(campaign.unfinished_report(), end="", file=sys.stderr)
