"""What skipping samples of the heat current does to λ*, where automatic settings skip some. It takes a minute.

python -m benchmarks.transport.heat_sampling

Each run records every sample. Its power below 0.1 ω_p is then compared with that of the samples which would be kept.
The two share their noise, so their ratio is precise.
"""

from dataclasses import replace

import numpy as np

from calibration.step_biases import low_power
from ocpflow.engine.bench.timing import warmed_up
from ocpflow.engine.parallel.communicator import SerialComm
from ocpflow.planning.defaults import make_settings
from ocpflow.stats.spectrum import Spectrum

STATES = [(3, 0), (25, 0), (160, 0), (20, 1), (200, 1), (7, 2), (37, 2), (350, 2), (97, 3), (325, 4), (60, 5), (325, 5)]
BLOCKS = 200


if __name__ == "__main__":
    print("| κ | Γ | samples to a heat current | change in power |\n|---|---|---|---|")
    for gamma, kappa in STATES:
        settings = make_settings(gamma, kappa, particles=200, heat_current=True)
        run, stride = warmed_up(replace(settings, heat_samples=1), SerialComm()), settings.heat_samples
        current = np.concatenate([run.advance().optional["heat_current"].sum(axis=1) for _ in range(BLOCKS)])
        spectra = (Spectrum.of_series(current[n - 1 :: n], n * settings.sample_interval) for n in (1, stride))
        every, kept = (low_power(spectrum).value for spectrum in spectra)
        print(f"| {kappa} | {gamma} | {stride} | {kept / every - 1:+.2%} |", flush=True)
