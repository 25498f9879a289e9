# A protocol says how a point is simulated. Whatever it leaves out is chosen from Γ and κ.
# Lengths are in Wigner-Seitz radii and times in 1/ω_p. To add a protocol, add a block like these.
# Results are named after these values, so changing one starts new runs and keeps the old ones.

# Table I of Daligault, Rasmussen and Baalrud, Phys. Rev. E 90, 033105 (2014).
paper:
  particles: 5000
  dt: 0.01
  sample_interval: 0.01  # stress at every step
  t_eq: 1000
  alpha: 0.64
  cutoff: 5.0
  mesh: 54
  tolerance: 1.0e-5
  core_radius: 0  # plain velocity Verlet
  mesh_every: 1
  weak_coupling:
    below_gamma: 0.5
    particles: 50000
    dt: 0.001
    sample_interval: 0.001
    alpha: 1.0
    mesh: 64

# The same viscosity within its error bar, at a small fraction of the cost.
fast:
  particles: 500

# For trying things out: a smaller box and a short equilibration.
demo:
  particles: 250
  t_eq: 500
