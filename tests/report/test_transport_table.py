"""tables/transport.csv picks each coefficient's best row. The results are made up, so the choice is known."""

import csv
import io
from dataclasses import replace

import pytest
from report.made_up import FROZEN, TOO_SHORT, result, write_folder

from ocpflow.planning.defaults import make_settings
from ocpflow.report.tables.transport import TRANSPORT_COLUMNS, transport_records
from ocpflow.report.tables.writers import as_csv
from ocpflow.results.rows import load_results


@pytest.fixture
def table(tmp_path):
    def read(*results):
        records = transport_records(load_results(write_folder(tmp_path, results)))
        return list(csv.DictReader(io.StringIO(as_csv(TRANSPORT_COLUMNS, records))))

    return read


def sheared(eta, error, **choices):
    settings = make_settings(20, method="shear", **choices)
    count = len(settings.shear_rates)
    rungs = {"shear_etas": (eta,) * count, "shear_eta_errors": (error,) * count, "shear_durations": (1e3,) * count}
    made = result(20, eta=eta, error=error, shear=True)
    return replace(
        made,
        method="shear",
        settings=settings,
        shear_rates=settings.shear_rates,
        **rungs,
        shear_rate=settings.shear_rate,
    )


def test_each_coefficient_takes_its_own_best_row(table):
    small = replace(result(20, eta=0.08, error=0.001), bulk_viscosity_box=0.001, bulk_viscosity_box_error=0.0002)
    large = replace(
        result(20, eta=0.09, error=0.002, particles=1000), bulk_viscosity_box=0.0012, bulk_viscosity_box_error=0.0001
    )
    (row,) = table(small, large)
    assert (row["eta"], row["eta_particles"], row["eta_method"]) == ("0.08", "500", "green-kubo")
    assert (row["bulk_viscosity"], row["bulk_viscosity_particles"]) == ("0.0012", "1000")
    assert row["thermal_conductivity"] == row["thermal_conductivity_method"] == row["flags"] == ""


def test_a_ladder_gives_the_infinite_plasma_even_beside_a_more_precise_green_kubo_run(table):
    (row,) = table(result(20, eta=0.08, error=0.0001), sheared(0.086, 0.008))
    assert (row["eta_infinite_method"], row["eta_method"]) == ("shear", "green-kubo")


def test_the_viscosity_at_one_shear_rate_is_not_the_states(table):
    (row,) = table(result(20, eta=0.08, error=0.004), sheared(0.06, 0.0001, shear_rate=0.3))
    assert row["eta"] == "0.08"


def test_frozen_flagged_and_shorter_rows_give_way(table):
    liquid, solid = table(
        result(20, eta=0.08, error=0.004),
        result(20, eta=0.07, error=0.001, t_run=100),
        result(20, eta=40, error=0.001, particles=250, flags=(FROZEN,)),
        result(20, eta=0.06, error=0.001, particles=300, flags=(TOO_SHORT,)),
        result(300, eta=40, flags=(FROZEN,)),
    )
    assert (liquid["eta"], solid["gamma"], solid["eta"], solid["flags"]) == ("0.08", "300", "", FROZEN)
