# Snakemake applies this to every run. A key here would replace the same key of profiles/slurm.
cores: all
keep-going: true
rerun-incomplete: true
scheduler: greedy  # follows the rules' priorities, and needs no solver
# Without `input`: a run would otherwise start again when a shorter t_run joins its grid.
rerun-triggers: [mtime, params, code]
