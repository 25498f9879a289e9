"""The integrators and the run around them, against analytic results and plain short steps."""

import re
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ocpflow.engine.initial import CLEARANCE, initial_state
from ocpflow.engine.integrate.overlaps import overlapping_pairs
from ocpflow.engine.integrate.verlet import Verlet
from ocpflow.engine.methods.start import start_simulation
from ocpflow.engine.pair.inner_force import InnerForce
from ocpflow.engine.parallel.communicator import SerialComm
from ocpflow.engine.particles import Particles
from ocpflow.engine.tuning.tuner import tune
from ocpflow.errors import RunError
from ocpflow.model import units
from ocpflow.model.blocks import THERMO
from ocpflow.model.potential import yukawa
from ocpflow.model.solver import P3MParameters
from ocpflow.planning.defaults import make_settings
from ocpflow.potentials.gaussian_split import GaussianSplit, short_range

SOLVER = P3MParameters(0.55, 6.0, 10, 7, 0.0, 0.0)


def integrate(x, v, dt, steps, core_radius, mesh_every=1, solver=SOLVER, kappa=0.0):
    ions = Particles(x, v, yukawa(kappa), solver, SerialComm(), core_radius)
    verlet, stress = Verlet(ions, dt, mesh_every), np.zeros((3, 6))
    verlet.advance(steps, stress)
    verlet.synchronise()
    return x + ions.collect(ions.x - ions.x_at_start), ions.collect(ions.v), stress


def hot_gas(particles=100):
    state = initial_state(make_settings(0.2, particles=particles))
    return state.positions, state.velocities


def production(settings, records):
    simulation = start_simulation(settings, tune(settings, 1), SerialComm())
    found = [simulation.advance() for _ in range(settings.equilibration_blocks + records)]
    assert found[: settings.equilibration_blocks] == [None] * settings.equilibration_blocks
    return found[settings.equilibration_blocks :]


@settings(max_examples=30, deadline=None)
@given(st.integers(0, 400), st.floats(0.05, 1.5), st.integers(0, 99))
def test_touching_finds_the_pairs_that_a_double_loop_does(count, largest, seed):
    random, box = np.random.default_rng(seed), 9.0
    x, radius = random.uniform(-box, 2 * box, (count, 3)), random.uniform(0, largest, count)
    apart = x[:, None] - x
    gap = np.linalg.norm(apart - box * np.rint(apart / box), axis=-1) - radius - radius[:, None]
    found = [tuple(sorted(pair)) for pair in overlapping_pairs(x, radius, box).tolist()]
    assert len(found) == len(set(found))
    assert set(zip(*np.nonzero(np.triu(gap < -1e-4, 1)), strict=True)) <= set(found)
    assert all(gap[pair] < 1e-4 for pair in found)


@pytest.mark.parametrize("fast_pairs", [False, True])
@pytest.mark.parametrize("alpha, kappa", [(0.0, 3.0), (0.7, 0.0), (0.6, 1.0), (0.0, 10.0)])
def test_the_softened_force_meets_the_true_one_at_each_shell(alpha, kappa, fast_pairs):
    s, force, slope, *_ = InnerForce(1.3, GaussianSplit(yukawa(kappa), alpha), fast_pairs).softened.T
    _, first, second = short_range(np.sqrt(s), alpha, kappa)
    np.testing.assert_allclose(force, -first / np.sqrt(s), rtol=1e-7)
    np.testing.assert_allclose(slope, (first / np.sqrt(s) - second) / (2 * s), rtol=1e-5)


@pytest.mark.parametrize("alpha, kappa", [(0.0, 3.0), (0.7, 0.0), (0.6, 1.0)])
def test_long_steps_do_little_work_on_a_pair_that_flies_through_the_softened_core(alpha, kappa):
    # A central force does no work along a whole straight line, so what the kicks sum to is their error.
    radius, stride, random = 1.1, 0.5, np.random.default_rng(1)
    along = stride * (np.arange(-20, 20) + random.random((500, 1)))
    s = along**2 + radius**2 * random.random((500, 1))
    outside = -short_range(np.sqrt(s), alpha, kappa)[1] / np.sqrt(s)
    edge, *series = InnerForce(radius, GaussianSplit(yukawa(kappa), alpha), fast_pairs=True).softened[0]
    work = np.where(s < edge, np.polynomial.polynomial.polyval(s - edge, series), outside) * along * stride
    assert work.sum(1).std() < 1e-3 * abs(work).sum(1).mean()


@pytest.mark.parametrize("fast_pairs", [False, True])
@pytest.mark.parametrize("kappa", [0.0, 3.0, 6.0, 10.0])
def test_the_softened_force_repels_and_is_weaker_than_the_true_one(kappa, fast_pairs):
    edge, *series = InnerForce(1.4, GaussianSplit(yukawa(kappa), 0.0 if kappa else 0.7), fast_pairs).softened[0]
    r = np.linspace(0.01, 1.0, 50)
    soft = r * np.polynomial.polynomial.polyval(r * r - edge, series)
    assert (soft > 0).all() and (soft < -short_range(r, 0.0 if kappa else 0.7, kappa)[1]).all()


