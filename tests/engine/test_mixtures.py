"""Unequal charges and masses in the engine, against direct sums and the conservation laws."""

from dataclasses import replace

import numpy as np
import pytest
from engine.direct_sums import configuration, direct_sum

import ocpflow
from ocpflow.engine.initial import initial_state
from ocpflow.engine.methods.start import start_simulation
from ocpflow.engine.parallel.communicator import SerialComm
from ocpflow.engine.particles import Composition
from ocpflow.engine.tuning.tuner import ForceCheck, tune
from ocpflow.model import units
from ocpflow.model.blocks import THERMO
from ocpflow.model.potential import yukawa
from ocpflow.model.solver import P3MParameters
from ocpflow.planning.defaults import make_settings

COUNT = 100
SOLVER = P3MParameters(0.6, 6.2, 16, 7, 0.0, 0.0)
UNLIKE = "charge=1,mass=1,fraction=0.7;charge=4,mass=20,fraction=0.3"


def start(settings, state=None):
    return start_simulation(settings, SOLVER, SerialComm(), state)


@pytest.mark.parametrize("kappa, heavy", [(0.0, 3), (0.0, 50), (2.0, 3)])
def test_forces_energy_and_heat_current_match_a_direct_sum_at_a_charge_ratio_of_30(kappa, heavy):
    x, v = configuration(COUNT, 4)
    charges, masses = (np.where(np.arange(COUNT) < heavy, ratio, 1.0) for ratio in (30, 60))
    found = ocpflow.forces(x, kappa, charges=charges, masses=masses, velocities=v)
    forces, energy, heat_current = direct_sum(x, v, kappa, charges, masses)
    assert np.sqrt(((found.forces - forces) ** 2).sum(1).mean()) < 1e-5
    assert found.energy == pytest.approx(energy, abs=1e-3)
    np.testing.assert_allclose(found.heat_current_parts, heat_current, atol=2e-3)
    if not kappa:  # the virial theorem of the Coulomb potential
        assert np.trace(found.stress) == pytest.approx(energy, abs=5e-3)


@pytest.mark.parametrize(
    "given, cause",
    [
        ({"charges": [1.0] * 19}, r"charges must have shape \(20,\)"),
        ({"charges": [1, -1] * 10}, "one sign"),
        ({"charges": [1] * 19 + [0]}, "charge 19 is 0"),
        ({"masses": [-1] * 20}, "mass 0 is -1"),
    ],
)
def test_bad_charges_and_masses_are_named(given, cause):
    with pytest.raises(ocpflow.InputError, match=cause):
        ocpflow.forces(configuration(20, 1)[0], **given)


def test_a_sample_of_the_particles_does_not_miss_a_few_high_charges():
    x = configuration(400, 5)[0]
    charges = np.where(np.arange(400) < 2, 30.0, 1.0)
    composition = Composition(charges / charges.mean(), np.ones(400), np.zeros(400, np.intp))
    sampled, whole = (
        ForceCheck(x, yukawa(0.0), checked, composition=composition).of_solver(SOLVER) for checked in (60, 400)
    )
    assert sampled == pytest.approx(whole, rel=0.25)


@pytest.mark.parametrize("gamma, chosen", [(0.5, {}), (50, {}), (2, {"method": "shear", "shear_rate": 0.1})])
def test_identical_species_follow_the_one_component_trajectory(gamma, chosen):
    alike = "charge=2,mass=4,fraction=0.4;charge=2,mass=4,fraction=0.6"
    plain, mixed = (
        start(
            replace(make_settings(gamma, particles=COUNT, t_eq=0, species=each, **chosen), record_samples=8)
        ).advance()
        for each in (None, alike)
    )
    np.testing.assert_allclose(mixed.stress, plain.stress, atol=1e-4)
    np.testing.assert_allclose(mixed.thermo, plain.thermo, atol=1e-4)
    np.testing.assert_array_equal(mixed.optional["species_pair_counts"].sum(0), plain.pair_counts)


@pytest.mark.parametrize("gamma, kappa", [(1, 0), (150, 1)])  # with sub-steps and without
def test_energy_and_momentum_are_kept_and_the_species_share_the_temperature(gamma, kappa):
    settings = make_settings(gamma, kappa, particles=COUNT, species=UNLIKE, t_eq=300)
    assert bool(settings.core_radius) == (gamma == 1)
    simulation = start_simulation(settings, tune(settings, 1), SerialComm())
    blocks = [simulation.advance() for _ in range(settings.equilibration_blocks + 60)][-60:]
    thermo = dict(zip(THERMO, np.array([block.thermo for block in blocks]).T, strict=True))
    early, late = (thermo["kinetic_energy"] + thermo["potential_energy"]).reshape(2, -1).mean(1)
    assert abs(late - early) < 2e-3 * thermo["kinetic_energy"].mean()
    assert abs(settings.mixture.masses @ blocks[-1].optional["species_current"]).max() < 1e-4
    temperatures = np.mean([block.optional["species_temperature"] for block in blocks], axis=0)
    np.testing.assert_allclose(temperatures, thermo["temperature"].mean(), rtol=0.05)
    assert thermo["temperature"].mean() == pytest.approx(units.temperature(gamma), rel=0.03)


def test_the_sheared_thermostat_weighs_the_masses():
    simulation = start(make_settings(30, particles=COUNT, species=UNLIKE, method="shear", shear_rate=0.01, t_eq=100))
    blocks = [block for _ in range(30) if (block := simulation.advance())]
    temperatures = np.mean([block.optional["species_temperature"] for block in blocks], axis=0)
    np.testing.assert_allclose(temperatures, units.temperature(30), rtol=0.06)


@pytest.mark.parametrize("chosen", [{"heat_current": True}, {"method": "shear", "shear_rate": 0.05}])
def test_a_mixture_carries_on_from_a_state_bit_for_bit(chosen):
    settings = replace(make_settings(2, particles=64, species=UNLIKE, **chosen), record_samples=3)
    settings = replace(settings, t_eq=2 * settings.block_interval)
    unbroken, broken = start(settings), start(settings)
    for _ in range(4):
        broken = start(settings, broken.state())
        expected, found = unbroken.advance(), broken.advance()
    np.testing.assert_equal(vars(found), vars(expected))


def test_large_ions_start_far_apart_and_with_no_net_momentum():
    settings = make_settings(50, species="charge=1,mass=1,fraction=0.98;charge=30,mass=60,fraction=0.02")
    state, composition, box = initial_state(settings), Composition.of_run(settings), units.box_length(500)
    large = state.positions[composition.species == 1]
    apart = large[:, None] - large
    assert np.linalg.norm(apart - box * np.rint(apart / box), axis=-1)[np.triu_indices(10, 1)].min() > 3
    assert abs(composition.masses @ state.velocities).max() < 1e-10
