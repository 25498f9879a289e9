# Named mixtures that calibrate and judge `lookup`'s model, beside those of mixtures_survey.yaml.
# Their results are in results/reference/mixtures. To compute them again:
#   snakemake --forceall --configfile config/mixtures.yaml
name: reference/mixtures
protocol: fast
points:
  # A white dwarf's carbon and oxygen, with a trace of neon-22.
  - label: C/O/Ne
    gamma: [20, 60, 140]
    t_run: 120000
    species:
      - {charge: 6, mass: 12, fraction: 0.49}
      - {charge: 8, mass: 16, fraction: 0.49}
      - {charge: 10, mass: 22, fraction: 0.02}
  # Carbon in deuterium, at one density of ions and one temperature: e²/(a kT) = 1, so Γ is the mean charge squared.
  - label: D/C
    gamma: 2.25
    t_run: 30000
    species: [{charge: 1, mass: 2, fraction: 0.9}, {charge: 6, mass: 12, fraction: 0.1}]
  - label: D/C
    gamma: 6.25
    t_run: 20000
    species: [{charge: 1, mass: 2, fraction: 0.7}, {charge: 6, mass: 12, fraction: 0.3}]
  - label: D/C
    gamma: 12.25
    t_run: 8000
    species: [{charge: 1, mass: 2, fraction: 0.5}, {charge: 6, mass: 12, fraction: 0.5}]
  - label: D/C
    gamma: 20.25
    t_run: 8000
    species: [{charge: 1, mass: 2, fraction: 0.3}, {charge: 6, mass: 12, fraction: 0.7}]
  - label: D/C
    gamma: 30.25
    t_run: 8000
    species: [{charge: 1, mass: 2, fraction: 0.1}, {charge: 6, mass: 12, fraction: 0.9}]
  # Charge ratios to 10 and mass ratios to 50, from a trace to a half, and from the gas to near melting.
  - {<<: &small {particles: 250, t_run: 30000, heat_current: true}, label: H/He, kappa: 0, gamma: [1, 8],
     species: &HHe [{charge: 1, mass: 1, fraction: 0.5}, {charge: 2, mass: 4, fraction: 0.5}]}
  - {<<: *small, label: H/He, kappa: 2, gamma: 1, species: *HHe}
  - {<<: &liquid {particles: 500, t_run: 40000, heat_current: true}, label: H/He, kappa: 0, gamma: 120, species: *HHe}
  - {<<: *liquid, label: H/He, kappa: 2, gamma: 250, species: *HHe}
  - {<<: *small, label: 10% of Z = 10, kappa: 0, gamma: [0.5, 20],
     species: &Z10 [{charge: 1, mass: 1, fraction: 0.9}, {charge: 10, mass: 50, fraction: 0.1}]}
  - {<<: *small, label: 10% of Z = 10, kappa: 1.5, gamma: 3, species: *Z10}
  - {<<: *small, label: mass ratio 10, kappa: 0, gamma: [2, 60],
     species: &mass10 [{charge: 1, mass: 1, fraction: 0.5}, {charge: 1, mass: 10, fraction: 0.5}]}
  - {<<: *small, label: mass ratio 50, kappa: 2, gamma: 30,
     species: &mass50 [{charge: 1, mass: 1, fraction: 0.5}, {charge: 1, mass: 50, fraction: 0.5}]}
  - {<<: *small, label: equal masses, kappa: 1, gamma: [3, 60],
     species: &equal [{charge: 1, mass: 1, fraction: 0.7}, {charge: 3, mass: 1, fraction: 0.3}]}
  - {<<: *small, label: heavy trace, kappa: 0, gamma: [1, 30],
     species: &heavytrace [{charge: 1, mass: 2, fraction: 0.98}, {charge: 10, mass: 20, fraction: 0.02}]}
  - {<<: *small, label: heavy trace, kappa: 2, gamma: 8, species: *heavytrace}
  - {<<: *small, label: light trace, kappa: 0, gamma: 100,
     species: &lighttrace [{charge: 1, mass: 1, fraction: 0.04}, {charge: 8, mass: 16, fraction: 0.96}]}
  - {<<: *small, label: light trace, kappa: 2, gamma: 20, species: *lighttrace}
  - {<<: *small, label: D/Be, kappa: 3, gamma: [3, 40, 400],
     species: &DBe [{charge: 1, mass: 2, fraction: 0.75}, {charge: 4, mass: 9, fraction: 0.25}]}
  - {<<: *small, label: D/Ne, kappa: 1, gamma: [2, 70],
     species: &DNe [{charge: 1, mass: 2, fraction: 0.5}, {charge: 10, mass: 20, fraction: 0.5}]}
  # Longer runs, for Đ and for the liquid near melting. Đ costs least in a small box, which serves where its correction is small.
  - {<<: &longer {particles: 250, t_run: 120000}, label: D/Be, kappa: 1.5, gamma: 130, species: *DBe}
  - {<<: *longer, label: D/Ne, kappa: 3, gamma: 500, species: *DNe}
  - {<<: &tiny {particles: 128, t_run: 120000}, label: D/Ne, kappa: 2.5, gamma: 40, species: *DNe}
  - {<<: *longer, label: 10% of Z = 10, kappa: 2.5, gamma: 150, species: *Z10}
  - {<<: *longer, label: equal masses, kappa: 3, gamma: 600, species: *equal}
  - {<<: *tiny, label: mass ratio 10, kappa: 2.5, gamma: 25, species: *mass10}
  - {<<: *longer, label: mass ratio 50, kappa: 2.5, gamma: 300, species: *mass50}
  - {<<: *tiny, label: H/N, kappa: 2, gamma: 15,
     species: &HN [{charge: 1, mass: 1, fraction: 0.75}, {charge: 5, mass: 14, fraction: 0.25}]}
  - {<<: *longer, label: H/N, kappa: 0.7, gamma: 65, species: *HN}
  - {<<: *longer, label: D/O, kappa: 2, gamma: 280,
     species: [{charge: 1, mass: 2, fraction: 0.3}, {charge: 4, mass: 16, fraction: 0.7}]}
  - {<<: *tiny, label: H/He/Ne, kappa: 2, gamma: 25,
     species: [{charge: 1, mass: 1, fraction: 0.35}, {charge: 2, mass: 4, fraction: 0.4}, {charge: 7, mass: 20, fraction: 0.25}]}
  - {<<: *tiny, label: D/N/Si, kappa: 2, gamma: 6,
     species: &DNSi [{charge: 1, mass: 2, fraction: 0.5}, {charge: 5, mass: 14, fraction: 0.25}, {charge: 9, mass: 28, fraction: 0.25}]}
  - {<<: *longer, label: D/N/Si, kappa: 2, gamma: 160, species: *DNSi}
  # Above half of the melting point, η has a correction for the box only from 500 ions.
  - {<<: &melting {particles: 500, t_run: 50000}, label: D/Ne, kappa: 1, gamma: 110, species: *DNe}
  - {<<: *melting, label: D/Ne, kappa: 3, gamma: 800, species: *DNe}
  - {<<: *melting, label: D/Be, kappa: 0, gamma: 100, species: *DBe}
  - {<<: *melting, label: H/N, kappa: 2.5, gamma: 400, species: *HN}
  - {<<: *melting, label: equal masses, kappa: 2, gamma: 300, species: *equal}
  # Far more unlike charges, which keep the model from running away beyond a ratio of 10.
  - {label: 3% of Z = 30, kappa: 0, gamma: 25, t_run: 16000,
     species: [{charge: 1, mass: 2, fraction: 0.97}, {charge: 30, mass: 60, fraction: 0.03}]}
  - {label: 15% of Z = 30, kappa: 1.5, gamma: 30, particles: 250, t_run: 20000,
     species: [{charge: 1, mass: 2, fraction: 0.85}, {charge: 30, mass: 60, fraction: 0.15}]}
  # No value is fitted to a mixture whose label ends in "held out".
  # These are longer, so that their own noise does not hide the model's misses.
  - {<<: &long_small {particles: 250, t_run: 120000, heat_current: true}, label: CH held out, kappa: 1, gamma: [1.5, 40],
     species: &CH [{charge: 1, mass: 1, fraction: 0.5}, {charge: 6, mass: 12, fraction: 0.5}]}
  - {<<: *long_small, label: CH held out, kappa: 2, gamma: 10, species: *CH}
  - {<<: *long_small, label: He/C held out, kappa: 0, gamma: 3,
     species: &HeC [{charge: 2, mass: 4, fraction: 0.7}, {charge: 6, mass: 12, fraction: 0.3}]}
  - {<<: &long_liquid {particles: 500, t_run: 160000, heat_current: true}, label: He/C held out, kappa: 0.5, gamma: 70, species: *HeC}
  - {<<: *long_small, label: D/Ar held out, kappa: 1, gamma: [1, 12],
     species: [{charge: 1, mass: 2, fraction: 0.94}, {charge: 8, mass: 40, fraction: 0.06}]}
  - {<<: *long_small, label: H/C/O held out, kappa: 1.5, gamma: [2, 60],
     species: [{charge: 1, mass: 1, fraction: 0.5}, {charge: 4, mass: 12, fraction: 0.3}, {charge: 6, mass: 16, fraction: 0.2}]}
  - {<<: *long_small, label: DT held out, kappa: 1, gamma: 5,
     species: [{charge: 1, mass: 2, fraction: 0.5}, {charge: 1, mass: 3, fraction: 0.5}]}
  - {<<: *long_liquid, label: O/Fe held out, kappa: 0, gamma: 60,
     species: [{charge: 8, mass: 16, fraction: 0.8}, {charge: 26, mass: 56, fraction: 0.2}]}
  # A second set, which reaches the ends of the range: charge ratio 10, mass ratio 48, a trace, the gas, and near melting.
  - {<<: &second_liquid {particles: 500, t_run: 130000}, label: He/Si second held out, kappa: 2, gamma: 200,
     species: [{charge: 2, mass: 4, fraction: 0.65}, {charge: 14, mass: 28, fraction: 0.35}]}
  - {<<: *second_liquid, label: He/O second held out, kappa: 0, gamma: 100,
     species: [{charge: 2, mass: 4, fraction: 0.5}, {charge: 8, mass: 16, fraction: 0.5}]}
  - {<<: &second {particles: 250, t_run: 160000}, label: H/Ti second held out, kappa: 2.5, gamma: 50,
     species: [{charge: 1, mass: 1, fraction: 0.8}, {charge: 3, mass: 48, fraction: 0.2}]}
  - {<<: *second, label: He/Ca second held out, kappa: 1, gamma: 40,
     species: [{charge: 2, mass: 4, fraction: 0.96}, {charge: 20, mass: 40, fraction: 0.04}]}
  - {<<: *second, label: D/Li second held out, kappa: 2.5, gamma: 2.5,
     species: [{charge: 1, mass: 2, fraction: 0.6}, {charge: 3, mass: 7, fraction: 0.4}]}
