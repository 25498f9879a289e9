"""The optimised split, against quadrature, direct sums and exact identities."""

import shutil
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pytest
from engine.direct_sums import any_potential_over_images, configuration, direct_sum
from scipy.integrate import quad

import ocpflow
from ocpflow.engine.parallel.communicator import SerialComm
from ocpflow.engine.particles import Particles
from ocpflow.engine.single_point import evaluate
from ocpflow.engine.tuning import split_fit
from ocpflow.engine.tuning.direct_ewald import direct_forces
from ocpflow.engine.tuning.force_check import ForceCheck
from ocpflow.engine.tuning.split_fit import with_best_window
from ocpflow.engine.tuning.tuner import tune
from ocpflow.errors import InputError
from ocpflow.model import units
from ocpflow.model.potential import PairPotential, yukawa
from ocpflow.model.solver import P3MParameters
from ocpflow.planning.defaults import make_settings
from ocpflow.potentials.choose_split import split_of
from ocpflow.store import open_run


@dataclass(frozen=True)
class TwoYukawas(PairPotential):
    name = "two-yukawas"
    nearest_kappa: float = 0.0

    def derivatives(self, r):
        return tuple(np.array(yukawa(self.nearest_kappa).derivatives(r)) + 0.5 * np.array(yukawa(2).derivatives(r)))

    def transform(self, k_squared):
        return yukawa(self.nearest_kappa).transform(k_squared) + 0.5 * yukawa(2).transform(k_squared)


def fitted(potential, count, mesh, order, cutoff, tilt=0.0):
    return with_best_window(potential, P3MParameters(0.6, cutoff, mesh, order, 0.0, 0.0), units.box_length(count), tilt)


def rms(difference):
    return np.sqrt((difference**2).sum(1).mean())


def test_the_two_parts_add_up_and_the_pair_force_ends_at_zero():
    potential = yukawa(1.0)
    split = split_of(potential, fitted(potential, 200, 14, 6, 3.5))

    def smooth(r):
        return (potential.derivatives(np.array([r]))[0] - split.short_range(np.array([r]))[0])[0]

    for k in (0.3, 2.0, 5.0):
        parts = (quad(lambda r: r * smooth(r), *ends, weight="sin", wvar=k)[0] for ends in ((1e-9, 3.5), (3.5, 40)))
        assert split.long_range(np.array([k * k]))[0] == pytest.approx(4 * np.pi / k * sum(parts), abs=1e-8)
    assert split.self_energy == pytest.approx(smooth(1e-5) / 2, rel=1e-6)
    np.testing.assert_allclose(split.short_range(np.array([3.5 - 1e-9]))[:2], 0, atol=1e-10)


@pytest.mark.parametrize("kappa, tilt", [(0.0, None), (0.0, 0.5), (1.0, None), (0.05, -0.3)])
@pytest.mark.parametrize("mesh, order, cutoff", [(14, 4, 2.6), (18, 5, 2.7), (20, 6, 3.4), (16, 7, 4.0), (15, 8, 3.5)])
def test_the_estimated_error_is_the_measured_one(mesh, order, cutoff, kappa, tilt):
    solver = fitted(yukawa(kappa), 500, mesh, order, cutoff, tilt or 0.0)
    measured = ForceCheck(configuration(500, 2)[0], yukawa(kappa), 200, tilt).of_solver(solver)
    assert measured == pytest.approx(solver.force_error, rel=0.25)


def test_it_beats_the_gaussian_split_on_the_same_mesh_and_cut_off():
    check, solver = ForceCheck(configuration(500, 2)[0], yukawa(0), 200), fitted(yukawa(0), 500, 20, 6, 3.4)
    gaussians = (P3MParameters(alpha, 3.4, 20, 6, 0.0, 0.0) for alpha in (0.75, 0.8, 0.85, 0.9, 0.95))
    assert check.of_solver(solver) < min(map(check.of_solver, gaussians)) / 4


def test_the_born_term_of_the_coulomb_plasma_is_two_fifteenths_of_its_energy():
    # For 1/r the orientation-averaged second strain derivative is -2U/15, whatever the split.
    solver, found = fitted(yukawa(0), 60, 12, 7, 3.0), []
    for seed in (1, 2):
        x, v = configuration(60, seed)
        ions = Particles(x, v, yukawa(0), solver, SerialComm())
        ions.evaluate(np.zeros(6), np.zeros(6), measure=True)
        r = np.linalg.norm(np.concatenate([apart for _, apart in ions.pairs.all_pairs(ions.x)]), axis=1)
        _, slope, curvature = ions.split.short_range(r)
        found.append((r * r * curvature + 4 * r * slope).sum() / 15 + ions.mesh.born + 2 * direct_sum(x, v, 0)[1] / 15)
    np.testing.assert_allclose(found, 0, atol=0.01)


def test_another_potential_with_a_transform_takes_the_mesh(pair_kernel):
    potential, (x, v) = TwoYukawas(0.8), configuration(100, 4)
    settings = replace(make_settings(20, 0.8, particles=100, tolerance=1e-5), potential=potential)
    solver = tune(settings, 1)
    found, (forces, energy, *heat) = (
        evaluate(x, potential, solver, velocities=v),
        any_potential_over_images(x, v, potential, 25),
    )
    assert solver.mesh and solver.coefficients
    assert rms(found.forces - forces) < 1e-5
    assert found.energy / 100 == pytest.approx(energy / 100, abs=5e-6)
    np.testing.assert_allclose(found.heat_current_parts[1:], heat, atol=5e-4)
    with pytest.raises(InputError, match="alpha is for the Yukawa potential"):
        tune(replace(settings, alpha=0.7), 1)


def test_a_coulomb_tail_with_another_core_is_checked_and_met():
    potential, (x, v) = TwoYukawas(0.0), configuration(100, 4)
    solver = tune(replace(make_settings(20, particles=100, tolerance=1e-5), potential=potential), 1)
    forces = direct_sum(x, v, 0.0)[0] + 0.5 * direct_sum(x, v, 2.0)[0]
    assert rms(direct_forces(x, potential, np.arange(100)) - forces) < 1e-6
    assert rms(evaluate(x, potential, solver).forces - forces) < 1e-5


def test_only_a_given_alpha_keeps_the_gaussian():
    assert tune(make_settings(20, particles=100), 1).coefficients
    assert tune(make_settings(20, particles=100, mesh=12, order=6, cutoff=3.0), 1).coefficients
    assert not tune(make_settings(20, particles=100, alpha=0.8), 1).coefficients


def test_a_stored_run_goes_on_with_its_own_coefficients(tmp_path, monkeypatch):
    store = shutil.copytree(Path(__file__).parents[1] / "data/store/format-3-split.zarr", tmp_path / "run.zarr")
    before = open_run(store)
    monkeypatch.setattr(split_fit, "fitted", None)
    ocpflow.simulate(20, store=store, particles=32, t_eq=60, t_run=3 * before.t_run)
    after = open_run(store)
    energy = after.thermo("kinetic_energy") + after.thermo("potential_energy")
    assert after.solver == before.solver and len(after.solver.coefficients) == after.solver.order
    assert after.records > before.records
    assert np.ptp(energy) < 0.05 * after.thermo("kinetic_energy").mean()