@pytest.mark.parametrize("gamma, quartic", [(0.01, True), (0.1, True), (1, False), (10, False), (50, False)])
def test_only_a_hot_gas_gets_the_quartic_core(gamma, quartic):
    settings = make_settings(gamma, particles=64)
    core = start_simulation(settings, tune(settings, 1), SerialComm()).ions.pairs.core
    assert core.softened[:, -1].any() == quartic


@pytest.mark.parametrize("impact", [0.0, 0.01, 0.04, 0.3])
def test_a_close_encounter_is_deflected_by_rutherfords_angle(impact):
    # Two particles in a box sized for 4000, under screening too weak to matter. tan(χ/2) = q²/(μ u² b).
    speed, count = 6.0, 4000
    centre = np.full(3, units.box_length(count) / 2)
    far = np.zeros((count - 2, 3)) + np.linspace(0, 1e-9, count - 2)[:, None]
    x = np.array([centre + (-3.01, impact / 2, 0), centre + (3.01, -impact / 2, 0)])
    v = np.array([(speed / 2, 0, 0), (-speed / 2, 0, 0)])
    ions = Particles(
        np.vstack([x, far]),
        np.vstack([v, 0 * far]),
        yukawa(1e-3),
        P3MParameters(0.0, 7.0, 0, 0, 0, 0),
        SerialComm(),
        1.1,
    )
    pair = ions.ids < 2
    ions.x, ions.v, ions.x_at_start, ions.ids = (a[pair] for a in (ions.x, ions.v, ions.x_at_start, ions.ids))
    ions.rebuild(reorder=True)
    verlet = Verlet(ions, 0.04, 1)
    verlet.advance(50, np.zeros((3, 6)))
    verlet.synchronise()
    final = ions.v[ions.ids == 0][0]
    at_infinity = speed**2 + 4 * units.CHARGE_SQUARED / 6.02
    expected = 2 * np.arctan2(units.CHARGE_SQUARED, at_infinity / 2 * impact * speed / np.sqrt(at_infinity))
    assert np.arctan2(abs(final[1]), final[0]) == pytest.approx(expected, rel=0.01)
    assert np.linalg.norm(final) == pytest.approx(speed / 2, rel=1e-3)


def test_sub_steps_follow_plain_short_steps():
    x, v = hot_gas()
    _, expected, expected_stress = integrate(x, v, 0.001, 1200, 0.0)
    _, found, stress = integrate(x, v, 0.04, 30, 1.1, mesh_every=3)
    _, crude, _ = integrate(x, v, 0.04, 30, 0.0)
    assert np.median(abs(found - expected)) < 2e-3
    assert abs(found - expected).max() < 0.1 * abs(crude - expected).max()
    np.testing.assert_allclose(stress, expected_stress, atol=0.4)  # the kinetic diagonal is 165


def test_sub_steps_are_time_reversible():
    x, v = hot_gas()
    there, velocity, _ = integrate(x, v, 0.05, 30, 1.1, mesh_every=3)
    back, returned, _ = integrate(there, -velocity, 0.05, 30, 1.1, mesh_every=3)
    assert abs(there - x).mean() > 1
    np.testing.assert_allclose(back, x, atol=1e-4)
    np.testing.assert_allclose(returned, -v, atol=1e-4)


def test_a_kept_pair_list_misses_no_pair():
    x, v = hot_gas()
    short = P3MParameters(0.0, 3.0, 0, 0, 0.0, 0.0)  # a missed pair would feel a force of 0.007
    fresh = integrate(x, v / 3, 0.01, 200, 0.0, solver=short, kappa=1.0)
    kept = integrate(x, v / 3, 0.01, 200, 0.0, solver=replace(short, skin=0.3), kappa=1.0)
    np.testing.assert_allclose(kept[1], fresh[1], atol=2e-5)


# u/kT from the fit of Potekhin and Chabrier, Phys. Rev. E 62, 8554 (2000), to Monte Carlo data.
@pytest.mark.parametrize("gamma, energy, allowed", [(1, -0.5718274, 0.012), (20, -16.6728, 0.03), (100, -87.527, 0.08)])
def test_production_holds_its_energy_at_the_target_temperature(gamma, energy, allowed):
    settings = make_settings(gamma, particles=128)
    thermo = dict(zip(THERMO, np.array([r.thermo for r in production(settings, 100)]).T, strict=True))
    temperature = units.temperature(gamma)
    assert thermo["temperature"].mean() == pytest.approx(temperature, rel=0.01)
    assert thermo["potential_energy"].mean() / (128 * temperature) == pytest.approx(energy, abs=allowed)
    early, late = (thermo["kinetic_energy"] + thermo["potential_energy"]).reshape(2, -1).mean(1)
    assert abs(late - early) < 1e-3 * thermo["kinetic_energy"].mean()


