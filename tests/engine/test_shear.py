"""The sheared engine, against an Ewald sum over a tilted lattice, free flight, and its own simpler paths."""

import itertools
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.special import erfc

from ocpflow.engine.initial import initial_state
from ocpflow.engine.integrate.overlaps import overlapping_pairs
from ocpflow.engine.integrate.sheared_verlet import ShearedVerlet
from ocpflow.engine.integrate.thermostats import Isokinetic
from ocpflow.engine.measure.sheared_fluid import string_order
from ocpflow.engine.methods.start import start_simulation
from ocpflow.engine.parallel.communicator import SerialComm
from ocpflow.engine.particles import Particles
from ocpflow.engine.single_point import evaluate
from ocpflow.engine.tuning.direct_ewald import direct_forces
from ocpflow.engine.tuning.tuner import tune
from ocpflow.model import units
from ocpflow.model.blocks import THERMO
from ocpflow.model.potential import yukawa
from ocpflow.model.solver import P3MParameters
from ocpflow.planning.defaults import make_settings

COUNT = 100
BOX = units.box_length(COUNT)
ACCURATE = P3MParameters(0.55, 6.5, 12, 7, 0.0, 0.0)


class NoThermostat:
    def factor(self, temperature_ratio):
        return 1.0


def ewald(x, kappa, tilt, alpha=0.6):
    """Forces and potential stress from the lattice vectors alone (Salin and Caillol, Phys. Plasmas 10, 1220 (2003))."""
    cell = BOX * np.array([[1, 0, 0], [0, 1, tilt], [0, 0, 1]])
    apart = x[:, None, None] - x[:, None] + np.array(list(itertools.product(range(-2, 3), repeat=3))) @ cell
    r = np.linalg.norm(apart, axis=-1)
    r[r == 0] = 50.0
    up, down = (erfc(alpha * r + s * kappa / (2 * alpha)) * np.exp(s * kappa * r) / 2 for s in (1, -1))
    gauss = 2 * alpha / np.sqrt(np.pi) * np.exp(-((alpha * r) ** 2) - (kappa / (2 * alpha)) ** 2)
    pair = apart * (((up + down) / r - kappa * (up - down) + gauss) / (3 * r**2))[..., None]
    k = 2 * np.pi * np.array([n for n in itertools.product(range(-8, 9), repeat=3) if any(n)]) @ np.linalg.inv(cell).T
    screened = (k * k).sum(1) + kappa**2
    potential = 4 * np.pi / 3 * np.exp(-screened / (4 * alpha**2)) / screened / BOX**3
    waves = np.exp(1j * x @ k.T)
    forces = pair.sum((1, 2)) + (waves * waves.sum(0).conj() * potential).imag @ k
    response = potential * abs(waves.sum(0)) ** 2 * (1 / screened + 1 / (4 * alpha**2))
    stress = apart.reshape(-1, 3).T @ pair.reshape(-1, 3) / 2 - k.T * response @ k
    return forces, stress - np.eye(3) * np.trace(stress) / 3


def start(gamma):
    state = initial_state(make_settings(gamma, particles=COUNT))
    return state.positions, state.velocities


def sheared(x, v, dt, steps, rate, solver=ACCURATE, kappa=0.0, core_radius=0.0, tilt=0.4):
    """Positions, velocities and mean stress after so many steps with no thermostat."""
    ions = Particles(x, v, yukawa(kappa), solver, SerialComm(), core_radius, tilt)
    verlet, stress = ShearedVerlet(ions, dt, 1, 1.0, NoThermostat()), np.zeros((3, 6))
    verlet.set_shear_rate(rate)
    verlet.advance(steps, stress, measure=True)
    verlet.synchronise()
    return ions.collect(ions.x), ions.collect(ions.v), stress


