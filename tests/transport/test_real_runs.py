"""Short runs of the engine, against exact sum rules and published values."""

import json
import math
from pathlib import Path

import pytest

from ocpflow.data import paper_viscosity
from ocpflow.engine.methods.start import start_simulation
from ocpflow.engine.parallel.communicator import world
from ocpflow.engine.tuning.tuner import tune
from ocpflow.planning.defaults import make_settings
from ocpflow.stats.spectrum import Spectrum
from ocpflow.store import open_run, write_run
from ocpflow.transport.checks.sum_rules import sum_rules
from ocpflow.transport.coefficients.bulk_viscosity import pressure_current
from ocpflow.transport.summary import Transport, labels
from ocpflow.transport.viscosity import analyse_run

LAMMPS = Path(__file__).parents[2] / "results" / "reference" / "transport_checks" / "lammps" / "k2.json"


@pytest.fixture
def simulate(tmp_path):
    def run(gamma, kappa, t_run, particles=128, **choices):
        settings = make_settings(gamma, kappa, particles=particles, t_eq=1000, **choices)
        solver = tune(settings, 1)
        simulation = start_simulation(settings, solver, world())
        records = (simulation.advance() for _ in range(settings.equilibration_blocks + settings.blocks_in(t_run)))
        write_run(tmp_path / "run", settings, solver, filter(None, records))
        return open_run(tmp_path / "run")

    return run


@pytest.mark.parametrize(("gamma", "kappa"), [(2, 0), (20, 0), (2, 2), (20, 2)])
def test_sum_rules_hold_within_their_errors(simulate, gamma, kappa):
    run = simulate(gamma, kappa, 8000)
    result = analyse_run(run)
    for name, rule in sum_rules(run).items():
        miss = rule.miss()
        assert abs(miss.value) < 4 * miss.error < 0.1 * result.j0, name
    # So short a run may now and then be too short, or too short to show how its correlation ends.
    assert {flag.name for flag in result.flags} <= {"too short", "slow tail"}


# Stanton and Murillo, Phys. Rev. E 93, 043203 (2016), Table I, which gives two or three digits and no errors.
@pytest.mark.parametrize(("gamma", "kappa", "published"), [(2, 2, 1.52), (5, 1, 0.31)])
def test_diffusion_matches_published_md(simulate, gamma, kappa, published):
    result = analyse_run(simulate(gamma, kappa, 4000))
    assert result.diffusion == pytest.approx(published, abs=3 * result.diffusion_error + 0.03 * published)
    assert result.diffusion_error < 0.05 * published


def test_green_kubo_gives_the_viscosity_of_the_paper(simulate):
    # Table III of Daligault, Rasmussen and Baalrud. 4% allows for its error and for the small box.
    result = analyse_run(simulate(72, 2, 100_000))
    assert result.eta == pytest.approx(paper_viscosity().at(72, 2), abs=3 * result.eta_error + 0.04 * result.eta)
    assert result.eta_error < 0.035 * result.eta


def test_a_crystal_is_flagged(simulate):
    # Three times the melting point, and a particle count that fits a bcc lattice.
    assert [flag.name for flag in analyse_run(simulate(500, 0, 6000, particles=54)).flags] == ["frozen"]


def test_the_heat_current_has_the_low_frequency_power_that_lammps_gives(simulate):
    # So short a run fixes the mean power below 0.3 ω_p to 3%, but barely sees the tail that λ* also holds.
    peer = json.loads(LAMMPS.read_text())
    result = analyse_run(simulate(50, 2, 10_000, particles=peer["particles"], heat_current=True))
    spectra = map(Spectrum.from_summary, (result.spectra["thermal_conductivity"], peer["spectrum"]))
    ours, theirs = (each.power[1 : round(0.3 * each.duration / (2 * math.pi))].mean() for each in spectra)
    assert ours == pytest.approx(theirs, rel=0.12)


def test_the_coulomb_plasmas_pressure_follows_its_kinetic_energy(simulate):
    # The virial equals the potential energy, so δ(PV) = δK/3 at constant energy. A short step keeps the energy so.
    run = simulate(20, 0, 300, dt=0.05, mesh_every=1)
    pressure = run.read("stress")[:, :, :3].sum(axis=(1, 2)) / 3
    used = pressure_current(run, temperature=1 / run.settings.particles).series[:, 0]
    assert (used - pressure).std() < 0.1 * pressure.std()


def test_a_sheared_run_gives_only_the_shear_viscosity(simulate):
    found = Transport.of_result(analyse_run(simulate(50, 2, 500, particles=250, method="shear", shear_rate=0.05)))
    assert {name for name in labels() if found[name].value} == {"eta", "eta_infinite"}
    assert "--heat-current" in found.notes["thermal_conductivity"]


def test_reverse_nemd_gives_the_green_kubo_value(simulate):
    result = analyse_run(simulate(52, 2, 10_000, particles=256, swap_interval=8))
    # Table III of Daligault, Rasmussen and Baalrud; 5% allows for its error and for the small box.
    assert result.eta == pytest.approx(0.05572, abs=3 * result.eta_error + 0.003)
    assert result.eta_error < 0.006
