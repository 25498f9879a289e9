"""Steep cores, potentials that end, and one potential for each pair of species, against sums over images."""

import itertools
from dataclasses import replace

import numpy as np
import pytest

import ocpflow
from ocpflow.engine.initial import initial_state, without_overlaps
from ocpflow.engine.methods.start import start_simulation
from ocpflow.engine.pair.inner_force import TooNear
from ocpflow.engine.parallel.communicator import SerialComm
from ocpflow.engine.particles import Composition
from ocpflow.engine.single_point import evaluate
from ocpflow.engine.tuning.tuner import tune
from ocpflow.model import units
from ocpflow.model.blocks import THERMO
from ocpflow.model.potential import yukawa
from ocpflow.model.species import species_pairs
from ocpflow.planning.defaults import make_settings
from ocpflow.potentials.by_pair import ByPair
from ocpflow.potentials.lennard_jones import LennardJones
from ocpflow.potentials.table import Table
from ocpflow.store import open_run
from ocpflow.transport.checks.sum_rules import sum_rules

COUNT = 120
TWO = "charge=1,mass=1,fraction=0.6;charge=2,mass=3,fraction=0.4"
THREE = "charge=1,mass=1,fraction=0.5;charge=1,mass=3,fraction=0.3;charge=1,mass=2,fraction=0.2"


def table(kappa, end, first=0.002, strength=1.0, tail=None):
    r = np.geomspace(first, end, 1500)
    return replace(Table.through(r, strength * yukawa(kappa).derivatives(r)[0], tail), kappa=kappa)


ARGON = LennardJones(1 / 60, 1.52, kappa=3.0)  # near its triple point at Γ = 28
SHORT = LennardJones(1 / 60, 1.5, 1.3, kappa=3.0)  # it ends before the shortest cut-off
SIZES = ByPair((ARGON, LennardJones(0.02, 1.3, kappa=3.0), LennardJones(0.01, 1.4, 2.0, kappa=3.0)))
COULOMB_CORES = ByPair((table(2, 5.0), table(1.5, 4.0, strength=2), table(2.5, 4.5, strength=3)))
SIX = ByPair(tuple(table(2 + n / 5, 4.0, strength=1 + n / 3) for n in range(6)))


def settings_with(potential, gamma=28, **options):
    options = {"particles": COUNT, "dt": 0.02, "core_radius": 0, "sample_interval": 0.2} | options
    return replace(make_settings(gamma, potential.nearest_kappa, **options), potential=potential)


def over_images(x, v, settings, tilt=0.0):
    """Forces, energy, stress, and the heat current's potential and virial parts, with no background."""
    box, potential, mixture = units.box_length(len(x)), settings.potential, settings.mixture
    reach = range(-int(potential.reach / box) - 2, int(potential.reach / box) + 3)
    shifts = np.array([(a, b, c + tilt * b) for a, b, c in itertools.product(reach, repeat=3)])
    apart = x[:, None, None] - x[:, None] + box * shifts
    distances = np.linalg.norm(apart, axis=-1)
    i, j, _ = near = np.nonzero((distances > 0) & (distances < potential.reach))
    apart, r = apart[near], distances[near]
    species = mixture.species_of_particles() if mixture else np.zeros(len(x), int)
    value, slope = np.zeros((2, len(r)))
    for n, (s, t) in enumerate(species_pairs(species.max() + 1)):
        rows = (np.minimum(species[i], species[j]) == s) & (np.maximum(species[i], species[j]) == t)
        strength = mixture.charges[s] * mixture.charges[t] if mixture and not potential.of_pairs else 1
        own = potential.of_pairs[n] if potential.of_pairs else potential
        value[rows], slope[rows] = strength * np.array(own.derivatives(r[rows])[:2])
    pair_forces, forces = -apart * (slope / r)[:, None], np.zeros_like(x)
    np.add.at(forces, i, pair_forces)
    heat = [value @ v[i] / 2, (pair_forces * v[i]).sum(1) @ apart / 2]
    return forces, value.sum() / 2, apart.T @ pair_forces / 2, heat


