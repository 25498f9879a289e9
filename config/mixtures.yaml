# The worked study of docs/mixtures.md. Its results are in results/reference/mixtures. To compute them again:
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
