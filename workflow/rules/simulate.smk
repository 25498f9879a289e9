import os


def ranks(wildcards):
    return campaign.points[wildcards.point].ranks


def tasks(wildcards, threads):
    """On one machine Snakemake lowers `threads` to the cores there are, and the ranks follow."""
    return ranks(wildcards) if workflow.non_local_exec or workflow.remote_exec else threads


def in_slurm_job():
    return workflow.remote_exec and "SLURM_JOB_ID" in os.environ


def mpi(wildcards):
    """Where this resource is set, the Slurm plugin leaves it to the rule to call srun.

    Its own srun would lose SLURM_CONF. It refuses to submit a single task that has the resource, so a
    one-rank point gets it only once it is inside its job.
    """
    return "yes" if ranks(wildcards) > 1 or in_slurm_job() else None


def command(wildcards, resources):
    text = campaign.simulate_command(wildcards.point, resources.launcher, resources.tasks)
    # Slurm's wall-time warning reaches only what srun has started.
    return f"srun --mpi=none --ntasks=1 {text}" if resources.tasks == 1 and in_slurm_job() else text


# Run, resume or extend one point. Snakemake deletes outputs before a job, so the store is not one.
rule simulate:
    input:
        ancient(lambda wildcards: campaign.waits_for(wildcards.point)),
    output:
        RESULTS + "/done/{point}.json",
    log:
        RESULTS + "/logs/simulate/{point}.log",
    params:
        # Snakemake does not track a parameter that depends on resources: other ranks rerun nothing.
        command=command,
    priority: lambda wildcards: campaign.priority(wildcards.point)
    threads: ranks
    resources:
        launcher="mpiexec",
        tasks=tasks,
        mpi=mpi,
        cpus_per_task=1,
        mem_mb_per_cpu=lambda wildcards: campaign.memory_mb(wildcards.point),
        runtime=lambda wildcards, attempt: campaign.minutes(wildcards.point, attempt),
    shell:
        "OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 {params.command} > {log:q} 2>&1"
