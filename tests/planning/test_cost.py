"""The cost model, and the calibration that it reads."""

import json
import subprocess
import sys

import pytest

from ocpflow.cli.main import main
from ocpflow.data.calibrated import calibration
from ocpflow.errors import InputError
from ocpflow.planning.cost import kernel_costs, run_cost
from ocpflow.planning.cost.machine import Machine, machine_file, save_machine, this_machine
from ocpflow.planning.cost.step_work import step_work
from ocpflow.planning.defaults import make_settings

FORMAT_1 = '{"format_version": 1, "instruction_set": "AVX2", "slowdown": 1.6}\n'


@pytest.fixture(autouse=True)
def own_config_folder(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CONFIG_HOME", str(tmp_path))
    (tmp_path / "ocpflow").mkdir()


def test_a_calibration_scales_the_estimates_and_leaves_the_ranks():
    settings = make_settings(20, particles=40000)
    plain, ranks = run_cost.seconds_per_step(settings, 2), run_cost.default_ranks(settings)
    save_machine(Machine(this_machine().instruction_set, 3.0))
    assert run_cost.seconds_per_step(settings, 2) == pytest.approx(3 * plain)
    assert run_cost.default_ranks(settings) == ranks > 1


def test_what_sharing_costs_counts_on_several_ranks_only():
    settings = make_settings(20, particles=40000)
    one, two = (run_cost.seconds_per_step(settings, ranks) for ranks in (1, 2))
    save_machine(Machine(this_machine().instruction_set, 1.0, 1.5))
    assert [run_cost.seconds_per_step(settings, ranks) for ranks in (1, 2)] == pytest.approx([one, 1.5 * two])


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_format_1_reads_however_it_was_saved(encoding):
    machine_file().write_text(FORMAT_1, encoding=encoding, newline="\r\n")
    assert this_machine() == Machine("AVX2", 1.6)


BAD_FACTORS = [FORMAT_1.replace("1.6", bad) for bad in ("0", "NaN", '"x"', '1.6, "sharing_slowdown": -1')]


@pytest.mark.parametrize("text", ["", "[]", *BAD_FACTORS, FORMAT_1.replace(": 1,", ": 2,")])
def test_an_unreadable_calibration_is_named(text):
    machine_file().write_text(text)
    with pytest.raises(InputError, match=r"machine\.json.*--calibrate"):
        this_machine()


def test_bench_saves_what_it_measures(capsys):
    assert main(["bench", "--calibrate", "--json"]) == 0
    printed = json.loads(capsys.readouterr().out)
    assert this_machine() == Machine(printed["instruction_set"], printed["slowdown"])


def test_bench_on_two_ranks_also_saves_what_sharing_costs():
    command = ["mpiexec", "-n", "2", sys.executable, "-m", "ocpflow", "bench", "--calibrate", "--json"]
    printed = json.loads(subprocess.check_output(command, timeout=300))
    assert this_machine() == Machine(printed["instruction_set"], printed["slowdown"], printed["sharing_slowdown"])


@pytest.mark.parametrize("instruction_set", kernel_costs.LANES)
def test_every_kind_of_work_has_a_cost_and_every_cost_a_kind(instruction_set):
    settings = make_settings(1, method="shear")
    work = step_work(settings, run_cost.typical_solver(settings, instruction_set), 2, 8)
    assert work.keys() == calibration("kernel_costs")["nanoseconds"][instruction_set].keys()
