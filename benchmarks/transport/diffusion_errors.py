"""Sets the stated error of D* beside the scatter of seeds, and beside the truth of synthetic walkers.

python -m benchmarks.transport.diffusion_errors
"""

import numpy as np

import ocpflow
from calibration.correlations import exponential, mixture
from ocpflow.stats.green_kubo import Estimate
from ocpflow.stats.spreading import Windows, plateau, slopes
from ocpflow.stats.synthetic import Signal
from ocpflow.transport.coefficients.diffusion import as_asked

H_HE = "charge=1,mass=1,fraction=0.8;charge=2,mass=4,fraction=0.2"
STATES = {
    "gas: κ = 2, Γ = 2": {"gamma": 2, "kappa": 2, "t_run": 2000, "t_eq": 500},
    "liquid: κ = 2, Γ = 200": {"gamma": 200, "kappa": 2, "t_run": 12_000},
    "H/He, 4 to 1: κ = 2, Γ = 30": {"gamma": 30, "kappa": 2, "species": H_HE, "t_run": 4000, "t_eq": 1000},
}
MEMORIES = {  # of the velocity, with time in blocks
    "short": exponential(0.3),
    "exponential, 4 blocks": exponential(4),
    "stretched, as in a gas": lambda t: np.exp(-(t**0.6)),
    "a cage": lambda t: np.exp(-t / 2) * np.cos(t),
    "a twentieth in a tail of 10 blocks": mixture(0.95, exponential(0.5), exponential(10)),
}


def seeds(name: str, count: int = 20) -> None:
    found = []
    for seed in range(count):
        result = ocpflow.simulate(**STATES[name], particles=250, seed=seed, progress=False).viscosity()
        boxes = [Estimate(each.diffusion_box, each.diffusion_box_error) for each in result.species or [result]]
        found.append([(each.value, each.error) for each in (as_asked(box, result) for box in boxes)])
    for values, errors in np.transpose(found, (1, 2, 0)):
        stated, scatter = np.sqrt(np.mean(errors**2)) / values.mean(), values.std(ddof=1) / values.mean()
        print(f"| {name} | {scatter:.2%} | {stated:.2%} | {scatter / stated:.2f} |", flush=True)


def synthetic(name: str, count: int = 100, blocks: int = 512, walkers: int = 100) -> None:
    signal, rng, misses = Signal(MEMORIES[name], blocks), np.random.default_rng(0), []
    truth = signal.integral
    for _ in range(count):
        windows, steps = Windows(np.zeros(walkers, int)), signal.draw(3 * walkers, rng).reshape(blocks, -1, 3)
        means = np.mean([windows.add(each, n + 1) for n, each in enumerate(steps)], axis=(3, 4))
        levels = slopes(means, 1.0, 3 * walkers)
        if found := plateau(levels, [0.0] * len(levels)):
            misses.append((found.value - truth) / found.error)
    print(f"| {name} | {len(misses)} | {np.mean(np.abs(misses) < 1):.0%} | {np.mean(misses):+.1f} |", flush=True)


if __name__ == "__main__":
    print("| memory | series with a plateau | covered by one σ | mean miss / σ |\n|---|---|---|---|")
    for memory in MEMORIES:
        synthetic(memory)
    print("\n| state | scatter | stated | ratio |\n|---|---|---|---|")
    for state in STATES:
        seeds(state)