@pytest.mark.parametrize("kappa, tilt", [(0, -0.5), (0, 0.13), (0, 0.5), (0.7, -0.31), (2, 0.44)])
def test_forces_and_stress_hold_their_tolerance_in_a_tilted_box(kappa, tilt):
    x = np.random.default_rng(1).uniform(0, BOX, (COUNT, 3))
    solver = tune(make_settings(1, kappa, method="shear", particles=COUNT, tolerance=2e-5, core_radius=0), 1)
    found, (forces, stress) = evaluate(x, yukawa(kappa), solver, tilt), ewald(x, kappa, tilt)
    assert np.sqrt(((found.forces - forces) ** 2).sum(1).mean()) < 2e-5
    np.testing.assert_allclose(found.stress - np.eye(3) * np.trace(found.stress) / 3, stress, atol=2e-3)
    assert abs(stress).max() > 0.5
    np.testing.assert_allclose(direct_forces(x, yukawa(kappa), np.arange(COUNT), tilt), forces, atol=1e-6)


def test_nothing_jumps_at_the_flip():
    x, _ = start(1)
    before, after = (evaluate(x, yukawa(0.0), ACCURATE, tilt) for tilt in (0.5, -0.5))
    np.testing.assert_allclose(before.forces, after.forces, atol=2e-5)
    np.testing.assert_allclose(before.stress, after.stress, atol=1e-3)
    assert before.energy == pytest.approx(after.energy, abs=1e-3)


def test_the_shear_stress_is_the_slope_of_the_energy_under_strain():
    x, strain = start(1)[0], 0.01
    less, more = (
        evaluate(x + np.outer(x[:, 1], [0, 0, s]), yukawa(0.0), ACCURATE, 0.3 + s).energy for s in (-strain, strain)
    )
    assert (less - more) / (2 * strain) == pytest.approx(evaluate(x, yukawa(0.0), ACCURATE, 0.3).stress[1, 2], abs=5e-3)


@settings(max_examples=20)
@given(st.floats(-0.5, 0.5), st.integers(0, 99))
def test_close_pairs_are_found_across_the_sliding_face(tilt, seed):
    x = np.random.default_rng(seed).uniform(0, BOX, (200, 3))
    images = np.array(list(itertools.product((-1, 0, 1), (-1, 0, 1), range(-2, 3)))) @ [
        [1, 0, 0],
        [0, 1, tilt],
        [0, 0, 1],
    ]
    distance = np.linalg.norm(x[:, None, None] - x[:, None] + BOX * images, axis=-1).min(-1)
    found = {tuple(sorted(pair)) for pair in overlapping_pairs(x, np.full(200, 0.5), BOX, tilt).tolist()}
    assert set(zip(*np.nonzero(np.triu(distance < 0.9999, 1)), strict=True)) <= found
    assert all(distance[pair] < 1.0001 for pair in found)


def test_free_particles_keep_their_straight_paths_through_the_images():
    # With no force, c_z(t) = c_z(0) - R t c_y, so the kinetic stress falls as -R t Σ c_y².
    x, v = start(1e-4)
    v, rate, duration = v / 50, 0.2, 8.0
    nearly_free = P3MParameters(0.0, 2.3, 0, 0, 0.3, 0.0)
    x[:, 0], v[:, 0] = np.linspace(0, BOX, COUNT, endpoint=False), 0  # no head-on collisions
    _, final, stress = sheared(x, v, 0.02, 400, rate, nearly_free, kappa=60.0)
    expected = v[:, 1] @ v[:, 2] - rate * duration / 2 * v[:, 1] @ v[:, 1]
    assert stress[0, 5] == pytest.approx(expected, rel=0.03)
    crossings = np.floor((x[:, 1] + duration * v[:, 1]) / BOX)
    assert abs(crossings).max() >= 2
    assert np.median(abs(final[:, 2] - (v[:, 2] + rate * (x[:, 1] - BOX / 2 - crossings * BOX)))[crossings != 0]) < 1e-3


