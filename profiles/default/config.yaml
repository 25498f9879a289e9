# Snakemake applies this to every run. A key here would replace the same key of profiles/slurm.
cores: all
keep-going: true
rerun-incomplete: true
scheduler: greedy  # follows the rules' priorities, and needs no solver
# Without `input`: a run would otherwise start again when a shorter t_run joins its grid.
rerun-triggers: [mtime, params, code]
# Everything but `source-cache`, which Snakemake would keep in the home folder, even a read-only one.
shared-fs-usage: [persistence, input-output, software-deployment, software-deployment-cache, sources, storage-local-copies]
