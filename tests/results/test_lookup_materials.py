"""A material in `lookup`: its model, that model's limits, and an error that covers it."""

import json
import math

import numpy as np
import pytest
from pint import Quantity
from scipy import constants

import ocpflow
from calibration.average_atom.runs import read
from ocpflow.cli.main import main
from ocpflow.errors import InputError
from ocpflow.matter.average_atom.ion_potential import ion_potential
from ocpflow.matter.average_atom.matching_yukawa import matching_yukawa
from ocpflow.matter.physical import interpret

COEFFICIENTS = ("eta", "diffusion", "thermal_conductivity", "bulk_viscosity")


def at(material, g_cc, ev, call=ocpflow.lookup, **more):
    return call(material=material, density=Quantity(g_cc, "g/cm^3"), temperature=Quantity(ev, "eV"), **more)


def of_row(row, **more):
    return at(row["material"], float(row["density_g_cc"]), float(row["temperature_ev"]), **more)


def references():
    return [row for row in read("first_principles.csv") if row["quantity"] in COEFFICIENTS]


def test_liquid_metals_diffuse_as_in_first_principles_md():
    rows = [row for row in references() if row["quantity"] == "diffusion" and row["material"] in ("Al", "Fe", "W")]
    ratios = [found / float(row["value"]) for row in rows if (found := of_row(row).diffusion_si)]
    assert len(ratios) >= 5 and ratios == pytest.approx(np.ones(len(ratios)), abs=0.25)


@pytest.mark.parametrize("model", ["average-atom", "yukawa"])
def test_every_miss_is_called_poor_and_the_errors_cover_the_rest(model):
    for row in references():
        answer, key, truth = of_row(row, model=model), row["quantity"] + "_si", float(row["value"])
        value, error = getattr(answer, key), getattr(answer, f"{key}_error")
        if value is None or abs(value / truth - 1) > 0.25:
            assert answer.poor_model and any("is poor here" in note for note in answer.notes), row
        if not answer.poor_model:
            assert abs(value - truth) < 2 * error and (model == "yukawa" or error < 0.25 * value), row


def test_yukawa_iron_is_three_times_off_and_says_so():
    iron = at("Fe", 45, 10, model="yukawa")
    assert iron.diffusion_si == pytest.approx(1.33e-7, rel=0.03)  # as in the release before the average atom
    assert iron.diffusion_si - 4.19e-8 < 2 * iron.diffusion_si_model_error  # Dai and others (2013)
    for given in ({"charge": iron.plasma.charge}, {"screening": "thomas-fermi"}, {"kappa": iron.kappa}):
        same = at("Fe", 45, 10, **given)
        assert same.model == "yukawa" and same.diffusion_si_error == pytest.approx(iron.diffusion_si_error)


def test_the_keys_agree_with_each_other():
    answer = at("W", 40, 100)
    plasma, reduced = answer.plasma, ocpflow.lookup(answer.gamma, answer.kappa)
    coulomb = (answer.effective_charge * constants.e) ** 2 / (4 * math.pi * constants.epsilon_0)
    assert answer.gamma == pytest.approx(coulomb / (plasma.spacing * 100 * constants.eV))
    assert plasma.charge == pytest.approx(17.847, rel=1e-3)  # otter-hed's
    assert (answer.model, answer.eta_si) == ("average-atom", pytest.approx(reduced.eta * plasma.viscosity_unit))
    for name in COEFFICIENTS:
        of_model = getattr(answer, f"{name}_model_error")
        assert getattr(answer, f"{name}_error") == pytest.approx(
            math.hypot(getattr(reduced, f"{name}_error"), of_model)
        )
        in_si = getattr(answer, f"{name}_si_model_error") / getattr(answer, f"{name}_si")
        assert in_si == pytest.approx(of_model / getattr(answer, name)) and in_si > 0.1