def test_the_temperature_counts_3n_less_3_degrees_of_freedom():
    # Nearly free particles keep the Σ v² that they start with, and their centre of mass is at rest.
    settings = make_settings(1e-3, 10, particles=16, t_eq=0)
    (block,) = production(settings, 1)
    squares = (initial_state(settings).velocities ** 2).sum()
    assert block.thermo[THERMO.index("temperature")] == pytest.approx(squares / 45, rel=2e-3)


def test_the_kinetic_stress_is_that_of_the_drifts_on_either_side():
    # Momentum moves with the particles' displacements. On-step velocities give 1% less at this step.
    state, dt = initial_state(make_settings(100, particles=100)), 0.4
    paths = [integrate(state.positions, state.velocities, dt, steps, 0.0) for steps in (4, 5, 6)]
    drifts = np.diff([positions for positions, _, _ in paths], axis=0).reshape(-1, 3) / dt
    expected = (drifts.T @ drifts / 2)[[0, 1, 2, 0, 0, 1], [0, 1, 2, 1, 2, 2]]
    np.testing.assert_allclose(paths[1][2][0], expected, atol=1e-5 * expected.max())


def test_tracers_are_followed_across_the_faces():
    # Free flight: at this screening and speed there is almost no force.
    settings = make_settings(1e-3, 10, particles=64, t_eq=0)
    (record,) = production(settings, 1)
    expected = initial_state(settings).velocities * settings.block_interval
    assert abs(expected).max() > 3 * units.box_length(64)
    assert np.median(abs(record.displacement - expected)) < 0.02 * np.median(abs(expected))


def test_swaps_drive_a_shear_flow_at_the_target_temperature():
    settings = make_settings(50, 2, particles=250, t_eq=2000, swap_interval=5)
    records = production(settings, 100)
    flow = np.mean([record.flow for record in records], 0)
    thermo = dict(zip(THERMO, np.array([record.thermo for record in records]).T, strict=True))
    assert flow[0] < flow[3] < flow[7] < flow[10] > flow[13] > flow[17] > flow[0]
    assert abs(flow.mean()) < 0.05 * flow[10]
    assert (thermo["momentum_moved"] > 0).all()
    assert flow.var() / 3 > 0.02 * units.temperature(50)
    assert thermo["temperature"].mean() - flow.var() / 3 == pytest.approx(units.temperature(50), rel=0.01)


@pytest.mark.parametrize("gamma", [0.5, 50])
def test_a_state_carries_on_bit_for_bit(gamma):
    settings = replace(make_settings(gamma, particles=64), record_samples=5)
    settings = replace(settings, t_eq=3 * settings.block_interval)
    solver = tune(settings, 1)
    unbroken, broken = (
        start_simulation(settings, solver, SerialComm()),
        start_simulation(settings, solver, SerialComm()),
    )
    for _ in range(6):
        broken = start_simulation(settings, solver, SerialComm(), broken.state())
        expected, found = unbroken.advance(), broken.advance()
    np.testing.assert_equal(vars(found), vars(expected))


def test_the_start_is_spread_out_at_rest_and_set_by_the_seed():
    settings = make_settings(10, particles=300)
    state = initial_state(settings)
    apart = state.positions[:, None] - state.positions
    box = units.box_length(300)
    distance = np.linalg.norm(apart - box * np.rint(apart / box), axis=-1)
    assert distance[np.triu_indices(300, 1)].min() > CLEARANCE - 1e-4
    assert abs(state.velocities.sum(0)).max() < 1e-12
    np.testing.assert_array_equal(initial_state(settings).positions, state.positions)
    assert not np.allclose(initial_state(replace(settings, seed=2)).positions, state.positions)


@pytest.mark.parametrize("options", [{"dt": 0.3, "core_radius": 0}, {"dt": 5.0}])
def test_a_blow_up_names_the_time_step(options):
    with pytest.raises(RunError, match="blew up.*dt"):
        production(make_settings(0.3, particles=64, t_eq=0, **options), 20)


@pytest.mark.parametrize(
    "gamma, kappa, chosen", [(500, 10, {}), (3000, 6, {}), (1, 0, {"core_radius": 0.1}), (20, 0, {"mesh_every": 10})]
)
def test_the_automatic_step_is_stable_for_hard_spheres_and_beside_settings_fixed_by_hand(gamma, kappa, chosen):
    blocks = production(make_settings(gamma, kappa, particles=64, t_eq=0, **chosen), 12)
    kinetic, potential = np.array([block.thermo for block in blocks]).T[1:3]
    assert np.ptp(kinetic + potential) < 0.1 * kinetic.mean()


def test_the_step_that_a_blow_up_advises_is_stable():
    with pytest.raises(RunError, match="--dt") as failure:
        production(make_settings(500, 10, particles=64, t_eq=0, dt=3.0, core_radius=0), 50)
    advised = float(re.findall(r"--dt ([\d.]+)", str(failure.value))[0])
    assert len(production(make_settings(500, 10, particles=64, t_eq=0, dt=advised, core_radius=0), 50)) == 50
