"""Short runs of the engine, against exact sum rules and published values."""

import pytest

from ocpflow.data import paper_viscosity
from ocpflow.engine.methods import start_simulation
from ocpflow.engine.parallel.communicator import world
from ocpflow.engine.tuning.tuner import tune
from ocpflow.model.defaults import make_settings
from ocpflow.store import open_run, write_run
from ocpflow.transport.result import flag_name
from ocpflow.transport.sum_rules import sum_rules
from ocpflow.transport.viscosity import analyse_run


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
    # So short a run may now and then be called too short, and rightly.
    assert set(map(flag_name, result.flags)) <= {"too short"}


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
    assert "frozen" in map(flag_name, analyse_run(simulate(500, 0, 6000, particles=54)).flags)


def test_reverse_nemd_gives_the_green_kubo_value(simulate):
    result = analyse_run(simulate(52, 2, 10_000, particles=256, swap_interval=8))
    # Table III of Daligault, Rasmussen and Baalrud; 5% allows for its error and for the small box.
    assert result.eta == pytest.approx(0.05572, abs=3 * result.eta_error + 0.003)
    assert result.eta_error < 0.006
