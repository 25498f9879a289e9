# The 71 points of Tables II and III of Daligault, Rasmussen and Baalrud, Phys. Rev. E 90, 033105 (2014).
# On the `paper` protocol they need a cluster: `ocpflow status` gives the cost.
# `snakemake --config protocol=fast` runs them on a workstation.
protocol: paper
t_run: 83886.08
points:
  - kappa: 0
    gamma: [0.1, 0.5, 0.7, 1, 2, 3, 4, 5, 7, 10, 12, 15, 17, 18, 19, 20, 21, 23, 25, 27, 30, 32,
            35, 40, 45, 50, 55, 60, 65, 70, 75, 80, 85, 90, 95, 100, 105, 110, 115, 120, 130, 140, 175, 200]
  - kappa: 2
    gamma: [2, 12, 32, 42, 52, 62, 72, 82, 92, 102, 112, 122, 132, 142,
            162, 182, 202, 222, 242, 262, 282, 302, 322, 342, 362, 382, 402]
  # The shorter lengths of Fig. 2. They are the first parts of the runs above, and add no steps.
  - kappa: 0
    gamma: [0.5, 30, 120]
    t_run: [5242.88, 10485.76, 20971.52, 41943.04]
