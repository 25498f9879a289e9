# Checks of the campaign's method, in results/reference/checks. `python -m benchmarks.campaign` reads them.
name: reference/checks
protocol: fast
ranks: 1
points:
  # The scatter of independent runs, against their errors.
  - {gamma: 1, particles: 250, t_run: 10485.76, replicas: 16}
  - {gamma: 20, particles: 250, t_run: 20971.52, replicas: 16}
  - {gamma: 120, particles: 250, t_run: 31457.28, replicas: 16}
  # Short steps for close pairs alone, against plain short steps for all.
  - {gamma: 0.5, particles: 250, t_run: 41943.04}
  - {gamma: 0.5, particles: 250, t_run: 20971.52, dt: 0.007, core_radius: 0, label: plain Verlet}
  - {gamma: 1, particles: 250, t_run: 20971.52, dt: 0.01, core_radius: 0, label: plain Verlet}
  - {gamma: 1, particles: 250, t_run: 41943.04, seed: 2, dt: 0.01, core_radius: 0, label: plain Verlet}
  # Finite size.
  - {gamma: [20, 150], particles: [1000, 2000, 5000]}
  - {gamma: 1, particles: [1000, 2000], t_run: 41943.04}
  - {gamma: 1, particles: 5000, t_run: 20971.52}
  - {gamma: 402, kappa: 2, particles: 4000, t_run: 167772.16}
  - {gamma: 0.1, particles: 125, replicas: 2}
  - {gamma: 0.1, particles: 2000, t_run: 41943.04, replicas: 2}
  - {gamma: 0.1, particles: 2000, seed: 3, replicas: 2}
  - {gamma: 32, kappa: 2, particles: 4000, swap_interval: 2, t_eq: 3000}
  # Half the time step, with the mesh force held back for as many steps as before.
  - {gamma: 1, dt: 0.05, mesh_every: 2, t_run: 41943.04, label: half the time step}
  - {gamma: 20, dt: 0.15, mesh_every: 2, core_radius: 0, t_run: 167772.16, label: half the time step}
  - {gamma: 150, dt: 0.2, mesh_every: 2, t_run: 167772.16, label: half the time step}
  - {gamma: 12, kappa: 2, dt: 0.17, core_radius: 1.4, t_run: 671088.64, label: half the time step}
  # Half the force tolerance.
  - {gamma: 1, tolerance: 1.5e-4, label: half the tolerance}
  - {gamma: 20, tolerance: 1.1e-4, t_run: 167772.16, label: half the tolerance}
  - {gamma: 150, tolerance: 4.1e-5, t_run: 167772.16, label: half the tolerance}
  # Table I as printed.
  - {gamma: 2, protocol: paper, t_run: 5242.88, ranks: 2, label: paper protocol}
  # The scatter of independent shear runs, against their errors.
  - {method: shear, gamma: 30, seed: 101, replicas: 16, t_run: 1500}
  # Rates below those of the campaign's ladders.
  - {method: shear, kappa: 2, gamma: 82, shear_rate: 0.003, particles: 4000, seed: 2, t_run: 80000}
  - {method: shear, gamma: 30, shear_rate: 0.006, particles: 4000, seed: 2, t_run: 25000}
  # The automatic step and cut-off under the strongest screening.
  - {method: shear, kappa: 5, gamma: 8000, shear_rate: 0.0007, particles: 1000, t_run: 400000}
  - {method: shear, kappa: 5, gamma: 8000, shear_rate: 0.0007, particles: 1000, t_run: 400000, seed: 2, dt: 0.6, cutoff: 3.2}
  - {method: shear, kappa: 4, gamma: 450, shear_rate: 0.009, particles: 1000, t_run: 100000}
  - {method: shear, kappa: 4, gamma: 450, shear_rate: 0.009, particles: 1000, t_run: 100000, seed: 2, dt: 0.6, cutoff: 3.6}
  - {method: shear, kappa: 5, gamma: 60, shear_rate: 0.02, particles: 1000, t_run: 30000}
  - {method: shear, kappa: 5, gamma: 60, shear_rate: 0.02, particles: 1000, t_run: 30000, seed: 2, dt: 0.27, cutoff: 3.0}
