# Checks of the campaign's method, in results/reference/checks. docs/results.md and docs/accuracy.md read them.
name: reference/checks
protocol: fast
particles: 250
ranks: 1
points:
  # Does the scatter of independent runs match their errors?
  - {gamma: 1, t_run: 10485.76, replicas: 16}
  - {gamma: 20, t_run: 20971.52, replicas: 16}
  - {gamma: 120, t_run: 31457.28, replicas: 16}
  # Short steps for close pairs alone, against plain short steps for all.
  - {gamma: 0.5, t_run: 41943.04}
  - {gamma: 0.5, t_run: 20971.52, dt: 0.007, core_radius: 0, label: plain Verlet}
  - {gamma: 1, t_run: 20971.52, dt: 0.01, core_radius: 0, label: plain Verlet}
