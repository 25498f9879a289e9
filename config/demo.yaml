# A dozen short runs, from weak to strong coupling: what `make demo` computes.
protocol: demo
t_run: 20971.52
points:
  - {kappa: 0, gamma: [1, 2], t_run: 10485.76}
  - {kappa: 0, gamma: [5, 10, 20, 50, 120]}
  - {kappa: 2, gamma: [12, 32, 72, 162, 302]}
