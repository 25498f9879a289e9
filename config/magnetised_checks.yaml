# Runs that test those of magnetised.yaml, and judge `lookup` in a field. To compute them again:
#   snakemake --forceall --configfile config/magnetised_checks.yaml
name: reference/magnetised/checks
protocol: fast
heat_current: true
points:
  # Two-body collisions alone, where Chapman-Enskog theory is exact.
  - {label: dilute, kappa: 6, gamma: 2, particles: 128, t_run: 300000, magnetisation: 0.04, replicas: 4}
  - {label: weak field, kappa: 0, gamma: 20, t_run: 30000, magnetisation: 0.002}
  # Other boxes, at states of magnetised.yaml. D* needs far less time than the viscosities do.
  - {label: box, kappa: 0, gamma: 20, particles: 128, t_run: 60000, magnetisation: [0.3, 1]}
  - {label: box, kappa: 0, gamma: 20, particles: 2000, t_run: 15000, magnetisation: 1}
  - {label: box, kappa: 0, gamma: 20, particles: 2000, t_run: 5000, magnetisation: [0.1, 0.3]}
  - {label: box, kappa: 0, gamma: 20, particles: 1500, t_run: 4000, magnetisation: 3}
  - {label: box, kappa: 0, gamma: 140, particles: 1500, t_run: 10000, magnetisation: 0.3}
  - {label: box, kappa: 2, gamma: 100, particles: 1500, t_run: 15000, magnetisation: [0.1, 0.55]}
  - {label: box, kappa: 0, gamma: 2, particles: 1500, t_run: 3000, magnetisation: 0.55}
  - {label: box, kappa: 0, gamma: 0.5, particles: 1500, t_run: 2500, magnetisation: 1}
  - {label: box, kappa: 2, gamma: 8, particles: 1500, t_run: 5000, magnetisation: 0.55}
  - {label: box, kappa: 0, gamma: 20, particles: 20000, t_run: 6000, magnetisation: 0.3}
  - {label: box, kappa: 2, gamma: 100, particles: 20000, t_run: 12000, magnetisation: 0.55}
  - {<<: &steps {kappa: 0, gamma: 20, particles: 250, t_run: 20000, magnetisation: 3, replicas: 4}, label: usual step}
  - {<<: *steps, label: half step, dt: 0.085}
  # No constant is fitted to a run whose label is "held out".
  - {<<: &gas {label: held out, particles: 250, t_run: 15000}, kappa: 0, gamma: 1.1, magnetisation: 0.3}
  - {<<: *gas, kappa: 0, gamma: 10, magnetisation: 1.8}
  - {<<: *gas, kappa: 1, gamma: 4, magnetisation: 0.5}
  - {<<: *gas, kappa: 2, gamma: 30, magnetisation: 0.25}
  - {<<: *gas, kappa: 0, gamma: 0.25, magnetisation: 0.04}
  - {<<: *gas, kappa: 1, gamma: 2, magnetisation: 0.2,
     species: [{charge: 1, mass: 2, fraction: 0.5}, {charge: 1, mass: 3, fraction: 0.5}]}
  - {<<: &liquid {label: held out, particles: 300, t_run: 30000}, kappa: 0, gamma: 40, magnetisation: 0.03}
  - {<<: *liquid, kappa: 1, gamma: 60, magnetisation: 0.7}
  - {<<: *liquid, kappa: 2, gamma: 240, magnetisation: 0.45}
  - {<<: *gas, kappa: 1, gamma: 4, magnetisation: 2}
  - {<<: *liquid, kappa: 0, gamma: 85, magnetisation: 1.6}
  - {<<: *liquid, kappa: 2, gamma: 30, magnetisation: 1}
