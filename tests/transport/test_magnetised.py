"""Short real runs in a magnetic field: their keys, signs, flags and pooling."""

import json
from dataclasses import replace

import numpy as np
import pytest

import ocpflow
from calibration.magnetised_model import shipped_runs
from ocpflow.cli.main import main
from ocpflow.model import units
from ocpflow.results.replicas import pool
from ocpflow.theory import magnetised_gas, screened_gas
from ocpflow.theory.magnetised_model import COMPONENTS
from ocpflow.transport.coefficients.coefficient import COMPONENTS_IN_FIELD
from ocpflow.transport.corrections import corrected
from ocpflow.transport.magnetised.diffusion import Perpendicular
from ocpflow.transport.result import Result

GAS = dict(gamma=2, kappa=5, particles=64, t_eq=200, heat_current=True, progress=False)
DT = "charge=1,mass=1,fraction=0.5;charge=1,mass=4,fraction=0.5"


@pytest.fixture(scope="module")
def gyrating():
    """Some ten radians between collisions."""
    return ocpflow.simulate(**GAS, magnetisation=0.5, t_run=15000)


def test_the_odd_coefficients_of_gyrating_ions_are_braginskii_s(gyrating):
    # In a strong field, η₄ = 2η₃ = n kT/ω_c and λ× = (5/2) n kT/(m ω_c), whatever the collisions.
    found, size = gyrating.transport(), units.temperature(2) / 0.5
    assert (found.eta_4, 2 * found.eta_3) == pytest.approx((size, size), rel=0.12)
    assert found.thermal_conductivity_cross == pytest.approx(2.5 * size, rel=0.2)
    assert found.eta_0 > 5 * found.eta_2 > 10 * found.eta_1 > 0
    assert found.diffusion_parallel_box > 20 * found.diffusion_perpendicular_box


def test_the_isotropic_keys_are_empty_and_say_where_to_look(gyrating, capsys):
    assert set(COMPONENTS) == set(COMPONENTS_IN_FIELD.own)
    for command in "transport", "viscosity":
        assert main([command, str(gyrating.path), "--json"]) == 0
        entries = json.loads(capsys.readouterr().out)
        measured = (key + "_box" * key.startswith("diffusion") for key in COMPONENTS)
        assert all(entries[key] and entries[f"{key}_error"] > 0 for key in measured)
        for key in "eta", "eta_infinite", "diffusion", "diffusion_box", "thermal_conductivity", "bulk_viscosity":
            assert entries[key] is None
        assert "eta_0" in entries["notes"]["eta"] and "diffusion_parallel" in entries["notes"]["diffusion"]
        assert main([command, str(gyrating.path)]) == 0
        assert "η₄*" in (printed := capsys.readouterr().out) and "nan" not in printed


def test_j0_is_that_of_no_field_and_a_small_box_is_flagged(gyrating):
    result = gyrating.viscosity()
    assert abs(result.j0 - result.j0_sum_rule) < 4 * result.j0_error
    assert [flag.name for flag in result.flags] == ["short along the field"]
    assert "few gyroradii" in [flag.name for flag in corrected(in_field(result, 0.1)).flags]
    assert "few gyroradii" not in [flag.name for flag in corrected(in_field(result, 0.001)).flags]


def test_the_diffusion_of_gyrating_ions_is_chapman_and_enskog_s(gyrating):
    gamma, kappa, beta = map(np.array, (2.0, 5.0, 0.5))
    theory = magnetised_gas.components(screened_gas.one_component(gamma, kappa), gamma, beta, gamma * kappa)
    for key in "diffusion_parallel", "diffusion_perpendicular":
        found = gyrating.viscosity().estimate(key)
        assert abs(found.value - theory[key]) < 4 * found.error < 0.4 * found.value


def test_a_diffusion_whose_error_is_as_large_as_itself_is_given_for_the_box_alone(gyrating):
    result = gyrating.viscosity()
    vague = corrected(result.with_entries({"diffusion_perpendicular_box_error": result.diffusion_perpendicular_box}))
    assert vague.diffusion_perpendicular is None and vague.diffusion_perpendicular_box and vague.diffusion_parallel
    assert "run more particles" in Perpendicular().why_missing(vague, "diffusion_perpendicular")


def in_field(result, magnetisation):
    return result.with_entries({"settings": replace(result.settings, magnetisation=magnetisation)})


def test_a_gyration_that_keeps_its_energy_is_flagged_for_eta_0_alone():
    found = ocpflow.simulate(150, 3, particles=64, magnetisation=3, t_eq=600, t_run=2500, progress=False).transport()
    assert "slow exchange for η₀*" in [flag.name for flag in found["eta_0"].flags]
    assert "slow exchange for η₀*" not in [flag.name for flag in found["eta_2"].flags]
    assert "--magnetisation 3 " in found.notes["thermal_conductivity_cross"]


@pytest.mark.parametrize(("magnetisation", "is_flagged"), [(0.55, False), (1, True)])
def test_conductivities_are_flagged_in_the_field_where_a_larger_box_doubled_them(magnetisation, is_flagged):
    (result,) = (
        run for run in shipped_runs() if (run.settings.gamma, run.settings.magnetisation) == (20, magnetisation)
    )
    names = [flag.name for flag in corrected(result).all_flags if flag.startswith("strong field")]
    assert names == [f"strong field for {symbol}" for symbol in ("λ∥*", "λ⊥*", "λ×*")] * is_flagged


def test_each_species_gyrates_at_its_own_rate_and_its_results_pool(tmp_path):
    runs = [ocpflow.simulate(**GAS, species=DT, magnetisation=0.1, t_run=3000, seed=seed) for seed in (1, 2)]
    runs[0].viscosity().save(tmp_path / "first.json")
    results = [Result.load(tmp_path / "first.json"), runs[1].viscosity()]
    pooled = pool(results)
    assert pooled.eta_4 == pytest.approx(np.mean([each.eta_4 for each in results]))
    assert pooled.eta_4_error < max(each.eta_4_error for each in results)
    light, heavy = (each.diffusion_perpendicular_box / each.diffusion_parallel_box for each in pooled.species)
    assert 1.4 * light < heavy < 1
    assert pooled.thermal_conductivity_parallel > 0 and pooled.thermal_conductivity_cross is None
    assert pooled.interdiffusion is None and "not measured in a magnetic field" in pooled.notes["interdiffusion"]


def test_physical_runs_give_the_field_or_the_one_that_would_matter():
    plasma = dict(charge=1, mass="2 u", density="1 g/cc", temperature="10 eV")
    small = dict(kappa=3, particles=64, t_eq=50, t_run=1500, progress=False)
    found = ocpflow.simulate(**plasma, **small, magnetic_field="1 MT").transport()
    assert found.magnetic_field_si == pytest.approx(1e6, rel=1e-4) and found.eta_si is None
    assert found.eta_2_si == pytest.approx(found.eta_2 * found.scale.size_of("m n a² ω_p"))
    limit = ocpflow.simulate(**plasma, **small).transport().magnetic_field_limit_si
    assert limit == pytest.approx(ocpflow.lookup(**plasma, kappa=3).magnetic_field_limit_si, rel=0.25)
