# Large boxes at states of magnetised.yaml and magnetised_checks.yaml, which measure how far a small box's D* is from
# the infinite plasma's. D* needs far less time than the viscosities do. To compute them again:
#   snakemake --forceall --configfile config/magnetised_boxes.yaml
name: reference/magnetised/boxes
protocol: fast
particles: 32000
points:
  - {kappa: 0, gamma: 7, t_run: 1400, magnetisation: 0.3}
  - {kappa: 0, gamma: 13, t_run: 1600, magnetisation: [0.1, 0.55]}
  - {kappa: 0, gamma: 20, t_run: 1800, magnetisation: [0.1, 1]}
  - {kappa: 0, gamma: 32, t_run: 2000, magnetisation: 0.3}
  - {kappa: 0, gamma: 50, t_run: 2200, magnetisation: [0.1, 0.55]}
  - {kappa: 0, gamma: 85, t_run: 2400, magnetisation: 0.3}
  - {kappa: 0, gamma: 140, t_run: 2400, magnetisation: [0.1, 0.3]}
  - {kappa: 2, gamma: 8, t_run: 1700, magnetisation: 0.55}
  - {kappa: 2, gamma: 55, t_run: 3000, magnetisation: 0.3}
  - {kappa: 2, gamma: 100, t_run: 3400, magnetisation: [0.1, 1.3]}
  - {kappa: 2, gamma: 170, t_run: 3700, magnetisation: 0.3}
  - {kappa: 2, gamma: 350, t_run: 3900, magnetisation: 0.1}
  - {kappa: 0, gamma: [7, 20], particles: 16000, t_run: 2000, magnetisation: 3}
  - {kappa: 2, gamma: 8, particles: 16000, t_run: 2000, magnetisation: 3}
  - {kappa: 0, gamma: 0.5, particles: 12000, t_run: 1500, magnetisation: 1}
  - {kappa: 2, gamma: 0.5, particles: 12000, t_run: 1500, magnetisation: 0.55}
  - {kappa: 0, gamma: 140, particles: 16000, t_run: 4000, magnetisation: 3}
  # The correction is not fitted to a run whose label is "held out". Only its doubt is.
  - {label: held out, kappa: 0, gamma: 2, particles: 12000, t_run: 1200, magnetisation: 0.55}
  - {label: held out, kappa: 0, gamma: 13, t_run: 1600, magnetisation: 0.3}
  - {label: held out, kappa: 0, gamma: 32, t_run: 2000, magnetisation: [0.1, 0.55]}
  - {label: held out, kappa: 0, gamma: 50, t_run: 2200, magnetisation: [0.3, 1]}
  - {label: held out, kappa: 0, gamma: 85, t_run: 2400, magnetisation: 0.1}
  - {label: held out, kappa: 1, gamma: 60, t_run: 2600, magnetisation: 0.7}
  - {label: held out, kappa: 2, gamma: 55, t_run: 3000, magnetisation: 0.1}
  - {label: held out, kappa: 2, gamma: 100, t_run: 3400, magnetisation: 0.3}
  - {label: held out, kappa: 2, gamma: 170, t_run: 3700, magnetisation: 0.1}
  - {label: held out, kappa: 2, gamma: 350, t_run: 3900, magnetisation: 0.3}
  - {label: held out, kappa: 0, gamma: 2, particles: 12000, t_run: 1500, magnetisation: 3}
  - {label: held out, kappa: 2, gamma: 8, particles: 16000, t_run: 1700, magnetisation: 0.1}
  - {label: held out, kappa: 2, gamma: 100, particles: 16000, t_run: 3000, magnetisation: 3}
  - {label: held out, kappa: 2, gamma: 350, particles: 16000, t_run: 8000, magnetisation: 1}
  # Boxes twice as wide again, which test the value that the others give for the infinite plasma.
  - {label: held out, kappa: 0, gamma: 20, particles: 200000, t_run: 1000, magnetisation: 0.3}
  - {label: held out, kappa: 2, gamma: 100, particles: 200000, t_run: 1800, magnetisation: 0.55}
  # These set nothing, and judge that doubt.
  - {<<: &last {label: last held out, particles: 12000, t_run: 1500}, kappa: 0, gamma: 0.5, magnetisation: 3}
  - {<<: *last, kappa: 0, gamma: 10, magnetisation: 1.8}
  - {<<: *last, kappa: 1, gamma: 4, magnetisation: [0.5, 2]}
  - {<<: &last_liquid {label: last held out, particles: 16000, t_run: 4000}, kappa: 0, gamma: 85, magnetisation: 1.6}
  - {<<: *last_liquid, kappa: 2, gamma: 30, magnetisation: [0.25, 1]}
  - {<<: *last_liquid, kappa: 2, gamma: 240, magnetisation: 0.45}
  - {<<: *last_liquid, kappa: 2, gamma: 350, magnetisation: 3}
