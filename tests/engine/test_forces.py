"""`ocpflow.forces` against direct Ewald sums (tests/data/ewald) and lattice sums."""

import itertools
from pathlib import Path
from unittest.mock import patch

import numpy as np
import pytest
from hypothesis import HealthCheck, example, given, settings
from hypothesis import strategies as st
from scipy.integrate import quad

import ocpflow
from ocpflow.engine.measure import structure
from ocpflow.engine.pair import pair_fit
from ocpflow.engine.parallel.communicator import SerialComm
from ocpflow.engine.particles import Particles
from ocpflow.engine.single_point import evaluate
from ocpflow.engine.tuning.direct_ewald import direct_forces
from ocpflow.model import units
from ocpflow.model.potential import yukawa
from ocpflow.model.solver import P3MParameters
from ocpflow.potentials.gaussian_split import short_range

EWALD = Path(__file__).parents[1] / "data" / "ewald"
pytestmark = pytest.mark.usefixtures("pair_kernel")
CASES = ["n5000_kappa0", "n500_kappa0", "n500_kappa0_gas", "n500_kappa2", "n501_kappa0.5", "n54_kappa1"]
BCC, FCC = [(0, 0, 0), (0.5, 0.5, 0.5)], [(0, 0, 0), (0.5, 0.5, 0), (0.5, 0, 0.5), (0, 0.5, 0.5)]


def rms(difference):
    return np.sqrt((difference**2).sum(1).mean())


def lattice(basis, cells):
    sites = np.array([np.add(cell, site) for cell in np.ndindex(cells, cells, cells) for site in basis])
    return sites * units.box_length(len(sites)) / cells


def gas(count, seed=0):
    return np.random.default_rng(seed).uniform(0, units.box_length(count), (count, 3))


@pytest.mark.parametrize("alpha", [None, 0.5, 0.75])
@pytest.mark.parametrize("name", CASES)
def test_forces_energy_and_stress_match_the_ewald_sum(name, alpha):
    case = np.load(EWALD / f"{name}.npz")
    result = ocpflow.forces(case["positions"], float(case["kappa"]), alpha=alpha)
    count = len(case["positions"])
    assert rms(result.forces - case["forces"]) < 1e-5
    assert result.energy / count == pytest.approx(case["energy"] / count, abs=5e-6)
    np.testing.assert_allclose(result.stress / count, case["stress"] / count, atol=2e-5)
    shear = np.triu_indices(3, 1)
    np.testing.assert_allclose(result.stress[shear], case["stress"][shear], atol=3e-5 * np.sqrt(count))


@pytest.mark.parametrize("name", CASES)
def test_the_tuners_own_ewald_sum_is_converged(name):
    case = np.load(EWALD / f"{name}.npz")
    forces = direct_forces(case["positions"], yukawa(float(case["kappa"])), np.arange(40))
    assert rms(forces - case["forces"][:40]) < 1e-7


# Madelung constants in q²/a: Baus and Hansen, Phys. Rep. 59, 1 (1980).
@pytest.mark.parametrize("basis, cells, madelung", [(BCC, 4, -0.895929255682), (FCC, 3, -0.895873615195)])
def test_a_lattice_has_the_madelung_energy_and_a_third_of_it_as_stress(basis, cells, madelung):
    sites = lattice(basis, cells)
    result = ocpflow.forces(sites, tolerance=2e-6)
    scale = len(sites) * units.CHARGE_SQUARED
    assert result.energy / scale == pytest.approx(madelung, abs=1e-5)
    np.testing.assert_allclose(result.stress / scale, np.eye(3) * madelung / 3, atol=2e-5)


# Steinhardt, Nelson and Ronchetti, Phys. Rev. B 28, 784 (1983): bcc with 14 neighbours, and fcc.
@pytest.mark.parametrize("basis, q6", [(BCC, 0.51069), (FCC, 0.57452)])
def test_bond_order_of_a_lattice(basis, q6):
    sites = lattice(basis, 3)
    ions = Particles(sites, 0 * sites, yukawa(2.0), P3MParameters(0.0, 4.0, 0, 0, 0.0, 0.0), SerialComm())
    assert structure.bond_order(ions.accumulate()) == pytest.approx(q6, abs=1e-5)


def test_coulomb_shear_stiffness_is_two_fifteenths_of_the_energy():
    # For 1/r the orientation-averaged second strain derivative is -2U/15, whatever the split.
    case = np.load(EWALD / "n500_kappa0.npz")
    solver = P3MParameters(0.6, 6.3, 20, 8, 0.0, 0.0)
    ions = Particles(case["positions"], case["positions"], yukawa(0.0), solver, SerialComm())
    ions.evaluate(np.zeros(6), np.zeros(6), measure=True)
    r = np.linalg.norm(np.concatenate([apart for _, apart in ions.pairs.all_pairs(ions.x)]), axis=1)
    _, slope, curvature = short_range(r, solver.alpha, 0.0)
    stiffness = (r * r * curvature + 4 * r * slope).sum() / 15 + ions.mesh.born
    assert stiffness == pytest.approx(-2 * case["energy"] / 15, rel=1e-3)