@pytest.mark.parametrize("core_radius, dt, mesh_every", [(0.0, 0.01, 1), (0.0, 0.01, 3), (1.1, 0.05, 1)])
def test_the_work_of_the_shear_stress_is_the_energy_gained(core_radius, dt, mesh_every):
    # dE/dt = -R σ_yz, across a flip. A stress term that is wrong or missing breaks this.
    (x, v), rate, duration = start(5), 0.15, 6.0
    ions = Particles(x, v, yukawa(0.0), ACCURATE, SerialComm(), core_radius, 0.4)
    verlet, stress, work = ShearedVerlet(ions, dt, mesh_every, 1.0, NoThermostat()), np.zeros((3, 6)), np.zeros(3)
    verlet.set_shear_rate(rate)

    def energy():
        tilt = ions.box.tilt
        return ions.kinetic_energy() + evaluate(ions.x, yukawa(0.0), ACCURATE, tilt).energy

    before = energy()
    for _ in range(round(duration / dt / mesh_every)):
        verlet.advance(mesh_every, stress)
        work -= rate * dt * mesh_every * stress[:, 5]
    verlet.synchronise()
    assert energy() - before == pytest.approx(work.sum(), rel=0.005)
    assert abs(work).min() > 0.01 * work.sum()  # so each part matters


def test_a_kept_pair_list_misses_no_pair_under_shear():
    x, v = start(50)
    short = P3MParameters(0.0, 3.0, 0, 0, 0.0, 0.0)  # a missed pair would feel a force of 0.007
    fresh, kept = (sheared(x, v, 0.02, 150, 0.3, replace(short, skin=skin), kappa=1.0) for skin in (0.0, 0.5))
    np.testing.assert_allclose(kept[1], fresh[1], atol=2e-5)


def test_sub_steps_follow_plain_short_steps_under_shear():
    x, v = start(0.2)
    _, expected, _ = sheared(x, v, 0.001, 1200, 0.3)
    _, found, _ = sheared(x, v, 0.04, 30, 0.3, core_radius=1.1)
    assert np.median(abs(found - expected)) < 2e-3
    assert abs(found - expected).max() < 0.1


@pytest.mark.parametrize("gamma, thermostat_time", [(1, 0), (20, 0), (20, 2)])
def test_the_thermostat_holds_the_peculiar_temperature(gamma, thermostat_time):
    run = make_settings(gamma, method="shear", shear_rate=0.1, particles=128, thermostat_time=thermostat_time)
    simulation = start_simulation(run, tune(run, 1), SerialComm())
    blocks = [simulation.advance() for _ in range(run.equilibration_blocks + 20)][-20:]
    temperature = np.mean([block.thermo[THERMO.index("temperature")] for block in blocks])
    assert temperature == pytest.approx(units.temperature(gamma), rel=1e-3)
    assert abs(simulation.ions.peculiar_velocity_z().mean()) < 1e-4
    # On-step velocities are measured apart from the thermostat's, and read low by about dt²/12.
    on_step = np.mean([block.thermo[THERMO.index("kinetic_energy")] for block in blocks]) / (1.5 * 127)
    assert on_step == pytest.approx(units.temperature(gamma), rel=0.05)


def test_the_isokinetic_factor_restores_the_temperature():
    assert 1.21 * Isokinetic().factor(1.21) ** 2 == pytest.approx(1)


@pytest.mark.parametrize("gamma, thermostat_time", [(0.5, 0), (50, 3)])
def test_a_ladder_carries_on_bit_for_bit(gamma, thermostat_time):
    run = make_settings(gamma, method="shear", particles=64, thermostat_time=thermostat_time)
    run = replace(run, record_samples=5, settling_time=0.1, t_eq=1.0)
    solver = tune(run, 1)
    unbroken, broken = (start_simulation(run, solver, SerialComm()) for _ in range(2))
    rates = set()
    for _ in range(21):
        broken = start_simulation(run, solver, SerialComm(), broken.state())
        expected, found = unbroken.advance(), broken.advance()
        rates.add(broken.state().scalars["shear_rate"])
    assert len(rates) == 4
    np.testing.assert_equal(vars(found), vars(expected))


def test_strings_stand_out_from_a_liquid():
    x, v = start(50)
    lined_up = x.copy()
    lined_up[:, :2] = np.round(x[:, :2] / (BOX / 4)) * (BOX / 4)
    liquid, strings = (
        string_order(Particles(p, v, yukawa(0.0), ACCURATE, SerialComm(), tilt=0.0)) for p in (x, lined_up)
    )
    assert liquid < 15 and strings > 0.7 * COUNT
