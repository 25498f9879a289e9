def ranks(wildcards):
    return campaign.points[wildcards.point].ranks


def tasks(wildcards, threads):
    """On one machine Snakemake lowers `threads` to the cores there are, and the ranks follow."""
    return ranks(wildcards) if workflow.non_local_exec or workflow.remote_exec else threads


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
        command=lambda wildcards, resources: campaign.simulate_command(
            wildcards.point, resources.launcher, resources.tasks
        ),
    priority: lambda wildcards: campaign.priority(wildcards.point)
    threads: ranks
    resources:
        launcher="mpiexec",
        tasks=tasks,
        # The Slurm plugin only asks whether `mpi` is set, and refuses it for a single task.
        mpi=lambda wildcards: "yes" if ranks(wildcards) > 1 else None,
        cpus_per_task=1,
        mem_mb_per_cpu=lambda wildcards: campaign.memory_mb(wildcards.point),
        runtime=lambda wildcards, attempt: campaign.minutes(wildcards.point, attempt),
    shell:
        "OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 {params.command} > {log:q} 2>&1"
