"""Another package adds a potential, an observable and a coefficient, and edits no file of ocpflow."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import xarray

from ocpflow.stats.green_kubo import error_of_pool

POTENTIAL = "bumped-yukawa:kappa=2,height=0.3"
RUN = ["--gamma", "40", "--particles", "128", "--t-eq", "300", "--t-run", "12000"]


def call(*command, cwd=None, installed=True):
    path = [str(Path(__file__).parent)] * installed + [os.environ.get("PYTHONPATH", "")]
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, path))}
    return subprocess.run(list(map(str, command)), cwd=cwd, env=environment, capture_output=True, text=True)


def output(*command, **how):
    finished = call(*command, **how)
    assert finished.returncode == 0, finished.stderr
    return finished.stdout


@pytest.fixture(scope="module")
def store(tmp_path_factory):
    path = tmp_path_factory.mktemp("plugin") / "toy.zarr"
    output("ocpflow", "simulate", path, *RUN, "--potential", POTENTIAL, "--observables", "left-half")
    return path


def test_the_store_holds_the_potential_and_the_observable(store):
    stored = xarray.open_zarr(store)
    assert stored.attrs["format_version"] == 3
    assert stored.attrs["settings"]["potential"] == {"kind": "bumped-yukawa", "kappa": 2.0, "height": 0.3}
    # Equipartition with the total momentum fixed: each half's Σ v has the variance N kT/4 along an axis.
    assert float(stored.half_current.var()) == pytest.approx(128 / 4 / 120, rel=0.1)


def test_the_particles_feel_the_potential(store):
    """The mean energy is the integral of V over the stored pair counts, less that over the background."""
    stored = xarray.open_zarr(store)
    edges = np.linspace(0, stored.attrs["solver"]["cutoff"], stored.sizes["bin"] + 1)
    r = (edges[1:] + edges[:-1]) / 2
    excess_pairs = stored.pair_counts.mean("record").values - 128 / 2 * np.diff(edges**3)
    yukawa, bump = excess_pairs @ (np.exp(-2 * r) / (3 * r)), excess_pairs @ (0.3 * np.exp(-(r**2)))
    assert abs(bump) > 0.5 * abs(yukawa)
    assert float(stored.thermo.sel(quantity="potential_energy").mean()) == pytest.approx(yukawa + bump, rel=1e-3)


def test_transport_gives_the_coefficient(store):
    found = json.loads(output("ocpflow", "transport", store, "--json"))
    assert found["half_diffusion_error"] < 0.15 * found["half_diffusion"]
    assert found["half_diffusion"] == pytest.approx(found["diffusion_box"], abs=3 * found["half_diffusion_error"])
    assert found["flags"] == found["coefficient_flags"]["half_diffusion"] == []  # so the sum rules hold too
    assert found["eta_infinite"] is None and "Yukawa ions only" in found["notes"]["eta_infinite"]


def test_python_takes_the_object_and_pools_the_coefficient(store, tmp_path):
    script = f"""
import ocpflow
from dataclasses import replace
from ocpflow.results.replicas import pool
from ocpflow.transport.result import Result
from toy_physics import BumpedYukawa
run = ocpflow.simulate(40, store={str(store)!r}, particles=128, t_eq=300, t_run=12000,
                       potential=BumpedYukawa(2, 0.3), observables=["left-half"])
run.viscosity().save({str(tmp_path / "result.json")!r})
one = Result.load({str(tmp_path / "result.json")!r})
two = pool([one, replace(one, settings=replace(one.settings, seed=2))])
print(two.half_diffusion / one.half_diffusion, two.half_diffusion_error / one.half_diffusion_error)
"""
    assert list(map(float, output(sys.executable, "-c", script).split())) == pytest.approx(
        [1, error_of_pool([0.5, 0.5])]
    )


def test_another_potential_is_another_run(store):
    finished = call("ocpflow", "simulate", store, *RUN, "--kappa", "2", "--observables", "left-half")
    assert finished.returncode == 2 and "potential is bumped-yukawa:kappa=2.0,height=0.3 there" in finished.stderr


def test_without_the_package_the_store_is_refused_by_name(store):
    finished = call("ocpflow", "transport", store, installed=False)
    assert finished.returncode == 2 and "left-half" in finished.stderr and "install that package" in finished.stderr


def test_its_result_reaches_no_yukawa_table(store, tmp_path):
    (tmp_path / "viscosity").mkdir()
    (tmp_path / "viscosity" / "toy.json").write_text(output("ocpflow", "viscosity", store, "--json"))
    shutil.copy(Path(__file__).parents[1] / "data/analysis/viscosity_format1.json", tmp_path / "viscosity")
    script = f"""
from pathlib import Path
from ocpflow.results.rows import load_results
results = load_results(Path({str(tmp_path)!r}))
print(*([row.state.potential.name for row in rows] for rows in (results.rows, results.mixtures, results.others)))
"""
    assert output(sys.executable, "-c", script) == "['yukawa'] [] ['bumped-yukawa']\n"


def test_its_coefficient_comes_in_si(store):
    script = f"""
import ocpflow
from dataclasses import replace
from ocpflow.model.scale import Scale
result = ocpflow.open_run({str(store)!r}).viscosity()
result = replace(result, settings=replace(result.settings, scale=Scale(2.0, 3.0, 1.0, 1.0)))
print(result.half_diffusion_si / result.half_diffusion)
"""
    assert float(output(sys.executable, "-c", script)) == pytest.approx(2**2 * 3)  # its unit is a² ω_p
