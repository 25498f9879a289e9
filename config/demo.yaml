# A dozen short runs, from weak to strong coupling: what `make demo` computes.
protocol: demo
t_run: 20971.52
points:
  - {kappa: 0, gamma: [1, 2], t_run: 10485.76}
  - {kappa: 0, gamma: [5, 10, 20, 50, 120]}
  - {kappa: 2, gamma: [12, 32, 72, 162, 302]}
  # The infinite plasma to about 1%, by homogeneous shear. This run picks its own box and rates.
  - {kappa: 0, gamma: 20, method: shear, t_eq: auto, t_run: 3000}
