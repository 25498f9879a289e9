"""`lookup` on the paper's tables alone, on a made-up campaign, and on the shipped one."""

import csv
import json

import numpy as np
import pytest

import ocpflow
from ocpflow import InputError, data
from ocpflow.cli.main import main
from ocpflow.model import units
from ocpflow.results import data_sources
from ocpflow.theory import diffusion, viscosity

CARBON = {"charge": 6, "mass": "12 u", "density": "1e6 g/cm^3", "temperature": "1e7 K"}


@pytest.fixture
def paper_only(monkeypatch, tmp_path):
    monkeypatch.setattr(data_sources, "CAMPAIGN", tmp_path / "viscosity.csv")


@pytest.fixture
def write_campaign(paper_only):
    def write(rows):
        defaults = {"primary": 1, "flags": "", "eta_error": 0.001, "diffusion": "", "diffusion_error": ""}
        with data_sources.CAMPAIGN.open("w", encoding="utf-8", newline="") as file:
            writer = csv.DictWriter(file, ["kappa", "gamma", "eta", *defaults])
            writer.writeheader()
            writer.writerows({**defaults, **row} for row in rows)

    return write


def test_a_printed_point_comes_back_with_its_source(paper_only):
    answer = ocpflow.lookup(52, 2)
    assert (answer.status, answer.eta, answer.eta_error) == ("liquid", 0.05572, pytest.approx(0.02 * 0.05572))
    assert data.PAPER in answer.source
    assert answer.eta_formula == pytest.approx(0.05572, abs=2 * answer.eta_formula_error)


def test_between_points_the_formula_answers(paper_only):
    answer = ocpflow.lookup(62.5)
    assert "formula" in answer.source
    assert answer.eta == pytest.approx((0.128 + 0.136) / 2, abs=answer.eta_error)  # Table II at 60 and 65


def test_the_error_grows_away_from_the_measured_kappas(paper_only):
    on, near, far = (ocpflow.lookup(51, kappa) for kappa in (0, 0.1, 1.4))
    assert near.eta_error / near.eta == pytest.approx(on.eta_error / on.eta, rel=0.01)
    assert near.eta_error / near.eta < 0.04 < 0.09 < far.eta_error / far.eta


@pytest.mark.parametrize(
    ("gamma", "kappa", "status", "note"),
    [
        (190, 0, "supercooled", "supercooled liquid"),
        (300, 0, "solid", "is a solid"),
        (1e4, 3, "solid", "is a solid"),
        (0.01, 0, "outside", "cover Γ = 0.1 to 200"),
        (420, 2, "outside", "cover Γ = 2 to 402"),
        (50, 5, "outside", "end at κ = 2"),
    ],
)
def test_it_says_when_the_plasma_is_solid_or_outside_the_data(paper_only, gamma, kappa, status, note):
    answer = ocpflow.lookup(gamma, kappa)
    assert (answer.status, answer.eta is not None) == (status, status == "supercooled")
    assert note in answer.notes[0]


def test_a_campaign_comes_before_the_paper(write_campaign):
    write_campaign(
        [
            {"kappa": 0, "gamma": 20, "eta": 0.5, "primary": 0},
            {"kappa": 0, "gamma": 20, "eta": 0.09, "flags": "frozen replicas: 1 of 3 froze"},
            {"kappa": 0, "gamma": 200, "eta": 90, "flags": "drift: large; frozen: it froze"},
        ]
    )
    answer = ocpflow.lookup(20)
    assert (answer.eta, answer.eta_error, answer.source) == (0.09, 0.001, "ocpflow's reference MD")
    assert "1 of 3 froze" in answer.notes[0]
    assert ocpflow.lookup(200).eta == 0.44  # the frozen run is no viscosity, so the paper's value stands


def test_a_campaign_is_interpolated_in_gamma_and_kappa(write_campaign):
    def models(gamma, kappa):  # stand-ins for MD, from formulas of other forms
        scaled = gamma * units.melting_gamma(0) / units.melting_gamma(kappa)
        return viscosity("murillo", gamma, kappa), diffusion("caplan", scaled) * units.einstein_ratio(kappa)

    rows = []
    for kappa in range(4):
        for gamma in np.geomspace(0.011, 0.95, 12) * units.melting_gamma(kappa):
            eta, d = models(gamma, kappa)
            rows.append(
                dict(kappa=kappa, gamma=gamma, eta=eta, eta_error=eta / 50, diffusion=d, diffusion_error=d / 50)
            )
    write_campaign(rows)
    answer = ocpflow.lookup(100, 2.5)
    eta, d = models(100, 2.5)
    assert "48 points of ocpflow's" in answer.source and "48 points of ocpflow's" in answer.diffusion_source
    assert answer.eta == pytest.approx(eta, abs=2 * answer.eta_error) and answer.eta_error < 0.15 * eta
    assert answer.diffusion == pytest.approx(d, abs=2 * answer.diffusion_error) and answer.diffusion_error < 0.15 * d


def test_the_shipped_results_agree_with_independent_md():
    answer = ocpflow.lookup(100)
    assert answer.eta == pytest.approx(0.188, abs=3 * np.hypot(0.004, answer.eta_error))  # LAMMPS, N = 500
    assert ("ocpflow's" in answer.source) == data_sources.CAMPAIGN.exists()


def test_physical_units_scale_the_reduced_answer(capsys):
    flags = [text for key, value in CARBON.items() for text in (f"--{key}", str(value))]
    assert main(["lookup", *flags, "--screening", "thomas-fermi", "--json"]) == 0
    answer = json.loads(capsys.readouterr().out)
    reduced = ocpflow.lookup(answer["gamma"], answer["kappa"])
    unit = 1.68182e-12**2 * 5.12692e17  # a² ω_p, worked by hand
    assert answer["eta_si"] == pytest.approx(reduced.eta * unit * 1e9, rel=1e-4)
    assert answer["eta_si_error"] == pytest.approx(reduced.eta_error * unit * 1e9, rel=1e-4)
    assert answer["diffusion_si"] == pytest.approx(reduced.diffusion * unit, rel=1e-4)


def test_quantum_ions_are_noted():
    assert not any("quantum" in note for note in ocpflow.lookup(**CARBON).notes)
    assert "quantum" in ocpflow.lookup(**{**CARBON, "temperature": "3e6 K"}).notes[-1]


def test_text_rounds_the_value_to_its_error(paper_only, capsys):
    assert main(["lookup", "--gamma", "0.5"]) == 0
    assert "η* = 3.691 ± 0.074 from the MD of Daligault" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({}, "give gamma, or all of"),
        ({"gamma": 1, "charge": 6}, "not both"),
        ({"gamma": 1, "screening": "thomas-fermi"}, "needs a plasma in physical units"),
        ({"charge": 6, "mass": "12 u"}, "missing: density, temperature"),
        ({**CARBON, "kappa": 1, "screening": "thomas-fermi"}, "kappa or screening"),
        ({**CARBON, "kappa": -1}, "kappa must be"),
        ({"gamma": 0}, "gamma must be"),
        ({"gamma": [1, 2]}, "single numbers"),
    ],
)
def test_bad_input_is_named(arguments, cause):
    with pytest.raises(InputError, match=cause):
        ocpflow.lookup(**arguments)
