"""The time correlations of a run's waves and tracers, corrected for its time step. All the spectra follow from them."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from scipy import fft

from ocpflow.model.blocks import THERMO
from ocpflow.model.settings import Settings
from ocpflow.model.solver import P3MParameters
from ocpflow.model.species import particle_species
from ocpflow.model.waves import amplitudes, shell_means, wave_numbers, wave_vectors
from ocpflow.stats.correlator import Correlator, scatter, spectrum, window_length
from ocpflow.theory.stepped_waves import MeshForce, SteppedWave, temperature_excess

if TYPE_CHECKING:
    from ocpflow.store import StoredRun

STEP_DOUBT = 0.25  # of the correction for the time step, which is exact only for a harmonic wave
_BYTES_AT_ONCE = 2**22

Weight = Callable[[np.ndarray], np.ndarray]  # of the power at each frequency
Rows = tuple[np.ndarray, np.ndarray, np.ndarray]  # some blocks of the arrays `waves`, `velocity` and `thermo`


@dataclass(frozen=True)
class WaveSeries:
    """A stream of the waves that `settings` names, from a store or from new MD."""

    settings: Settings
    solver: P3MParameters
    blocks: int
    rows: Iterable[Rows]
    source: str

    @classmethod
    def of_store(cls, run: "StoredRun") -> "WaveSeries":
        """The waves that a run has recorded."""
        settings = run.settings
        block_bytes = 32 * len(wave_vectors(settings.wave_shells)) * max(1, len(settings.species)) * rows_in(settings)
        at_once = max(1, _BYTES_AT_ONCE // block_bytes)

        def rows() -> Iterator[Rows]:
            streams = run.blocks("waves", at_once), run.blocks("velocity", at_once), run.blocks("thermo", at_once)
            yield from zip(*streams, strict=True)

        return cls(settings, run.solver, run.records, rows(), "recorded")


def rows_in(settings: Settings, blocks: int = 1) -> int:
    """The samples of the waves in so many blocks."""
    return blocks * (settings.record_samples // settings.wave_samples)


@dataclass(frozen=True)
class Correlation:
    """One function of time. Any axes before the last, which is the lag, are those of the species."""

    batches: np.ndarray  # (batches, ..., lags)
    uncorrected: np.ndarray  # their mean before the correction for the time step
    window: int  # the lags that stand out of the noise, with a margin
    is_resolved: bool  # False if it outlasts its lags
    least_error: float  # relative; the time step blurs the temperature, and the box's fixed momentum a current

    def combined(self, weights: np.ndarray) -> "Correlation":
        """The sum over the species' axes with these weights."""
        batches, uncorrected = (np.tensordot(np.moveaxis(each, -1, -1 - weights.ndim), weights, weights.ndim)
                                for each in (self.batches, self.uncorrected))  # fmt: skip
        return replace(self, batches=batches, uncorrected=uncorrected)

    def normalised(self) -> "Correlation":
        """Over its value at t = 0. The noise of that is carried into each batch, to first order."""
        mean = self.batches.mean(axis=0)
        shape = mean / mean[..., :1]
        batches = shape + (self.batches - shape * self.batches[..., :1]) / mean[..., :1]
        return replace(self, batches=batches, uncorrected=self.uncorrected / self.uncorrected[..., :1])

    def measure(self, linear: Callable[[np.ndarray], np.ndarray]) -> tuple[np.ndarray, np.ndarray]:
        """The value of a linear function of the lags, and its error: the noise and the time step together."""
        batches = linear(self.batches)
        value = batches.mean(axis=0)
        of_step = np.hypot(STEP_DOUBT * (value - linear(self.uncorrected)), self.least_error * value)
        return value, np.hypot(scatter(batches), of_step)


@dataclass(frozen=True)
class WaveCorrelations:
    """For each k, ⟨a_s(t) a_t*(0)⟩/√(N_s N_t) of the density and both currents, and each species' ⟨v_x(t) v_x(0)⟩."""

    settings: Settings
    source: str
    t_run: float
    temperature: float  # of equipartition
    energy: float  # potential, of one particle
    k: np.ndarray
    density: list[Correlation]
    longitudinal: list[Correlation]
    transverse: list[Correlation]
    velocity: Correlation

    @property
    def interval(self) -> float:
        return self.settings.wave_interval

    @cached_property
    def fractions(self) -> np.ndarray:
        return _species(self.settings)[0] / self.settings.particles

    @cached_property
    def masses(self) -> np.ndarray:
        return _species(self.settings)[1]

    @cached_property
    def by_number(self) -> np.ndarray:
        """The weights that add the partial functions up to that of all the particles."""
        return np.sqrt(np.outer(self.fractions, self.fractions))


