# Mixtures that fill the range of `lookup`'s model evenly. `python -m calibration.mixture_survey` wrote this file.
# No value is fitted to a mixture whose label ends in "held out". To compute the runs again:
#   snakemake --forceall --configfile config/mixtures_survey.yaml
name: reference/mixtures/survey
protocol: fast
points:
  - {label: mixture 1, kappa: 0, gamma: 9.1, particles: 250, t_run: 34000,
     species: [{charge: 1, mass: 1, fraction: 0.64}, {charge: 4.9, mass: 5.1, fraction: 0.36}]}
  - {label: mixture 2, kappa: 2.3, gamma: 140, particles: 250, t_run: 46000,
     species: [{charge: 1, mass: 1, fraction: 0.44}, {charge: 1.7, mass: 7.4, fraction: 0.3}, {charge: 2.7, mass: 33, fraction: 0.26}]}
  - {label: mixture 3, kappa: 0.9, gamma: 120, particles: 700, t_run: 38000,
     species: [{charge: 1, mass: 1, fraction: 0.97}, {charge: 6.9, mass: 5.7, fraction: 0.03}]}
  - {label: mixture 4, kappa: 2.6, gamma: 31, particles: 250, t_run: 46000,
     species: [{charge: 1, mass: 1, fraction: 0.14}, {charge: 1.6, mass: 7, fraction: 0.86}]}
  - {label: mixture 5, kappa: 1.4, gamma: 0.9, particles: 250, t_run: 15000,
     species: [{charge: 1, mass: 1, fraction: 0.2}, {charge: 3.5, mass: 15, fraction: 0.8}]}
  - {label: mixture 6, kappa: 3, gamma: 560, particles: 500, t_run: 98000,
     species: [{charge: 1, mass: 1, fraction: 0.55}, {charge: 1.9, mass: 1.6, fraction: 0.36}, {charge: 6.1, mass: 3.9, fraction: 0.09}]}
  - {label: mixture 7, kappa: 0, gamma: 68, particles: 500, t_run: 23000,
     species: [{charge: 1, mass: 1, fraction: 0.82}, {charge: 2.3, mass: 22, fraction: 0.18}]}
  - {label: mixture 8, kappa: 1.8, gamma: 39, particles: 250, t_run: 29000,
     species: [{charge: 1, mass: 1, fraction: 0.36}, {charge: 8.6, mass: 12, fraction: 0.64}]}
  - {label: mixture 9, kappa: 0.7, gamma: 30, particles: 250, t_run: 79000,
     species: [{charge: 1, mass: 1, fraction: 0.7}, {charge: 1.7, mass: 1.2, fraction: 0.3}]}
  - {label: mixture 10, kappa: 2.8, gamma: 250, particles: 250, t_run: 55000,
     species: [{charge: 1, mass: 1, fraction: 0.51}, {charge: 9.9, mass: 22, fraction: 0.49}]}
  - {label: mixture 11, kappa: 0, gamma: 82, particles: 500, t_run: 24000,
     species: [{charge: 1, mass: 1, fraction: 0.12}, {charge: 3.7, mass: 6.3, fraction: 0.88}]}
  - {label: mixture 12, kappa: 2.1, gamma: 3.1, particles: 400, t_run: 16000,
     species: [{charge: 1, mass: 1, fraction: 0.95}, {charge: 5.7, mass: 26, fraction: 0.05}]}
  - {label: mixture 13, kappa: 0, gamma: 5.8, particles: 250, t_run: 24000,
     species: [{charge: 1, mass: 1, fraction: 0.92}, {charge: 8, mass: 44, fraction: 0.08}]}
  - {label: mixture 14, kappa: 1.6, gamma: 210, particles: 500, t_run: 47000,
     species: [{charge: 1, mass: 1, fraction: 0.3}, {charge: 1, mass: 2.5, fraction: 0.7}]}
  - {label: mixture 15, kappa: 1.2, gamma: 43, particles: 250, t_run: 41000,
     species: [{charge: 1, mass: 1, fraction: 0.25}, {charge: 2.3, mass: 3.5, fraction: 0.16}, {charge: 4.5, mass: 9.9, fraction: 0.59}]}
  - {label: mixture 16, kappa: 3.4, gamma: 160, particles: 250, t_run: 190000,
     species: [{charge: 1, mass: 1, fraction: 0.88}, {charge: 2.8, mass: 2.3, fraction: 0.12}]}
  - {label: mixture 17, kappa: 1, gamma: 17, particles: 250, t_run: 15000,
     species: [{charge: 1, mass: 1, fraction: 0.16}, {charge: 9.3, mass: 35, fraction: 0.84}]}
  - {label: mixture 18, kappa: 3.4, gamma: 420, particles: 500, t_run: 120000,
     species: [{charge: 1, mass: 1, fraction: 0.96}, {charge: 1.9, mass: 5.3, fraction: 0.04}]}
  - {label: mixture 19, kappa: 0, gamma: 85, particles: 500, t_run: 26000,
     species: [{charge: 1, mass: 1, fraction: 0.77}, {charge: 5.5, mass: 15, fraction: 0.23}]}
  - {label: mixture 20, kappa: 1.7, gamma: 14, particles: 250, t_run: 53000,
     species: [{charge: 1, mass: 1, fraction: 0.36}, {charge: 1.9, mass: 1.5, fraction: 0.24}, {charge: 3.9, mass: 2.4, fraction: 0.4}]}
  - {label: mixture 21, kappa: 0, gamma: 2.3, particles: 250, t_run: 29000,
     species: [{charge: 1, mass: 1, fraction: 0.32}, {charge: 1.3, mass: 1.7, fraction: 0.68}]}
  - {label: mixture 22, kappa: 2.1, gamma: 140, particles: 500, t_run: 40000,
     species: [{charge: 1, mass: 1, fraction: 0.84}, {charge: 7.6, mass: 16, fraction: 0.16}]}
  - {label: mixture 23, kappa: 0.5, gamma: 51, particles: 250, t_run: 84000,
     species: [{charge: 1, mass: 1, fraction: 0.89}, {charge: 3, mass: 3.3, fraction: 0.11}]}
  - {label: mixture 24, kappa: 2.9, gamma: 190, particles: 250, t_run: 36000,
     species: [{charge: 1, mass: 1, fraction: 0.23}, {charge: 4.3, mass: 33, fraction: 0.77}]}
  - {label: mixture 25, kappa: 0, gamma: 24, particles: 500, t_run: 28000,
     species: [{charge: 1, mass: 1, fraction: 0.58}, {charge: 1.4, mass: 2.2, fraction: 0.38}, {charge: 2.5, mass: 6.6, fraction: 0.04}]}
  - {label: mixture 26, kappa: 1.9, gamma: 150, particles: 250, t_run: 79000,
     species: [{charge: 1, mass: 1, fraction: 0.1}, {charge: 5.2, mass: 3.9, fraction: 0.9}]}
  - {label: mixture 27, kappa: 1.3, gamma: 140, particles: 500, t_run: 15000,
     species: [{charge: 1, mass: 1, fraction: 0.56}, {charge: 1.5, mass: 44, fraction: 0.44}]}
  - {label: mixture 28, kappa: 3.2, gamma: 5.1, particles: 250, t_run: 29000,
     species: [{charge: 1, mass: 1, fraction: 0.67}, {charge: 7.3, mass: 8.1, fraction: 0.33}]}
  - {label: mixture 29, kappa: 0.8, gamma: 4.6, particles: 250, t_run: 23000,
     species: [{charge: 1, mass: 1, fraction: 0.51}, {charge: 3.3, mass: 3.8, fraction: 0.35}, {charge: 6.6, mass: 8.2, fraction: 0.14}]}
  - {label: mixture 30, kappa: 2.7, gamma: 650, particles: 500, t_run: 35000,
     species: [{charge: 1, mass: 1, fraction: 0.44}, {charge: 3.2, mass: 19, fraction: 0.56}]}
  - {label: mixture 31, kappa: 0, gamma: 41, particles: 250, t_run: 36000,
     species: [{charge: 1, mass: 1, fraction: 0.26}, {charge: 8.9, mass: 6.2, fraction: 0.74}]}
  - {label: mixture 32, kappa: 2.5, gamma: 42, particles: 350, t_run: 67000,
     species: [{charge: 1, mass: 1, fraction: 0.94}, {charge: 2.1, mass: 15, fraction: 0.06}]}
  - {label: mixture 33, kappa: 0.9, gamma: 12, particles: 250, t_run: 15000,
     species: [{charge: 1, mass: 1, fraction: 0.38}, {charge: 3.9, mass: 31, fraction: 0.62}]}
  - {label: mixture 34, kappa: 2.6, gamma: 160, particles: 250, t_run: 120000,
     species: [{charge: 1, mass: 1, fraction: 0.81}, {charge: 5.7, mass: 5.3, fraction: 0.19}]}
  - {label: mixture 35, kappa: 0, gamma: 130, particles: 500, t_run: 38000,
     species: [{charge: 1, mass: 1, fraction: 0.91}, {charge: 1.9, mass: 8.2, fraction: 0.09}]}
  - {label: mixture 36, kappa: 2.4, gamma: 16, particles: 250, t_run: 24000,
     species: [{charge: 1, mass: 1, fraction: 0.11}, {charge: 2.4, mass: 2.2, fraction: 0.08}, {charge: 9.7, mass: 8.2, fraction: 0.81}]}
  - {label: mixture 37, kappa: 0, gamma: 1.1, particles: 250, t_run: 18000,
     species: [{charge: 1, mass: 1, fraction: 0.15}, {charge: 4.5, mass: 2.8, fraction: 0.85}]}
  - {label: mixture 38, kappa: 1.8, gamma: 210, particles: 700, t_run: 45000,
     species: [{charge: 1, mass: 1, fraction: 0.97}, {charge: 3, mass: 12, fraction: 0.03}]}
  - {label: mixture 39, kappa: 1.5, gamma: 69, particles: 250, t_run: 62000,
     species: [{charge: 1, mass: 1, fraction: 0.76}, {charge: 7.9, mass: 12, fraction: 0.24}]}
  - {label: mixture 40, kappa: 3.1, gamma: 180, particles: 250, t_run: 58000,
     species: [{charge: 1, mass: 1, fraction: 0.37}, {charge: 1.1, mass: 8.2, fraction: 0.25}, {charge: 1.2, mass: 25, fraction: 0.38}]}
  - {label: mixture 41, kappa: 0, gamma: 22, particles: 250, t_run: 38000,
     species: [{charge: 1, mass: 1, fraction: 0.53}, {charge: 2.3, mass: 3.7, fraction: 0.35}, {charge: 6.7, mass: 22, fraction: 0.12}]}
  - {label: mixture 42, kappa: 2, gamma: 130, particles: 250, t_run: 130000,
     species: [{charge: 1, mass: 1, fraction: 0.42}, {charge: 1.6, mass: 1.2, fraction: 0.58}]}
  - {label: mixture 43, kappa: 0.7, gamma: 81, particles: 500, t_run: 15000,
     species: [{charge: 1, mass: 1, fraction: 0.28}, {charge: 4.7, mass: 22, fraction: 0.72}]}
  - {label: mixture 44, kappa: 2.8, gamma: 16, particles: 300, t_run: 68000,
     species: [{charge: 1, mass: 1, fraction: 0.93}, {charge: 2.7, mass: 4.7, fraction: 0.07}]}
  - {label: mixture 45, kappa: 1.1, gamma: 9.4, particles: 350, t_run: 45000,
     species: [{charge: 1, mass: 1, fraction: 0.94}, {charge: 2.3, mass: 3.7, fraction: 0.06}]}
  - {label: mixture 46, kappa: 3.3, gamma: 1100, particles: 500, t_run: 22000,
     species: [{charge: 1, mass: 1, fraction: 0.13}, {charge: 8.2, mass: 48, fraction: 0.87}]}
  - {label: mixture 47, kappa: 0, gamma: 34, particles: 250, t_run: 67000,
     species: [{charge: 1, mass: 1, fraction: 0.48}, {charge: 3.6, mass: 2.6, fraction: 0.52}]}
  - {label: mixture 48, kappa: 1.5, gamma: 18, particles: 250, t_run: 41000,
     species: [{charge: 1, mass: 1, fraction: 0.73}, {charge: 5.9, mass: 11, fraction: 0.27}]}
  - {label: mixture 49, kappa: 0, gamma: 18, particles: 250, t_run: 41000,
     species: [{charge: 1, mass: 1, fraction: 0.22}, {charge: 1.5, mass: 4.2, fraction: 0.78}]}
  - {label: mixture 50, kappa: 1.7, gamma: 48, particles: 250, t_run: 55000,
     species: [{charge: 1, mass: 1, fraction: 0.9}, {charge: 6.9, mass: 30, fraction: 0.1}]}
  - {label: mixture 51, kappa: 1.1, gamma: 130, particles: 500, t_run: 53000,
     species: [{charge: 1, mass: 1, fraction: 0.83}, {charge: 2.5, mass: 1.6, fraction: 0.17}]}
  - {label: mixture 52, kappa: 3.5, gamma: 96, particles: 250, t_run: 46000,
     species: [{charge: 1, mass: 1, fraction: 0.34}, {charge: 5, mass: 16, fraction: 0.66}]}
  - {label: mixture 53, kappa: 0.6, gamma: 1.4, particles: 250, t_run: 15000,
     species: [{charge: 1, mass: 1, fraction: 0.57}, {charge: 8.6, mass: 15, fraction: 0.43}]}
  - {label: mixture 54, kappa: 3, gamma: 610, particles: 500, t_run: 110000,
     species: [{charge: 1, mass: 1, fraction: 0.47}, {charge: 1.5, mass: 1.4, fraction: 0.32}, {charge: 2.2, mass: 2, fraction: 0.21}]}
  - {label: mixture 55, kappa: 0, gamma: 43, particles: 500, t_run: 28000,
     species: [{charge: 1, mass: 1, fraction: 0.96}, {charge: 6.3, mass: 39, fraction: 0.04}]}
  - {label: mixture 56, kappa: 2.2, gamma: 81, particles: 250, t_run: 72000,
     species: [{charge: 1, mass: 1, fraction: 0.17}, {charge: 3.3, mass: 3.9, fraction: 0.83}]}
  - {label: mixture 57, kappa: 1.3, gamma: 23, particles: 350, t_run: 57000,
     species: [{charge: 1, mass: 1, fraction: 0.94}, {charge: 5.4, mass: 4.3, fraction: 0.06}]}
  - {label: mixture 58, kappa: 3.1, gamma: 500, particles: 250, t_run: 82000,
     species: [{charge: 1, mass: 1, fraction: 0.25}, {charge: 4.1, mass: 9.9, fraction: 0.75}]}
  - {label: mixture 59, kappa: 0, gamma: 87, particles: 500, t_run: 25000,
     species: [{charge: 1, mass: 1, fraction: 0.27}, {charge: 3.7, mass: 3.7, fraction: 0.19}, {charge: 9.2, mass: 9.1, fraction: 0.54}]}
  - {label: mixture 60, kappa: 1.9, gamma: 1.6, particles: 250, t_run: 15000,
     species: [{charge: 1, mass: 1, fraction: 0.86}, {charge: 2, mass: 38, fraction: 0.14}]}
  - {label: mixture 61, kappa: 0, gamma: 4.8, particles: 250, t_run: 17000,
     species: [{charge: 1, mass: 1, fraction: 0.69}, {charge: 3.1, mass: 21, fraction: 0.31}]}
  - {label: mixture 62, kappa: 2.4, gamma: 400, particles: 500, t_run: 52000,
     species: [{charge: 1, mass: 1, fraction: 0.53}, {charge: 4.3, mass: 6.7, fraction: 0.47}]}
  - {label: mixture 63, kappa: 0.8, gamma: 52, particles: 250, t_run: 29000,
     species: [{charge: 1, mass: 1, fraction: 0.07}, {charge: 1.1, mass: 2.2, fraction: 0.04}, {charge: 1.4, mass: 13, fraction: 0.89}]}
  - {label: mixture 64, kappa: 2.7, gamma: 46, particles: 400, t_run: 69000,
     species: [{charge: 1, mass: 1, fraction: 0.95}, {charge: 7.4, mass: 4.9, fraction: 0.05}]}
  - {label: mixture 65, kappa: 1.5, gamma: 24, particles: 250, t_run: 62000,
     species: [{charge: 1, mass: 1, fraction: 0.8}, {charge: 1.1, mass: 6.3, fraction: 0.2}]}
  - {label: mixture 66, kappa: 3.1, gamma: 280, particles: 250, t_run: 96000,
     species: [{charge: 1, mass: 1, fraction: 0.39}, {charge: 8.1, mass: 6.3, fraction: 0.61}]}
  - {label: mixture 67, kappa: 0, gamma: 120, particles: 500, t_run: 15000,
     species: [{charge: 1, mass: 1, fraction: 0.11}, {charge: 1.7, mass: 7.1, fraction: 0.08}, {charge: 2.8, mass: 40, fraction: 0.81}]}
  - {label: mixture 68, kappa: 1.9, gamma: 10, particles: 250, t_run: 58000,
     species: [{charge: 1, mass: 1, fraction: 0.91}, {charge: 4.6, mass: 5.5, fraction: 0.09}]}
  - {label: mixture 69, kappa: 0, gamma: 0.49, particles: 700, t_run: 15000,
     species: [{charge: 1, mass: 1, fraction: 0.97}, {charge: 9.9, mass: 12, fraction: 0.03}]}
  - {label: mixture 70, kappa: 2.3, gamma: 360, particles: 500, t_run: 24000,
     species: [{charge: 1, mass: 1, fraction: 0.15}, {charge: 1.8, mass: 18, fraction: 0.85}]}
  - {label: mixture 71, kappa: 1, gamma: 66, particles: 250, t_run: 79000,
     species: [{charge: 1, mass: 1, fraction: 0.63}, {charge: 5.9, mass: 3.9, fraction: 0.37}]}
  - {label: mixture 72, kappa: 2.6, gamma: 72, particles: 250, t_run: 65000,
     species: [{charge: 1, mass: 1, fraction: 0.75}, {charge: 3.7, mass: 16, fraction: 0.25}]}
  - {label: mixture 73, kappa: 0, gamma: 20, particles: 250, t_run: 17000,
     species: [{charge: 1, mass: 1, fraction: 0.44}, {charge: 6.1, mass: 29, fraction: 0.56}]}
  - {label: mixture 74, kappa: 1.5, gamma: 92, particles: 250, t_run: 86000,
     species: [{charge: 1, mass: 1, fraction: 0.52}, {charge: 1.5, mass: 1.9, fraction: 0.35}, {charge: 3.4, mass: 6.5, fraction: 0.13}]}
  - {label: mixture 75, kappa: 1.2, gamma: 75, particles: 500, t_run: 37000,
     species: [{charge: 1, mass: 1, fraction: 0.93}, {charge: 8.4, mass: 19, fraction: 0.07}]}
  - {label: mixture 76, kappa: 3.3, gamma: 20, particles: 250, t_run: 77000,
     species: [{charge: 1, mass: 1, fraction: 0.29}, {charge: 2.2, mass: 1.4, fraction: 0.71}]}
  - {label: mixture 77, kappa: 0.6, gamma: 8.9, particles: 250, t_run: 36000,
     species: [{charge: 1, mass: 1, fraction: 0.13}, {charge: 2.6, mass: 2.4, fraction: 0.87}]}
  - {label: mixture 78, kappa: 2.8, gamma: 550, particles: 500, t_run: 68000,
     species: [{charge: 1, mass: 1, fraction: 0.56}, {charge: 2.4, mass: 3.9, fraction: 0.38}, {charge: 4.9, mass: 12, fraction: 0.06}]}
  - {label: mixture 79, kappa: 0, gamma: 34, particles: 250, t_run: 70000,
     species: [{charge: 1, mass: 1, fraction: 0.71}, {charge: 1.6, mass: 2.3, fraction: 0.29}]}
  - {label: mixture 80, kappa: 2.1, gamma: 42, particles: 250, t_run: 22000,
     species: [{charge: 1, mass: 1, fraction: 0.5}, {charge: 6.8, mass: 41, fraction: 0.5}]}
  - {label: mixture 81, kappa: 0, gamma: 14, particles: 250, t_run: 60000,
     species: [{charge: 1, mass: 1, fraction: 0.54}, {charge: 2.1, mass: 1.7, fraction: 0.36}, {charge: 3.2, mass: 2.3, fraction: 0.1}]}
  - {label: mixture 82, kappa: 2.2, gamma: 110, particles: 250, t_run: 36000,
     species: [{charge: 1, mass: 1, fraction: 0.22}, {charge: 6.4, mass: 21, fraction: 0.78}]}
  - {label: mixture 83, kappa: 0.6, gamma: 120, particles: 500, t_run: 36000,
     species: [{charge: 1, mass: 1, fraction: 0.35}, {charge: 2.1, mass: 3.7, fraction: 0.65}]}
  - {label: mixture 84, kappa: 3, gamma: 27, particles: 250, t_run: 38000,
     species: [{charge: 1, mass: 1, fraction: 0.82}, {charge: 8.9, mass: 26, fraction: 0.18}]}
  - {label: mixture 85, kappa: 1.1, gamma: 3.4, particles: 250, t_run: 15000,
     species: [{charge: 1, mass: 1, fraction: 0.47}, {charge: 1.9, mass: 4.7, fraction: 0.31}, {charge: 5.1, mass: 49, fraction: 0.22}]}
  - {label: mixture 86, kappa: 3.4, gamma: 800, particles: 500, t_run: 97000,
     species: [{charge: 1, mass: 1, fraction: 0.59}, {charge: 2.4, mass: 3.9, fraction: 0.41}]}
  - {label: mixture 87, kappa: 0, gamma: 48, particles: 250, t_run: 29000,
     species: [{charge: 1, mass: 1, fraction: 0.18}, {charge: 7.2, mass: 12, fraction: 0.82}]}
  - {label: mixture 88, kappa: 1.7, gamma: 59, particles: 500, t_run: 56000,
     species: [{charge: 1, mass: 1, fraction: 0.96}, {charge: 1.4, mass: 1.3, fraction: 0.04}]}
  - {label: mixture 89, kappa: 0.8, gamma: 23, particles: 250, t_run: 26000,
     species: [{charge: 1, mass: 1, fraction: 0.25}, {charge: 7.7, mass: 7, fraction: 0.75}]}
  - {label: mixture 90, kappa: 2.6, gamma: 310, particles: 350, t_run: 87000,
     species: [{charge: 1, mass: 1, fraction: 0.94}, {charge: 1.3, mass: 29, fraction: 0.06}]}
  - {label: mixture 91, kappa: 0, gamma: 73, particles: 500, t_run: 42000,
     species: [{charge: 1, mass: 1, fraction: 0.85}, {charge: 4.4, mass: 4.2, fraction: 0.15}]}
  - {label: mixture 92, kappa: 2.4, gamma: 4.5, particles: 250, t_run: 18000,
     species: [{charge: 1, mass: 1, fraction: 0.29}, {charge: 2.1, mass: 5.1, fraction: 0.19}, {charge: 3.1, mass: 11, fraction: 0.52}]}
  - {label: mixture 93, kappa: 0, gamma: 3.6, particles: 250, t_run: 18000,
     species: [{charge: 1, mass: 1, fraction: 0.55}, {charge: 1.9, mass: 9.6, fraction: 0.45}]}
  - {label: mixture 94, kappa: 1.9, gamma: 210, particles: 500, t_run: 44000,
     species: [{charge: 1, mass: 1, fraction: 0.68}, {charge: 9.5, mass: 5.8, fraction: 0.32}]}
  - {label: mixture 95, kappa: 1.3, gamma: 66, particles: 400, t_run: 44000,
     species: [{charge: 1, mass: 1, fraction: 0.95}, {charge: 4, mass: 28, fraction: 0.05}]}
  - {label: mixture 96, kappa: 3.2, gamma: 100, particles: 250, t_run: 48000,
     species: [{charge: 1, mass: 1, fraction: 0.06}, {charge: 2.2, mass: 2.8, fraction: 0.05}, {charge: 5.5, mass: 9.1, fraction: 0.89}]}
  - {label: mixture 97, kappa: 0, gamma: 6.4, particles: 250, t_run: 29000,
     species: [{charge: 1, mass: 1, fraction: 0.74}, {charge: 8.3, mass: 6.1, fraction: 0.26}]}
  - {label: mixture 98, kappa: 1.8, gamma: 94, particles: 250, t_run: 74000,
     species: [{charge: 1, mass: 1, fraction: 0.65}, {charge: 2.4, mass: 6.7, fraction: 0.35}]}
  - {label: mixture 99, kappa: 1.4, gamma: 220, particles: 500, t_run: 32000,
     species: [{charge: 1, mass: 1, fraction: 0.15}, {charge: 6, mass: 7.1, fraction: 0.85}]}
  - {label: mixture 100, kappa: 3, gamma: 31, particles: 700, t_run: 30000,
     species: [{charge: 1, mass: 1, fraction: 0.97}, {charge: 3.6, mass: 47, fraction: 0.03}]}
  - {label: mixture 101, kappa: 0.9, gamma: 1.2, particles: 250, t_run: 15000,
     species: [{charge: 1, mass: 1, fraction: 0.54}, {charge: 1.3, mass: 3.4, fraction: 0.36}, {charge: 1.7, mass: 15, fraction: 0.1}]}
  - {label: mixture 102, kappa: 2.5, gamma: 350, particles: 500, t_run: 38000,
     species: [{charge: 1, mass: 1, fraction: 0.21}, {charge: 6.7, mass: 8.1, fraction: 0.79}]}
  - {label: mixture 103, kappa: 0, gamma: 62, particles: 250, t_run: 31000,
     species: [{charge: 1, mass: 1, fraction: 0.37}, {charge: 2.7, mass: 16, fraction: 0.63}]}
  - {label: mixture 104, kappa: 2.3, gamma: 60, particles: 250, t_run: 110000,
     species: [{charge: 1, mass: 1, fraction: 0.81}, {charge: 4.8, mass: 3.4, fraction: 0.19}]}
  - {label: mixture 105, kappa: 1.2, gamma: 39, particles: 250, t_run: 53000,
     species: [{charge: 1, mass: 1, fraction: 0.52}, {charge: 2.9, mass: 6.5, fraction: 0.48}]}
  - {label: mixture 106, kappa: 3.3, gamma: 430, particles: 250, t_run: 77000,
     species: [{charge: 1, mass: 1, fraction: 0.7}, {charge: 4.4, mass: 30, fraction: 0.3}]}
  - {label: mixture 107, kappa: 0, gamma: 76, particles: 500, t_run: 44000,
     species: [{charge: 1, mass: 1, fraction: 0.95}, {charge: 1.2, mass: 1, fraction: 0.05}]}
  - {label: mixture 108, kappa: 1.6, gamma: 5, particles: 250, t_run: 15000,
     species: [{charge: 1, mass: 1, fraction: 0.08}, {charge: 3.9, mass: 6.7, fraction: 0.05}, {charge: 7.7, mass: 17, fraction: 0.87}]}
  - {label: mixture 109, kappa: 0, gamma: 6.7, particles: 250, t_run: 15000,
     species: [{charge: 1, mass: 1, fraction: 0.31}, {charge: 5.6, mass: 14, fraction: 0.69}]}
  - {label: mixture 110, kappa: 2.1, gamma: 310, particles: 500, t_run: 77000,
     species: [{charge: 1, mass: 1, fraction: 0.92}, {charge: 3.8, mass: 3.6, fraction: 0.08}]}
  - {label: mixture 111, kappa: 0.7, gamma: 22, particles: 250, t_run: 36000,
     species: [{charge: 1, mass: 1, fraction: 0.88}, {charge: 9.6, mass: 38, fraction: 0.12}]}
  - {label: mixture 112, kappa: 2.8, gamma: 84, particles: 250, t_run: 110000,
     species: [{charge: 1, mass: 1, fraction: 0.25}, {charge: 1.3, mass: 1.4, fraction: 0.16}, {charge: 1.8, mass: 2.3, fraction: 0.59}]}
  - {label: mixture 113, kappa: 0.5, gamma: 16, particles: 500, t_run: 29000,
     species: [{charge: 1, mass: 1, fraction: 0.96}, {charge: 4.1, mass: 16, fraction: 0.04}]}
  - {label: mixture 114, kappa: 2.9, gamma: 200, particles: 250, t_run: 130000,
     species: [{charge: 1, mass: 1, fraction: 0.17}, {charge: 3.1, mass: 2.1, fraction: 0.83}]}
  - {label: mixture 115, kappa: 0, gamma: 85, particles: 500, t_run: 17000,
     species: [{charge: 1, mass: 1, fraction: 0.36}, {charge: 1.9, mass: 3, fraction: 0.24}, {charge: 7.4, mass: 27, fraction: 0.4}]}
  - {label: mixture 116, kappa: 2.2, gamma: 29, particles: 250, t_run: 84000,
     species: [{charge: 1, mass: 1, fraction: 0.77}, {charge: 1.3, mass: 3.6, fraction: 0.23}]}
  - {label: mixture 117, kappa: 0, gamma: 1.2, particles: 250, t_run: 20000,
     species: [{charge: 1, mass: 1, fraction: 0.84}, {charge: 4, mass: 5.1, fraction: 0.16}]}
  - {label: mixture 118, kappa: 1.7, gamma: 150, particles: 500, t_run: 15000,
     species: [{charge: 1, mass: 1, fraction: 0.33}, {charge: 5.3, mass: 44, fraction: 0.67}]}
  - {label: mixture 119, kappa: 1, gamma: 77, particles: 250, t_run: 89000,
     species: [{charge: 1, mass: 1, fraction: 0.14}, {charge: 1.5, mass: 1.4, fraction: 0.1}, {charge: 2, mass: 1.7, fraction: 0.76}]}
  - {label: mixture 120, kappa: 3.4, gamma: 170, particles: 250, t_run: 130000,
     species: [{charge: 1, mass: 1, fraction: 0.89}, {charge: 9.1, mass: 15, fraction: 0.11}]}
  - {label: mixture 121, kappa: 0, gamma: 21, particles: 250, t_run: 15000,
     species: [{charge: 1, mass: 1, fraction: 0.11}, {charge: 2.2, mass: 34, fraction: 0.89}]}
  - {label: mixture 122, kappa: 2.5, gamma: 240, particles: 500, t_run: 61000,
     species: [{charge: 1, mass: 1, fraction: 0.57}, {charge: 3, mass: 2.9, fraction: 0.38}, {charge: 8.8, mass: 8.3, fraction: 0.05}]}
  - {label: mixture 123, kappa: 0.9, gamma: 100, particles: 500, t_run: 29000,
     species: [{charge: 1, mass: 1, fraction: 0.66}, {charge: 3.4, mass: 10, fraction: 0.34}]}
  - {label: mixture 124, kappa: 2.7, gamma: 2.4, particles: 250, t_run: 24000,
     species: [{charge: 1, mass: 1, fraction: 0.56}, {charge: 6.3, mass: 5.4, fraction: 0.44}]}
  - {label: mixture 125, kappa: 1.3, gamma: 7.5, particles: 250, t_run: 29000,
     species: [{charge: 1, mass: 1, fraction: 0.45}, {charge: 7.1, mass: 4.5, fraction: 0.55}]}
  - {label: mixture 126, kappa: 3.2, gamma: 1200, particles: 500, t_run: 86000,
     species: [{charge: 1, mass: 1, fraction: 0.86}, {charge: 1.5, mass: 11, fraction: 0.14}]}
  - {label: mixture 127, kappa: 0, gamma: 32, particles: 300, t_run: 56000,
     species: [{charge: 1, mass: 1, fraction: 0.93}, {charge: 5, mass: 8, fraction: 0.07}]}
  - {label: mixture 128, kappa: 2, gamma: 32, particles: 250, t_run: 26000,
     species: [{charge: 1, mass: 1, fraction: 0.28}, {charge: 2.6, mass: 22, fraction: 0.72}]}
  - {label: mixture 129, kappa: 0.7, gamma: 10, particles: 250, t_run: 41000,
     species: [{charge: 1, mass: 1, fraction: 0.55}, {charge: 2.1, mass: 2.3, fraction: 0.36}, {charge: 7.1, mass: 9.8, fraction: 0.09}]}
  - {label: mixture 130, kappa: 2.8, gamma: 240, particles: 250, t_run: 50000,
     species: [{charge: 1, mass: 1, fraction: 0.2}, {charge: 1.4, mass: 19, fraction: 0.8}]}
  - {label: mixture 131, kappa: 0, gamma: 110, particles: 500, t_run: 40000,
     species: [{charge: 1, mass: 1, fraction: 0.39}, {charge: 5.2, mass: 3.4, fraction: 0.61}]}
  - {label: mixture 132, kappa: 2, gamma: 15, particles: 250, t_run: 46000,
     species: [{charge: 1, mass: 1, fraction: 0.8}, {charge: 2.4, mass: 14, fraction: 0.2}]}
  - {label: mixture 133, kappa: 0, gamma: 0.56, particles: 250, t_run: 15000,
     species: [{charge: 1, mass: 1, fraction: 0.45}, {charge: 1.6, mass: 3.4, fraction: 0.3}, {charge: 2.1, mass: 6.5, fraction: 0.25}]}
  - {label: mixture 134, kappa: 1.6, gamma: 130, particles: 500, t_run: 41000,
     species: [{charge: 1, mass: 1, fraction: 0.63}, {charge: 8.8, mass: 6.5, fraction: 0.37}]}
  - {label: mixture 135, kappa: 1.2, gamma: 100, particles: 500, t_run: 15000,
     species: [{charge: 1, mass: 1, fraction: 0.16}, {charge: 3.2, mass: 42, fraction: 0.84}]}
  - {label: mixture 136, kappa: 3.3, gamma: 150, particles: 500, t_run: 73000,
     species: [{charge: 1, mass: 1, fraction: 0.96}, {charge: 6.4, mass: 7.1, fraction: 0.04}]}
  - {label: mixture 137, kappa: 0, gamma: 25, particles: 250, t_run: 50000,
     species: [{charge: 1, mass: 1, fraction: 0.29}, {charge: 4, mass: 3.5, fraction: 0.71}]}
  - {label: mixture 138, kappa: 2.4, gamma: 180, particles: 300, t_run: 100000,
     species: [{charge: 1, mass: 1, fraction: 0.93}, {charge: 5.5, mass: 13, fraction: 0.07}]}
  - {label: mixture 139, kappa: 1, gamma: 100, particles: 500, t_run: 52000,
     species: [{charge: 1, mass: 1, fraction: 0.87}, {charge: 1.9, mass: 2.4, fraction: 0.13}]}
  - {label: mixture 140, kappa: 2.6, gamma: 6.2, particles: 250, t_run: 15000,
     species: [{charge: 1, mass: 1, fraction: 0.26}, {charge: 2.7, mass: 4.9, fraction: 0.17}, {charge: 9.4, mass: 39, fraction: 0.57}]}
  - {label: mixture 141, kappa: 1.5, gamma: 13, particles: 250, t_run: 17000,
     species: [{charge: 1, mass: 1, fraction: 0.5}, {charge: 4.4, mass: 26, fraction: 0.5}]}
  - {label: mixture 142, kappa: 3.1, gamma: 790, particles: 500, t_run: 85000,
     species: [{charge: 1, mass: 1, fraction: 0.72}, {charge: 3, mass: 5.8, fraction: 0.28}]}
  - {label: mixture 143, kappa: 0, gamma: 21, particles: 350, t_run: 38000,
     species: [{charge: 1, mass: 1, fraction: 0.94}, {charge: 7.6, mass: 20, fraction: 0.06}]}
  - {label: mixture 144, kappa: 1.8, gamma: 39, particles: 250, t_run: 100000,
     species: [{charge: 1, mass: 1, fraction: 0.14}, {charge: 1.3, mass: 1.1, fraction: 0.86}]}
  - {label: mixture 145, kappa: 0, gamma: 9.8, particles: 250, t_run: 21000,
     species: [{charge: 1, mass: 1, fraction: 0.83}, {charge: 5.8, mass: 45, fraction: 0.17}]}
  - {label: mixture 146, kappa: 1.9, gamma: 80, particles: 250, t_run: 67000,
     species: [{charge: 1, mass: 1, fraction: 0.35}, {charge: 3.7, mass: 5, fraction: 0.65}]}
  - {label: mixture 147, kappa: 1.3, gamma: 170, particles: 500, t_run: 23000,
     species: [{charge: 1, mass: 1, fraction: 0.23}, {charge: 9.9, mass: 15, fraction: 0.77}]}
  - {label: mixture 148, kappa: 3.1, gamma: 59, particles: 250, t_run: 130000,
     species: [{charge: 1, mass: 1, fraction: 0.9}, {charge: 1.8, mass: 1.4, fraction: 0.1}]}
  - {label: mixture 149, kappa: 0.8, gamma: 2.8, particles: 500, t_run: 19000,
     species: [{charge: 1, mass: 1, fraction: 0.96}, {charge: 2.9, mass: 2.1, fraction: 0.04}]}
  - {label: mixture 150, kappa: 2.7, gamma: 370, particles: 500, t_run: 23000,
     species: [{charge: 1, mass: 1, fraction: 0.18}, {charge: 4.6, mass: 20, fraction: 0.82}]}
  - {label: mixture 151, kappa: 0, gamma: 55, particles: 250, t_run: 62000,
     species: [{charge: 1, mass: 1, fraction: 0.35}, {charge: 1, mass: 1.8, fraction: 0.23}, {charge: 1.1, mass: 3.2, fraction: 0.42}]}
  - {label: mixture 152, kappa: 2.4, gamma: 71, particles: 250, t_run: 53000,
     species: [{charge: 1, mass: 1, fraction: 0.78}, {charge: 8.1, mass: 25, fraction: 0.22}]}
  - {label: mixture 153, kappa: 1.1, gamma: 31, particles: 250, t_run: 34000,
     species: [{charge: 1, mass: 1, fraction: 0.48}, {charge: 1.6, mass: 8.7, fraction: 0.52}]}
  - {label: mixture 154, kappa: 3.5, gamma: 650, particles: 250, t_run: 190000,
     species: [{charge: 1, mass: 1, fraction: 0.51}, {charge: 3.1, mass: 2.3, fraction: 0.34}, {charge: 6.8, mass: 4.1, fraction: 0.15}]}
  - {label: mixture 155, kappa: 0, gamma: 86, particles: 500, t_run: 31000,
     species: [{charge: 1, mass: 1, fraction: 0.94}, {charge: 2.6, mass: 28, fraction: 0.06}]}
  - {label: mixture 156, kappa: 1.7, gamma: 1.9, particles: 250, t_run: 15000,
     species: [{charge: 1, mass: 1, fraction: 0.26}, {charge: 4.8, mass: 9.1, fraction: 0.74}]}
  - {label: mixture 157, kappa: 0, gamma: 4.6, particles: 250, t_run: 17000,
     species: [{charge: 1, mass: 1, fraction: 0.12}, {charge: 8.4, mass: 7.7, fraction: 0.88}]}
  - {label: mixture 158, kappa: 2.2, gamma: 450, particles: 500, t_run: 49000,
     species: [{charge: 1, mass: 1, fraction: 0.57}, {charge: 1.3, mass: 2.8, fraction: 0.38}, {charge: 2.2, mass: 31, fraction: 0.05}]}
  - {label: mixture 159, kappa: 0.6, gamma: 35, particles: 250, t_run: 60000,
     species: [{charge: 1, mass: 1, fraction: 0.68}, {charge: 6.1, mass: 5.3, fraction: 0.32}]}
  - {label: mixture 160, kappa: 3, gamma: 65, particles: 250, t_run: 62000,
     species: [{charge: 1, mass: 1, fraction: 0.54}, {charge: 3.4, mass: 10, fraction: 0.46}]}
  - {label: mixture 161, kappa: 0, gamma: 11, particles: 700, t_run: 19000,
     species: [{charge: 1, mass: 1, fraction: 0.97}, {charge: 2, mass: 18, fraction: 0.03}]}
  - {label: mixture 162, kappa: 2.1, gamma: 130, particles: 250, t_run: 43000,
     species: [{charge: 1, mass: 1, fraction: 0.14}, {charge: 9, mass: 11, fraction: 0.86}]}
  - {label: mixture 163, kappa: 0.7, gamma: 130, particles: 500, t_run: 23000,
     species: [{charge: 1, mass: 1, fraction: 0.39}, {charge: 2.2, mass: 5.3, fraction: 0.26}, {charge: 4, mass: 18, fraction: 0.35}]}
  - {label: mixture 164, kappa: 2.8, gamma: 15, particles: 250, t_run: 55000,
     species: [{charge: 1, mass: 1, fraction: 0.73}, {charge: 5.3, mass: 3.7, fraction: 0.27}]}
  - {label: mixture 165, kappa: 1.2, gamma: 1.1, particles: 250, t_run: 22000,
     species: [{charge: 1, mass: 1, fraction: 0.81}, {charge: 7.4, mass: 5.3, fraction: 0.19}]}
  - {label: mixture 166, kappa: 3.4, gamma: 1100, particles: 500, t_run: 78000,
     species: [{charge: 1, mass: 1, fraction: 0.37}, {charge: 1.3, mass: 4.9, fraction: 0.63}]}
  - {label: mixture 167, kappa: 0, gamma: 60, particles: 250, t_run: 50000,
     species: [{charge: 1, mass: 1, fraction: 0.13}, {charge: 1.7, mass: 1.9, fraction: 0.08}, {charge: 4.2, mass: 5.6, fraction: 0.79}]}
  - {label: mixture 168, kappa: 1.6, gamma: 37, particles: 250, t_run: 38000,
     species: [{charge: 1, mass: 1, fraction: 0.91}, {charge: 3.1, mass: 48, fraction: 0.09}]}
  - {label: mixture 169, kappa: 0.9, gamma: 34, particles: 250, t_run: 24000,
     species: [{charge: 1, mass: 1, fraction: 0.12}, {charge: 5.1, mass: 13, fraction: 0.88}]}
  - {label: mixture 170, kappa: 2.5, gamma: 220, particles: 400, t_run: 110000,
     species: [{charge: 1, mass: 1, fraction: 0.95}, {charge: 2.5, mass: 2.6, fraction: 0.05}]}
  - {label: mixture 171, kappa: 0, gamma: 53, particles: 500, t_run: 16000,
     species: [{charge: 1, mass: 1, fraction: 0.7}, {charge: 7.1, mass: 34, fraction: 0.3}]}
  - {label: mixture 172, kappa: 2.3, gamma: 11, particles: 250, t_run: 60000,
     species: [{charge: 1, mass: 1, fraction: 0.52}, {charge: 1.5, mass: 2, fraction: 0.48}]}
  - {label: mixture 173, kappa: 0, gamma: 6.1, particles: 250, t_run: 21000,
     species: [{charge: 1, mass: 1, fraction: 0.41}, {charge: 3.4, mass: 7, fraction: 0.59}]}
  - {label: mixture 174, kappa: 1.8, gamma: 210, particles: 500, t_run: 31000,
     species: [{charge: 1, mass: 1, fraction: 0.53}, {charge: 2.7, mass: 6.3, fraction: 0.35}, {charge: 6.4, mass: 31, fraction: 0.12}]}
  - {label: mixture 175, kappa: 1.4, gamma: 62, particles: 250, t_run: 110000,
     species: [{charge: 1, mass: 1, fraction: 0.92}, {charge: 2.2, mass: 1.4, fraction: 0.08}]}
  - {label: mixture 176, kappa: 3, gamma: 98, particles: 250, t_run: 36000,
     species: [{charge: 1, mass: 1, fraction: 0.31}, {charge: 8.7, mass: 19, fraction: 0.69}]}
  - {label: mixture 177, kappa: 1.4, gamma: 27, particles: 250, t_run: 67000,
     species: [{charge: 1, mass: 1, fraction: 0.46}, {charge: 1.6, mass: 1.8, fraction: 0.31}, {charge: 2.8, mass: 3.5, fraction: 0.23}]}
  - {label: mixture 178, kappa: 3.2, gamma: 240, particles: 250, t_run: 41000,
     species: [{charge: 1, mass: 1, fraction: 0.61}, {charge: 4.8, mass: 41, fraction: 0.39}]}
  - {label: mixture 179, kappa: 0, gamma: 110, particles: 500, t_run: 47000,
     species: [{charge: 1, mass: 1, fraction: 0.17}, {charge: 1.7, mass: 1.5, fraction: 0.83}]}
  - {label: mixture 180, kappa: 2, gamma: 16, particles: 500, t_run: 35000,
     species: [{charge: 1, mass: 1, fraction: 0.96}, {charge: 6.7, mass: 13, fraction: 0.04}]}
  - {label: mixture 181, kappa: 0, gamma: 1.6, particles: 250, t_run: 15000,
     species: [{charge: 1, mass: 1, fraction: 0.53}, {charge: 3.5, mass: 7.9, fraction: 0.36}, {charge: 6, mass: 20, fraction: 0.11}]}
  - {label: mixture 182, kappa: 2.5, gamma: 340, particles: 500, t_run: 66000,
     species: [{charge: 1, mass: 1, fraction: 0.24}, {charge: 3.6, mass: 2.5, fraction: 0.76}]}
  - {label: mixture 183, kappa: 0.8, gamma: 56, particles: 250, t_run: 23000,
     species: [{charge: 1, mass: 1, fraction: 0.33}, {charge: 8.3, mass: 28, fraction: 0.67}]}
  - {label: mixture 184, kappa: 2.7, gamma: 120, particles: 250, t_run: 130000,
     species: [{charge: 1, mass: 1, fraction: 0.84}, {charge: 2.4, mass: 4.4, fraction: 0.16}]}
  - {label: mixture 185, kappa: 0, gamma: 13, particles: 250, t_run: 29000,
     species: [{charge: 1, mass: 1, fraction: 0.57}, {charge: 9.6, mass: 6, fraction: 0.43}]}
  - {label: mixture 186, kappa: 1.7, gamma: 140, particles: 250, t_run: 65000,
     species: [{charge: 1, mass: 1, fraction: 0.66}, {charge: 1.8, mass: 11, fraction: 0.34}]}
  - {label: mixture 187, kappa: 1, gamma: 110, particles: 500, t_run: 50000,
     species: [{charge: 1, mass: 1, fraction: 0.96}, {charge: 5.6, mass: 9.1, fraction: 0.04}]}
  - {label: mixture 188, kappa: 3.4, gamma: 8.9, particles: 250, t_run: 15000,
     species: [{charge: 1, mass: 1, fraction: 0.07}, {charge: 1.7, mass: 3.9, fraction: 0.04}, {charge: 3.8, mass: 27, fraction: 0.89}]}
  - {label: mixture 189, kappa: 0.6, gamma: 6.1, particles: 250, t_run: 15000,
     species: [{charge: 1, mass: 1, fraction: 0.27}, {charge: 1.1, mass: 34, fraction: 0.73}]}
  - {label: mixture 190, kappa: 2.9, gamma: 520, particles: 500, t_run: 96000,
     species: [{charge: 1, mass: 1, fraction: 0.93}, {charge: 7.8, mass: 7.7, fraction: 0.07}]}
  - {label: mixture 191, kappa: 0, gamma: 39, particles: 250, t_run: 60000,
     species: [{charge: 1, mass: 1, fraction: 0.86}, {charge: 2.9, mass: 8.8, fraction: 0.14}]}
  - {label: mixture 192, kappa: 2.1, gamma: 35, particles: 250, t_run: 60000,
     species: [{charge: 1, mass: 1, fraction: 0.28}, {charge: 2.6, mass: 2.3, fraction: 0.18}, {charge: 4.4, mass: 3.7, fraction: 0.54}]}
  - {label: mixture 1 held out, kappa: 1.6, gamma: 17, particles: 500, t_run: 110000,
     species: [{charge: 1, mass: 1, fraction: 0.79}, {charge: 2.8, mass: 7.6, fraction: 0.21}]}
  - {label: mixture 2 held out, kappa: 0, gamma: 85, particles: 500, t_run: 110000,
     species: [{charge: 1, mass: 1, fraction: 0.5}, {charge: 8.2, mass: 8.8, fraction: 0.5}]}
  - {label: mixture 3 held out, kappa: 2.8, gamma: 400, particles: 500, t_run: 86000,
     species: [{charge: 1, mass: 1, fraction: 0.27}, {charge: 1.6, mass: 34, fraction: 0.73}]}
  - {label: mixture 4 held out, kappa: 0.6, gamma: 2.5, particles: 250, t_run: 120000,
     species: [{charge: 1, mass: 1, fraction: 0.91}, {charge: 5.6, mass: 4.7, fraction: 0.09}]}
  - {label: mixture 5 held out, kappa: 3.4, gamma: 70, particles: 700, t_run: 180000,
     species: [{charge: 1, mass: 1, fraction: 0.97}, {charge: 8.1, mass: 5.2, fraction: 0.03}]}
  - {label: mixture 6 held out, kappa: 1.2, gamma: 69, particles: 500, t_run: 53000,
     species: [{charge: 1, mass: 1, fraction: 0.06}, {charge: 1.9, mass: 5.1, fraction: 0.04}, {charge: 3.5, mass: 23, fraction: 0.9}]}
  - {label: mixture 7 held out, kappa: 2.2, gamma: 210, particles: 500, t_run: 130000,
     species: [{charge: 1, mass: 1, fraction: 0.42}, {charge: 4.9, mass: 8.3, fraction: 0.58}]}
  - {label: mixture 8 held out, kappa: 0, gamma: 20, particles: 500, t_run: 82000,
     species: [{charge: 1, mass: 1, fraction: 0.83}, {charge: 1.8, mass: 10, fraction: 0.17}]}
  - {label: mixture 9 held out, kappa: 2.7, gamma: 110, particles: 500, t_run: 96000,
     species: [{charge: 1, mass: 1, fraction: 0.64}, {charge: 4.1, mass: 28, fraction: 0.36}]}
  - {label: mixture 10 held out, kappa: 0.9, gamma: 110, particles: 500, t_run: 200000,
     species: [{charge: 1, mass: 1, fraction: 0.66}, {charge: 2.1, mass: 1.3, fraction: 0.34}]}
  - {label: mixture 11 held out, kappa: 1.9, gamma: 74, particles: 500, t_run: 120000,
     species: [{charge: 1, mass: 1, fraction: 0.56}, {charge: 3.2, mass: 6.2, fraction: 0.37}, {charge: 7, mass: 22, fraction: 0.07}]}
  - {label: mixture 12 held out, kappa: 0, gamma: 5.3, particles: 500, t_run: 37000,
     species: [{charge: 1, mass: 1, fraction: 0.22}, {charge: 4, mass: 5.8, fraction: 0.78}]}
  - {label: mixture 13 held out, kappa: 2.3, gamma: 4.7, particles: 250, t_run: 140000,
     species: [{charge: 1, mass: 1, fraction: 0.18}, {charge: 1.3, mass: 1.9, fraction: 0.82}]}
  - {label: mixture 14 held out, kappa: 0, gamma: 40, particles: 500, t_run: 130000,
     species: [{charge: 1, mass: 1, fraction: 0.94}, {charge: 6.5, mass: 15, fraction: 0.06}]}
  - {label: mixture 15 held out, kappa: 3.1, gamma: 1000, particles: 500, t_run: 480000,
     species: [{charge: 1, mass: 1, fraction: 0.51}, {charge: 1.3, mass: 1.2, fraction: 0.35}, {charge: 2.5, mass: 2, fraction: 0.14}]}
  - {label: mixture 16 held out, kappa: 1.3, gamma: 18, particles: 500, t_run: 22000,
     species: [{charge: 1, mass: 1, fraction: 0.37}, {charge: 9.4, mass: 47, fraction: 0.63}]}
  - {label: mixture 17 held out, kappa: 3.2, gamma: 150, particles: 500, t_run: 290000,
     species: [{charge: 1, mass: 1, fraction: 0.9}, {charge: 2.3, mass: 5.6, fraction: 0.1}]}
  - {label: mixture 18 held out, kappa: 1.4, gamma: 200, particles: 500, t_run: 96000,
     species: [{charge: 1, mass: 1, fraction: 0.29}, {charge: 4.4, mass: 14, fraction: 0.71}]}
  - {label: mixture 19 held out, kappa: 2.4, gamma: 170, particles: 500, t_run: 250000,
     species: [{charge: 1, mass: 1, fraction: 0.57}, {charge: 3.7, mass: 2.6, fraction: 0.43}]}
  - {label: mixture 20 held out, kappa: 0, gamma: 0.45, particles: 250, t_run: 32000,
     species: [{charge: 1, mass: 1, fraction: 0.45}, {charge: 2.1, mass: 3.5, fraction: 0.3}, {charge: 6.7, mass: 25, fraction: 0.25}]}
  - {label: mixture 21 held out, kappa: 1.8, gamma: 7.9, particles: 500, t_run: 39000,
     species: [{charge: 1, mass: 1, fraction: 0.81}, {charge: 6.2, mass: 35, fraction: 0.19}]}
  - {label: mixture 22 held out, kappa: 0, gamma: 33, particles: 500, t_run: 130000,
     species: [{charge: 1, mass: 1, fraction: 0.44}, {charge: 1.2, mass: 1.8, fraction: 0.56}]}
  - {label: mixture 23 held out, kappa: 2.6, gamma: 470, particles: 500, t_run: 120000,
     species: [{charge: 1, mass: 1, fraction: 0.13}, {charge: 10, mass: 14, fraction: 0.87}]}
  - {label: mixture 24 held out, kappa: 0.8, gamma: 32, particles: 500, t_run: 120000,
     species: [{charge: 1, mass: 1, fraction: 0.58}, {charge: 1.9, mass: 2.6, fraction: 0.38}, {charge: 2.7, mass: 4.1, fraction: 0.04}]}
  - {label: mixture 25 held out, kappa: 2.1, gamma: 59, particles: 500, t_run: 82000,
     species: [{charge: 1, mass: 1, fraction: 0.12}, {charge: 2.8, mass: 2.5, fraction: 0.08}, {charge: 8.6, mass: 6.5, fraction: 0.8}]}
  - {label: mixture 26 held out, kappa: 0, gamma: 81, particles: 500, t_run: 100000,
     species: [{charge: 1, mass: 1, fraction: 0.93}, {charge: 3.1, mass: 41, fraction: 0.07}]}
  - {label: mixture 27 held out, kappa: 3.3, gamma: 300, particles: 500, t_run: 280000,
     species: [{charge: 1, mass: 1, fraction: 0.72}, {charge: 5.2, mass: 5.4, fraction: 0.28}]}
  - {label: mixture 28 held out, kappa: 1.1, gamma: 10, particles: 500, t_run: 72000,
     species: [{charge: 1, mass: 1, fraction: 0.57}, {charge: 1.5, mass: 7.3, fraction: 0.43}]}
  - {label: mixture 29 held out, kappa: 2.9, gamma: 10, particles: 250, t_run: 71000,
     species: [{charge: 1, mass: 1, fraction: 0.21}, {charge: 2.3, mass: 6.8, fraction: 0.14}, {charge: 3.3, mass: 16, fraction: 0.65}]}
  - {label: mixture 30 held out, kappa: 0.7, gamma: 45, particles: 500, t_run: 110000,
     species: [{charge: 1, mass: 1, fraction: 0.88}, {charge: 7.7, mass: 9.9, fraction: 0.12}]}
  - {label: mixture 31 held out, kappa: 1.7, gamma: 240, particles: 500, t_run: 210000,
     species: [{charge: 1, mass: 1, fraction: 0.96}, {charge: 2, mass: 21, fraction: 0.04}]}
  - {label: mixture 32 held out, kappa: 0, gamma: 12, particles: 500, t_run: 58000,
     species: [{charge: 1, mass: 1, fraction: 0.15}, {charge: 5.2, mass: 3.3, fraction: 0.85}]}