@pytest.mark.parametrize(
    "potential, options",
    [
        (ARGON, {"tolerance": 3e-5}),
        (ARGON, {"tolerance": 3e-3}),
        (SHORT, {"tolerance": 3e-5}),
        (SIZES, {"tolerance": 3e-5, "species": TWO}),
        (COULOMB_CORES, {"tolerance": 1e-5, "species": TWO}),
        (SIX, {"tolerance": 1e-5, "species": THREE}),
        (table(2, 5.0), {"tolerance": 1e-5, "species": TWO}),
        (table(0.9, 16.0), {"tolerance": 1e-5, "mesh": 14}),
    ],
    ids=["argon", "rough", "short", "sizes", "cores", "six", "charges", "mesh"],
)
def test_all_sums_meet_those_over_images(potential, options, pair_kernel):
    settings = settings_with(potential, **options)
    start, solver, tolerance = initial_state(settings), tune(settings, 1), settings.tolerance
    x, v = start.positions, start.velocities * 10
    x[1] = x[0] + (0.6, 0, 0) if potential.inner_radius < 0.1 else x[1]  # inside the core
    found = evaluate(x, potential, solver, composition=Composition.of_run(settings), velocities=v)
    forces, energy, stress, heat = over_images(x, v, settings)
    assert solver.cutoff <= max(potential.reach, 2.3)
    assert np.sqrt(((found.forces - forces) ** 2).sum(1).mean()) < tolerance
    assert found.energy / COUNT == pytest.approx(energy / COUNT, abs=min(tolerance, 1e-5))
    np.testing.assert_allclose(found.stress / COUNT, stress / COUNT, atol=2 * tolerance)
    np.testing.assert_allclose(found.heat_current_parts[1:], heat, atol=100 * tolerance)


@pytest.mark.parametrize("potential, options", [(SIZES, {"species": TWO}), (table(0.9, 16.0), {"mesh": 14})])
def test_forces_in_a_tilted_box(potential, options):
    settings = settings_with(potential, tolerance=5e-5, method="shear", shear_rate=0.01, **options)
    composition = Composition.of_run(settings)
    x = without_overlaps(initial_state(settings).positions, settings, composition, 0.3)
    found = evaluate(x, potential, tune(settings, 1), 0.3, composition)
    assert np.sqrt(((found.forces - over_images(x, x, settings, 0.3)[0]) ** 2).sum(1).mean()) < 5e-5


@pytest.mark.parametrize("kappa", [0.0, 0.1])
def test_a_table_with_a_long_tail_takes_the_mesh_and_gives_the_native_sums(kappa):
    x = np.random.default_rng(3).uniform(0, units.box_length(COUNT), (COUNT, 3))
    native, tabulated = ocpflow.forces(x, kappa), ocpflow.forces(x, potential=table(kappa, 6.0, tail=kappa))
    assert np.sqrt(((tabulated.forces - native.forces) ** 2).sum(1).mean()) < 1e-5
    assert tabulated.energy / COUNT == pytest.approx(native.energy / COUNT, abs=1e-5)


def blocks_of(settings, count):
    simulation = start_simulation(settings, tune(settings, 1), SerialComm())
    return [simulation.advance() for _ in range(settings.equilibration_blocks + count)][-count:]


@pytest.mark.parametrize(
    "potential, gamma, options",
    [
        (ARGON, 28, {"dt": 0.05}),
        (ARGON, 28, {"dt": 0.05, "core_radius": 1.7}),
        (SIZES, 28, {"dt": 0.03, "species": TWO}),
        (COULOMB_CORES, 0.5, {"dt": 0.04, "species": TWO, "core_radius": 1.2}),
    ],
)
def test_a_run_keeps_its_energy(potential, gamma, options):
    thermo = np.array([block.thermo for block in blocks_of(settings_with(potential, gamma, t_eq=20, **options), 12)])
    kinetic, potential = (thermo[:, THERMO.index(name)] for name in ("kinetic_energy", "potential_energy"))
    assert (kinetic + potential).std() < 0.03 * kinetic.std()


def test_a_mixture_whose_forces_end_with_a_jump_meets_the_sum_rule(tmp_path):
    options = {"potential": SIZES, "species": TWO, "particles": COUNT, "t_eq": 200}
    ocpflow.simulate(28, store=tmp_path / "run.zarr", t_run=6000, **options)
    rule = sum_rules(open_run(tmp_path / "run.zarr"))["sr-pot"]
    assert rule.miss().error < 0.02 * rule.expected.mean()
    assert abs(rule.miss().value) < 4 * rule.miss().error


def test_close_encounters_follow_the_native_potential():
    native = make_settings(0.3, 2.0, particles=COUNT, t_eq=0, cutoff=6.0, tolerance=1e-3)
    runs = []
    for settings in native, replace(native, potential=table(2.0, 7.0, 1e-4, tail=2.0)):
        simulation = start_simulation(
            replace(settings, record_samples=3), tune(settings, 1), SerialComm(), initial_state(native)
        )
        simulation.advance()
        runs.append(simulation.state().velocities)
    np.testing.assert_allclose(*runs, atol=2e-3)


@pytest.mark.parametrize("core_radius", [0.0, 1.2])
def test_a_pair_inside_the_table_stops_the_run(core_radius):
    with pytest.raises(TooNear, match=r"known only from 0\.5 a on"):
        blocks_of(settings_with(table(2.0, 5.0, 0.5), 0.5, t_eq=5, core_radius=core_radius), 2)


def test_a_pair_inside_the_table_is_bad_input_for_forces():
    x = np.random.default_rng(3).uniform(0, units.box_length(COUNT), (COUNT, 3))
    with pytest.raises(ocpflow.InputError, match=r"known only from 0\.76 a on"):
        ocpflow.forces(x, potential=ARGON)