@pytest.mark.parametrize("state", [("C", 1e6, 900), ("Fe", 1e8, 1e4), ("DT", 1e-9, 1e4), ("Al", 0.01, 1e4)])
def test_a_white_dwarf_and_a_hot_thin_plasma_are_point_ions(state):
    atom, points = at(*state), at(*state, model="yukawa")
    assert (atom.gamma, atom.kappa, atom.plasma.charge) == pytest.approx(
        (points.gamma, points.kappa, points.plasma.charge), rel=1e-12
    )
    assert at(*state, call=interpret).pair_potential() is None and not atom.poor_model
    assert state[0] == "DT" or atom.diffusion_model_error < 0.03 * atom.diffusion


@pytest.mark.parametrize(
    "path",
    [
        ("C", np.geomspace(100, 3e4, 400), 300),  # to bare nuclei
        ("Al", 0.01, np.geomspace(30, 1e5, 400)),  # to Debye's screening
        ("Al", 0.01, np.geomspace(0.1, 10, 400)),  # out of cold, expanded matter
    ],
)
def test_the_limits_are_reached_without_a_step(path):
    answer = at(*path)
    for values in (answer.gamma, answer.kappa, answer.plasma.charge, answer.diffusion_si):
        assert np.abs(np.diff(np.log(values), 2)).max() < 0.003
    assert np.abs(np.diff(answer.diffusion_error / answer.diffusion)).max() < 0.03


def test_cold_expanded_matter_says_that_the_atom_gave_way():
    vapour = at("Al", 0.01, 0.2)
    assert vapour.poor_model and "no solution" in " ".join(vapour.notes) and vapour.eta_model_error > vapour.eta


def test_the_lattice_gives_a_states_own_match_alone_and_in_an_array():
    rng = np.random.default_rng(5)
    densities, temperatures = 10 ** rng.uniform(-2, 2, 6), 10 ** rng.uniform(0, 3, 6)
    together = at("Cu", densities, temperatures)
    for place, state in enumerate(zip(densities, temperatures, strict=True)):
        alone = at("Cu", *state, call=interpret)
        assert alone.plasma.gamma == pytest.approx(together.gamma[place], rel=1e-12)
        own = matching_yukawa(ion_potential(alone.point_ions))
        assert (alone.plasma.gamma, alone.plasma.kappa) == pytest.approx(own, rel=5e-3)


def test_a_charge_that_is_given_is_trusted_in_a_thin_plasma():
    ultracold = ocpflow.lookup(material="Sr", charge=1, density="1e9 cm^-3", temperature="1 K", kappa=0.4)
    assert ultracold.diffusion_model_error < 0.02 * ultracold.diffusion


def test_the_command_shows_the_models_part_and_cgs(capsys):
    command = ["lookup", "--material", "Fe", "--density", "45 g/cc", "--temperature", "10 eV", "--units", "CGS"]
    assert main(command) == 0 and "cm²/s; the model's part of the error is" in capsys.readouterr().out
    assert main([*command, "--json", "--model", "Average_Atom"]) == 0
    keys = json.loads(capsys.readouterr().out)
    assert keys["eta_cgs_model_error"] == pytest.approx(10 * keys["eta_si_model_error"])


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ({"model": "dft"}, "must be average-atom or yukawa"),
        ({"model": 3}, "must be average-atom or yukawa"),
        ({"model": "average-atom", "charge": 3}, "leave out charge"),
        ({"model": "average-atom", "kappa": 0}, "leave out kappa"),
        ({"model": "average-atom", "material": None, "charge": 3, "mass": "27 u"}, "needs a material"),
    ],
)
def test_a_model_that_cannot_be_is_refused(given, cause):
    with pytest.raises(InputError, match=cause):
        ocpflow.lookup(**{"material": "Al", "density": "1 g/cc", "temperature": "9 eV", **given})


def test_a_closed_shell_in_thin_matter_is_called_poor_and_widens_the_error():
    thin, dense = at("Al", 1e-4, 11), at("Al", 2.7, 11)
    assert thin.poor_model and "shells decide" in " ".join(thin.notes) and not dense.poor_model
    assert thin.diffusion_error / thin.diffusion > 2 * dense.diffusion_error / dense.diffusion
