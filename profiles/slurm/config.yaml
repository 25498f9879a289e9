# snakemake --profile slurm
# Each point is one job. Its ranks, memory and wall time come from its size.

# ---- Set these for your cluster. ----
set-resources:
  simulate:
    # slurm_partition: compute
    # slurm_account: my-project
    # qos: long
    # constraint: avx512
    # nodes: 2  # by default, as few as hold a point's ranks
    # Starts the ranks; `-n RANKS` is appended. pmi2 suits the mpich wheel and other MPICH builds.
    # Open MPI needs --mpi=pmix. `srun --mpi=list` shows what the cluster has.
    launcher: srun --mpi=pmi2 --kill-on-bad-exit=1
    # Tells the run to checkpoint and stop two minutes before its wall time. Other sbatch flags may
    # follow, but none that has a key above, nor those for time, tasks or memory.
    slurm_extra: --signal=USR1@120
resources:
  runtime: 1440  # the partition's limit, in minutes. A longer point goes on in a retry.
retries: 10  # each stop at the wall time uses one
jobs: 100  # queued or running at once
local-cores: 2  # for analysis and figures, which run where Snakemake does
# ---- Nothing below needs to change. ----

executor: slurm
set-resource-scopes:
  runtime: local  # makes the limit above one for each job, not a budget that the jobs share
latency-wait: 60
slurm-status-command: squeue  # needs no job accounting; a job that squeue has forgotten has left a receipt
slurm-init-seconds-before-status-checks: 10  # the plugin waits longer while nothing finishes
