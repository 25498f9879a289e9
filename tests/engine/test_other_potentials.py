"""Potentials from outside the package, against a plain sum over images."""

from dataclasses import dataclass, replace

import numpy as np
import pytest
from engine.direct_sums import any_potential_over_images, configuration

from ocpflow.engine.methods.start import start_simulation
from ocpflow.engine.parallel.communicator import SerialComm
from ocpflow.engine.single_point import evaluate
from ocpflow.engine.tuning.direct_ewald import direct_forces
from ocpflow.engine.tuning.tuner import tune
from ocpflow.errors import InputError
from ocpflow.model.blocks import THERMO
from ocpflow.model.potential import PairPotential, yukawa
from ocpflow.planning.defaults import make_settings


@dataclass(frozen=True)
class Bump(PairPotential):
    """Yukawa's, plus a Gaussian shell. A negative height makes a well."""

    name = "bump"
    nearest_kappa = 2.0
    height: float

    def derivatives(self, r):
        off = (r - 1.8) / 0.5
        bump = self.height * np.exp(-(off**2) / 2)
        value, slope, curvature = yukawa(2.0).derivatives(r)
        return value + bump, slope - bump * off / 0.5, curvature + bump * (off**2 - 1) / 0.25


@dataclass(frozen=True)
class Oscillating(PairPotential):
    """The real part of a Yukawa potential with a complex κ."""

    name = "oscillating"
    nearest_kappa = 1.5

    def derivatives(self, r):
        return tuple(np.real(each) for each in yukawa(1.5 + 2.5j).derivatives(r))


def settings_with(potential, gamma=20, **options):
    return replace(make_settings(gamma, potential.nearest_kappa, **options), potential=potential)


@pytest.mark.parametrize("potential", [Bump(0.02), Bump(-0.02), Oscillating()], ids=repr)
def test_forces_energy_and_heat_current_meet_a_sum_over_images(potential, pair_kernel):
    x, v = configuration(100, 1)
    solver = tune(settings_with(potential, particles=100, tolerance=2e-5, dt=0.01, core_radius=0), 1)
    found = evaluate(x, potential, solver, velocities=v)
    forces, energy, *heat = any_potential_over_images(x, v, potential, 14)
    assert solver.mesh == 0
    assert np.sqrt(((found.forces - forces) ** 2).sum(1).mean()) < 2e-5
    assert found.energy / 100 == pytest.approx(energy / 100, abs=3e-6)
    np.testing.assert_allclose(found.heat_current_parts[1:], heat, atol=1e-3)
    np.testing.assert_allclose(direct_forces(x, potential, np.arange(10)), forces[:10], atol=1e-7)


@pytest.mark.parametrize("gamma, core_radius", [(100, 0.0), (2, 1.2)])
def test_a_run_keeps_its_energy(gamma, core_radius):
    settings = settings_with(Bump(-0.005), gamma, particles=100, t_eq=30, dt=0.05, core_radius=core_radius)
    simulation = start_simulation(settings, tune(settings, 1), SerialComm())
    blocks = [simulation.advance() for _ in range(settings.equilibration_blocks + 10)][-10:]
    kinetic, potential = (
        np.array([block.thermo[THERMO.index(name)] for block in blocks])
        for name in ("kinetic_energy", "potential_energy")
    )
    assert (kinetic + potential).std() < 0.02 * kinetic.std()


@pytest.mark.parametrize("options", [{"mesh": 16}, {"alpha": 0.6}, {"order": 6}])
def test_a_mesh_is_refused_without_a_transform(options):
    with pytest.raises(InputError, match="bump has no mesh"):
        tune(settings_with(Bump(0.02), **options), 1)