@settings(max_examples=25, deadline=None, derandomize=True, suppress_health_check=[HealthCheck.function_scoped_fixture])
@example(40, 9.0, 0.0, 0)
@given(st.integers(16, 90), st.floats(2.3, 14), st.sampled_from([0.0, 0.3]), st.integers(0, 99))
def test_every_image_within_the_cutoff_counts_once(count, cutoff, skin, seed):
    # Against a loop over images. The cut-off runs up to three and a half boxes.
    x, box, kappa = gas(count, seed), units.box_length(count), 0.7
    reach = range(-int(cutoff / box) - 1, int(cutoff / box) + 2)
    apart = x[:, None, None] - x[:, None] + box * np.array(list(itertools.product(reach, repeat=3)))
    r = np.linalg.norm(apart, axis=-1)
    r[(r == 0) | (r >= cutoff)] = 1e3
    expected = (apart * (np.exp(-kappa * r) * (1 + kappa * r) / (3 * r**3))[..., None]).sum((1, 2))
    solver = P3MParameters(0.0, cutoff, 0, 0, skin, 0.0)
    ions = Particles(x, 0 * x, yukawa(kappa), solver, SerialComm())
    assert structure.pair_counts(ions.accumulate()).sum() == pytest.approx((r < cutoff).sum() / 2, abs=1)
    # The polynomial is only meant to be small beside the cut-off's own error, which is more than one pair's force.
    neglected = np.sqrt(3 * quad(lambda r: (np.exp(-kappa * r) * (1 + kappa * r) / (3 * r)) ** 2, cutoff, np.inf)[0])
    assert rms(evaluate(x, yukawa(kappa), solver).forces - expected) < 1e-5 + 0.2 * neglected
    with patch.object(pair_fit, "CUTOFF_SHARE", 0.0):
        assert rms(evaluate(x, yukawa(kappa), solver).forces - expected) < 1e-5


@pytest.mark.parametrize("count, kappa", [(16, 0.0), (30, 0.0), (31, 0.05), (33, 1.0), (47, 6.0)])
def test_a_small_box_just_works(count, kappa):
    x = gas(count)
    assert rms(ocpflow.forces(x, kappa).forces - direct_forces(x, yukawa(kappa), np.arange(count))) < 1e-5


def test_weak_screening_tends_to_coulomb():
    x = gas(64)
    screened, bare = ocpflow.forces(x, 1e-4), ocpflow.forces(x, 0.0)
    assert screened.energy == pytest.approx(bare.energy, abs=2e-3)
    assert rms(screened.forces - bare.forces) < 2e-5


def test_particles_on_a_face_just_beyond_it_or_boxes_away_are_wrapped():
    x, box = gas(60), units.box_length(60)
    x[0], x[1, 0], x[2, 1], x[3, 2], x[4, 0] = 0.0, box, -1e-17, np.nextafter(box, 0), np.nextafter(box, 99)
    expected = direct_forces(x, yukawa(0.0), np.arange(60))
    x[5:] += box * np.random.default_rng(1).integers(-50, 50, (55, 3))
    before = x.copy()
    assert rms(ocpflow.forces(x).forces - expected) < 1e-5
    np.testing.assert_array_equal(x, before)


def test_a_crowded_corner_outgrows_no_buffer():
    x = lattice(BCC, 5) * 0.45
    assert rms(ocpflow.forces(x, tolerance=1e-4).forces - direct_forces(x, yukawa(0.0), np.arange(len(x)))) < 1e-4


@settings(max_examples=10, deadline=None, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.integers(0, 999), st.tuples(*[st.floats(-30, 30)] * 3))
def test_forces_sum_to_zero_and_follow_a_shift_and_a_shuffle(seed, shift):
    x, solver = gas(80, seed), P3MParameters(0.6, 5.8, 12, 8, 0.0, 0.0)
    order = np.random.default_rng(seed).permutation(80)
    first, second = evaluate(x, yukawa(0.0), solver), evaluate(x[order] + shift, yukawa(0.0), solver)
    assert abs(first.forces.sum(0)).max() < 1e-5
    assert rms(first.forces[order] - second.forces) < 1e-5
    assert first.energy == pytest.approx(second.energy, abs=1e-3)


@pytest.mark.parametrize(
    "positions, options, cause",
    [
        (np.zeros((40, 2)), {}, "shape"),
        ([["a", "b", "c"]] * 40, {}, "real numbers"),
        (gas(40) * 1j, {}, "real numbers"),
        (gas(4), {}, "particles"),
        (np.vstack([gas(40), [np.nan, 0, 0]]), {}, "position 40 is not finite"),
        (np.vstack([gas(40), gas(40)[7]]), {}, "positions 7 and 40 coincide"),
        (gas(40), {"kappa": -1}, "kappa"),
        (gas(40), {"tolerance": 0}, "tolerance"),
        (gas(40), {"tolerance": 1e-10}, "out of reach"),
    ],
)
def test_bad_input_is_named(positions, options, cause):
    with pytest.raises(ocpflow.InputError, match=cause):
        ocpflow.forces(positions, **options)
