# The paper's run at its full length, in results/reference/paper: 8.5 million plain Verlet steps of 5000 ions.
# The state is the one where the paper's Table II is furthest below the campaign.
# All is as in its Table I but the split between pairs and mesh. That is left to the tuner, which meets the
# same bound on the force error in two thirds of the time. `protocol: paper` has the split as printed.
name: reference/paper
protocol: fast
ranks: 2
points:
  - gamma: 175
    particles: 5000
    dt: 0.01
    sample_interval: 0.01
    t_eq: 1000
    t_run: 83886.08
    tolerance: 1.0e-5
    core_radius: 0
    mesh_every: 1
