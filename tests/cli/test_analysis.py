import json
import subprocess
import sys

import numpy as np
import pytest
from transport.made_up_runs import ETA, as_tensor, exponential, made_up, made_up_flow

from ocpflow.cli.main import main
from ocpflow.transport.curves import SUM_RULES, load_correlation, load_sum_rules
from ocpflow.transport.result import Result


@pytest.fixture(scope="module")
def store(tmp_path_factory):
    return str(made_up().store(tmp_path_factory.mktemp("commands") / "run.zarr").path)


def test_the_three_files_of_a_point_load_and_are_small(store, tmp_path, capsys):
    assert main(["viscosity", store, "--t-run", "8000", "--json"]) == 0
    (tmp_path / "point.json").write_text(capsys.readouterr().out)
    for command in ("correlate", "sum-rules"):
        assert main([command, store, "--t-run", "8000", "--output", str(tmp_path / command)]) == 0
    result = Result.load(tmp_path / "point.json")
    correlation, rules = load_correlation(tmp_path / "correlate"), load_sum_rules(tmp_path / "sum-rules")
    assert result.eta == pytest.approx(ETA, abs=3 * result.eta_error)
    assert result.t_run == correlation.t_run.max() == rules.t_run.max() == 8000
    assert set(rules.rule) == set(SUM_RULES)
    assert (abs(rules.measured - rules.expected) <= 4 * rules.error).all()
    assert sum(path.stat().st_size for path in tmp_path.iterdir()) < 25_000


@pytest.mark.parametrize("command", ["viscosity", "correlate", "sum-rules"])
def test_one_record_is_enough_to_answer(store, command, capsys):
    assert main([command, store, "--t-run", "1"]) == 0
    output = capsys.readouterr().out
    assert len(output.splitlines()) > 4 and "nan" not in output


def test_reverse_nemd_has_empty_curves(tmp_path):
    path = str(made_up_flow(records=4).store(tmp_path / "run").path)
    for command, load in (("correlate", load_correlation), ("sum-rules", load_sum_rules)):
        assert main([command, path, "--output", str(tmp_path / command)]) == 0
        assert load(tmp_path / command).empty


def test_the_same_pressure_in_other_units_gives_the_same_viscosity(tmp_path, capsys):
    pascals = 1e7 * as_tensor(exponential(5.0, 8192, 5, np.random.default_rng(0)))
    found = []
    # The pressure unit in Pa, then 27 nm³ and 10 fs in that system's units.
    systems = {
        "si": (1, 27e-27, 1e-14),
        "real": (101325, 27e3, 10),
        "metal": (1e5, 27e3, 0.01),
        "gromacs": (1e5, 27, 0.01),
    }
    for units, (unit, volume, step) in systems.items():
        np.savetxt(tmp_path / "p.csv", pascals / unit, delimiter=",", header="pxx,pyy,pzz,pxy,pxz,pyz", comments="")
        flags = f"--units {units} --volume {volume} --temperature 300 --timestep {step} --json".split()
        assert main(["viscosity", str(tmp_path / "p.csv"), *flags]) == 0
        found.append(json.loads(capsys.readouterr().out))
    assert [each["eta"] for each in found] == pytest.approx([found[0]["eta"]] * 4, rel=1e-6)
    true = 27e-27 / (1.380649e-23 * 300) * 1e14 * 5e-14  # V/kT × variance × τ
    assert found[0]["eta"] == pytest.approx(true, abs=3 * found[0]["eta_error"])
    assert (found[0]["unit"], found[0]["flags"]) == ("Pa·s", [])


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["viscosity", "STORE", "--units", "lj"], "--units is for pressure files"),
        (["viscosity", "STORE", "--t-run", "1e9"], "extend it"),
        (["viscosity", "nowhere"], "does not exist"),
        (["viscosity", __file__, "--t-run", "5"], "--t-run is for stores"),
        (["sum-rules", "STORE", "--output", f"{__file__}/x.csv"], "cannot write"),
    ],
)
def test_bad_input_exits_2_with_its_cause(store, capsys, arguments, cause):
    assert main([store if word == "STORE" else word for word in arguments]) == 2
    assert cause in capsys.readouterr().err


def test_analysis_needs_neither_the_engine_nor_mpi(store):
    script = (
        "import sys; sys.modules.update(mpi4py=None, numba=None); from ocpflow.cli.main import main; "
        f"sys.exit(main(['viscosity', {store!r}]))"
    )
    assert "no flags" in subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout
