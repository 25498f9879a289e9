"""g(r) and S(k) against plain sums over the particles, which share no code with them."""

import itertools

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ocpflow.model.blocks import Checkpoint
from ocpflow.model.units import DENSITY, box_length
from ocpflow.response import structure
from ocpflow.response.frames import Frame


def gas(rng, particles, tilt=0.0):
    """Uncorrelated particles, spread over several boxes."""
    positions = rng.uniform(-2, 3, (particles, 3)) * box_length(particles)
    return Frame.of_state(Checkpoint(0, positions, np.zeros_like(positions), {"tilt": tilt}), 0.0)


def lattice(reach):
    return np.array(list(itertools.product(range(-reach, reach + 1), repeat=3)))


cases = given(seed=st.integers(0, 99), particles=st.integers(16, 90), tilt=st.just(0.0) | st.floats(-0.5, 0.5))


@cases
@settings(max_examples=8)
def test_each_bin_of_the_structure_factor_is_a_direct_sum(seed, particles, tilt):
    frame = gas(np.random.default_rng(seed), particles, tilt)
    waves = lattice(9) @ (2 * np.pi * np.linalg.inv(frame.cell).T)
    waves = waves[np.argsort(np.linalg.norm(waves, axis=1))][1:]
    lengths = np.linalg.norm(waves, axis=1)
    waves, lengths = waves[lengths <= 6], lengths[lengths <= 6]
    direct = abs(np.exp(1j * waves @ frame.positions.T).sum(axis=1)) ** 2 / particles

    places = np.digitize(lengths, structure._bin_edges(frame.cell[0, 0], 6))
    k, s, _ = structure.structure_factor([frame], 6)
    assert k == pytest.approx([lengths[places == place].mean() for place in np.unique(places)])
    assert s == pytest.approx([direct[places == place].mean() for place in np.unique(places)], abs=1e-4)


@cases
@settings(max_examples=8)
def test_the_pair_distribution_counts_every_image_within_half_the_box(seed, particles, tilt):
    frame = gas(np.random.default_rng(seed), particles, tilt)
    half = frame.cell[0, 0] / 2
    first, second = np.triu_indices(particles, 1)
    separations = (frame.positions[first] - frame.positions[second])[:, None] + lattice(2) @ frame.cell
    r, g = structure.pair_distribution([frame], half)
    direct, edges = np.histogram(np.linalg.norm(separations, axis=2), len(r), (0, half))
    counts = g * particles * DENSITY / 2 * 4 * np.pi / 3 * np.diff(edges**3)
    assert abs(np.cumsum(counts - direct)).max() < 1.001  # single precision may move a pair across an edge


def test_an_ideal_gas_has_s_of_one_within_errors_that_hold():
    rng = np.random.default_rng(1)
    _, s, error = structure.structure_factor((gas(rng, 100) for _ in range(100)), 9)
    assert 0.8 < np.sqrt(np.mean(((s - 1) / error) ** 2)) < 1.35  # Student's t with 15 degrees of freedom: 1.07