def correlate(series: WaveSeries, shells: tuple[int, ...] | None = None) -> WaveCorrelations:
    """Read the stream to its end. `shells` picks some of those that it holds."""
    settings, shells = series.settings, shells or series.settings.wave_shells
    raw_waves, raw_velocity, thermo = _accumulated(series, shells)
    counts, masses = _species(settings)
    k, mesh = wave_numbers(shells, settings.particles), MeshForce(settings, series.solver)
    fractions, interval = counts / counts.sum(), settings.wave_interval

    einstein_squared = _squared_frequency(fractions * masses @ raw_velocity.mean(axis=0), interval)
    least_error = temperature_excess(settings, einstein_squared, mesh.einstein)
    temperature = thermo[THERMO.index("temperature")] / (1 + least_error)

    def corrected(raw: np.ndarray, step: SteppedWave, weight: Weight, of_box: float = 0.0) -> Correlation:
        own = raw if raw.ndim == 3 else np.einsum("bsst->bst", raw)
        windows = [window_length(each) for each in own.swapaxes(0, 1)]
        window = max(each or raw.shape[-1] - 1 for each in windows)
        batches = _undone(raw, interval, step, weight)
        return Correlation(batches, raw.mean(axis=0), window, all(windows), float(np.hypot(least_error, of_box)))

    density, longitudinal, transverse = [], [], []
    by_mass = np.sqrt(np.outer(fractions * masses, fractions * masses))
    for n, (mesh_along, mesh_across) in enumerate(map(mesh.of_waves, k)):
        of_flight = k[n] ** 2 * temperature * (fractions @ (1 / masses))
        along, across = (np.tensordot(by_mass, raw_waves[:, field, n].mean(axis=0)) for field in (1, 2))
        step = SteppedWave.of(settings, _squared_frequency(along, interval), 3 * of_flight, mesh_along)
        held = fractions**0.5 @ raw_waves[:, 0, n, ..., 0].mean(axis=0) @ fractions**0.5 / settings.particles  # S(k)/N
        density.append(corrected(raw_waves[:, 0, n], step, step.displacement_weight))
        longitudinal.append(corrected(raw_waves[:, 1, n], step, step.velocity_weight, held))
        step = SteppedWave.of(settings, _squared_frequency(across, interval), of_flight, mesh_across)
        transverse.append(corrected(raw_waves[:, 2, n], step, step.velocity_weight, held))
    step = SteppedWave.of(settings, einstein_squared, 0.0, mesh.einstein)
    return WaveCorrelations(
        settings, series.source, series.blocks * settings.block_interval, float(temperature),
        float(thermo[THERMO.index("potential_energy")]) / settings.particles, k, density, longitudinal, transverse,
        corrected(raw_velocity, step, step.velocity_weight),
    )  # fmt: skip


def _accumulated(series: WaveSeries, shells: tuple[int, ...]) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The batches (batch, field, shell, species, species, lag) and (batch, species, lag), and the mean of `thermo`."""
    settings, (counts, _) = series.settings, _species(series.settings)
    held = wave_vectors(settings.wave_shells)
    is_wanted = np.isin((held**2).sum(axis=1), shells)
    means, scale = shell_means(shells), (1 / np.sqrt(counts)).astype(np.float32)[:, None, None, None]
    species = particle_species(settings.mixture, settings.particles)

    def of_waves(modes: np.ndarray) -> np.ndarray:
        modes = scale * modes
        power = np.array([[means @ (s * t.conj()).real.swapaxes(0, 1) for t in modes] for s in modes])
        power[:, :, 2] = (power[:, :, 2] + power[:, :, 3]) / 2
        return power[:, :, :3].transpose(2, 3, 0, 1, 4)

    def of_tracers(modes: np.ndarray) -> np.ndarray:
        power = (modes.real**2 + modes.imag**2).mean(axis=1)
        return np.array([power[species[: len(power)] == own].mean(axis=0) for own in range(len(counts))])

    waves, tracers = (Correlator(rows_in(settings, series.blocks), each) for each in (of_waves, of_tracers))
    thermo = np.zeros(len(THERMO))
    for wave_rows, velocities, thermo_rows in series.rows:
        waves.add(amplitudes(wave_rows if is_wanted.all() else wave_rows[:, :, is_wanted], held[is_wanted]))
        tracers.add(velocities.astype(np.float32))
        thermo += thermo_rows.sum(axis=0)
    return waves.batches(), tracers.batches(), thermo / series.blocks


def _species(settings: Settings) -> tuple[np.ndarray, np.ndarray]:
    """The count and the mass of each."""
    mixture = settings.mixture
    return (mixture.counts, mixture.masses) if mixture else (np.array([settings.particles]), np.ones(1))


def _squared_frequency(correlation: np.ndarray, interval: float) -> float:
    """⟨ω²⟩, which the first few lags decide."""
    omega = np.linspace(0, np.pi / interval, 65)
    power = spectrum(correlation, min(32, len(correlation) - 1), interval, len(omega))
    return max(float(np.trapezoid(omega**2 * power) / np.trapezoid(power)), 1e-12)


def _undone(raw: np.ndarray, interval: float, step: SteppedWave, weight: Weight) -> np.ndarray:
    """Take the correlations apart into cosines, and put them together at their true frequencies and weights."""
    lags = raw.shape[-1]
    omega = np.linspace(0, np.pi / interval, lags)
    shares = fft.dct(raw, type=1) * (weight(omega) / (lags - 1))
    shares[..., [0, -1]] /= 2
    phases = np.outer(step.true_frequency(omega), interval * np.arange(lags)).astype(np.float32)
    return np.asarray(shares.reshape(-1, lags) @ np.cos(phases)).reshape(raw.shape)
