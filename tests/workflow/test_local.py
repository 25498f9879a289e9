"""The workflow on one machine, with real MD, in a folder with a space in its name."""

import csv
import json
import os
import shutil
import signal
import subprocess
import time

import pytest
from workflow.folders import TINY, Folder

from ocpflow.report.files import FIGURES, PHYSICAL_FIGURE
from ocpflow.store import open_run, progress
from ocpflow.store.manifest import read_manifest

LABEL = "it's $(touch made) `touch made` {point} <b>"
GRID = f"""{TINY}points:
  - {{gamma: 20, t_run: [200, 400]}}
  - {{kappa: 2, gamma: 50, label: "{LABEL}"}}
  - {{charge: 6, mass: 12 u, density: 1e6 g/cm^3, temperature: 1e7 K}}
"""
PRESENTING = {"tables", "figures", "report", "all"}


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    folder = Folder.init(tmp_path_factory.mktemp("local") / "my study", GRID)
    folder.before = folder.status()
    folder.output = folder.run("snakemake", "--cores", "2")
    return folder


@pytest.fixture
def copy(finished, tmp_path):
    return Folder(shutil.copytree(finished.path, tmp_path / "copy", symlinks=True))


def point(folder, start):
    (name,) = (row["point"] for row in folder.status()["points"] if row["point"].startswith(start))
    return name


def table(folder):
    with open(folder.path / "results/demo/tables/viscosity.csv", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def test_ends_in_tables_figures_and_a_report(finished):
    results = finished.path / "results/demo"
    assert {round(float(row["gamma"])) for row in table(finished)} == {20, 36, 50}
    assert all(float(row["eta_error"]) > 0 for row in table(finished))
    drawn = {path.stem for path in results.glob("figures/fig*.pdf")}
    assert drawn == {*FIGURES, PHYSICAL_FIGURE}  # one point is in physical units
    assert (results / "report.html").stat().st_size > 100_000
    assert finished.planned() == {}


def test_lengths_of_one_point_share_a_store(finished):
    (store,) = finished.path.glob("results/demo/stores/k0_g20_*")
    lengths = sorted(
        json.loads(path.read_text())["t_run"] for path in finished.path.glob("results/demo/viscosity/k0_g20_*")
    )
    assert lengths == [200, 400]
    run = open_run(store)
    assert 400 <= run.records * run.settings.block_interval < 400 + run.settings.block_interval


def test_a_label_stays_text(finished):
    assert LABEL in {row["label"] for row in table(finished)}
    assert not (finished.path / "made").exists()


def test_a_physical_point_comes_out_in_pascal_seconds(finished):
    (row,) = (row for row in table(finished) if round(float(row["gamma"])) == 36)
    # m n a² ω_p, worked out by hand in tests/config/test_grid.py
    assert float(row["viscosity_pa_s"]) / float(row["eta"]) == pytest.approx(1450.2, rel=2e-3)
    plasma = [float(row[key]) for key in ("charge", "mass_kg", "density_kg_m3", "temperature_k")]
    assert plasma == pytest.approx([6, 12 * 1.660539e-27, 1e9, 1e7], rel=1e-5, abs=0)  # as the grid gives it


def test_cheap_rules_do_not_wait_for_every_simulation(finished):
    assert finished.output.index("rule viscosity:") < finished.output.rindex("rule simulate:")


def test_status_before_and_after(finished):
    before, after = finished.before, finished.status()
    assert [(row["state"], row["share"], row["eta"]) for row in before["points"]] == [("waiting", 0, None)] * 4
    assert before["core_hours_left"] > 0 == after["core_hours_left"]
    used = sum(path.stat().st_size for path in finished.path.glob("results/demo/stores/**/*") if path.is_file())
    assert used < before["disk_bytes"] < 3 * used
    for row in after["points"]:
        result = json.loads((finished.path / f"results/demo/viscosity/{row['point']}.json").read_text())
        assert (row["state"], row["share"], row["eta"]) == ("done", 1, result["eta"])
    assert "results/demo: 4 done." in finished.run("ocpflow", "status")


def test_status_of_an_extension_and_of_a_damaged_store(copy):
    copy.edit("config/grid.yaml", "[200, 400]", "[200, 800]")
    copy.edit("config/grid.yaml", "gamma: 50", "gamma: 50, t_run: 800")
    next(copy.path.glob("results/demo/stores/k2_*/zarr.json")).write_text("{")
    short, extended, damaged, _ = copy.status()["points"]
    assert (short["state"], extended["state"], damaged["state"]) == ("done", "stopped", "stopped")
    assert extended["share"] == pytest.approx(0.5, abs=0.1) and extended["eta"] > 0
    assert "damaged" in damaged["problem"] and damaged["eta"] is None


def test_a_new_gamma_adds_one_simulation(copy):
    copy.edit("config/grid.yaml", "{gamma: 20,", "{gamma: [20.0, 30], t_run: 400}\n  - {gamma: 2e1,")
    assert copy.planned()["simulate"] == {point(copy, "k0_g30_")}


def test_a_new_length_reruns_no_other_length(copy):
    copy.edit("config/grid.yaml", "[200, 400]", "[100, 200, 400, 800]")
    assert sorted(name.rpartition("_")[2] for name in copy.planned()["simulate"]) == ["t100", "t800"]


def test_edits_that_leave_the_physics_alone_rerun_no_simulation(copy):
    for file in [*copy.path.glob("config/*.yaml"), copy.path / "Snakefile"]:
        file.write_text("# A remark\n" + file.read_text(encoding="utf-8"), encoding="utf-8")
    assert copy.planned("--config", "ranks=2") == {}
    copy.edit("config/grid.yaml", "it's", "it is")
    assert set(copy.planned()) == PRESENTING
    copy.take_rules_of_the_checkout()
    copy.edit("workflow/rules/analyse.smk", "ocpflow correlate", "nice ocpflow correlate")
    assert set(copy.planned()) == PRESENTING | {"correlation"}


def test_a_release_with_other_defaults_reruns_nothing(copy):
    other_defaults = """
from functools import partial
from ocpflow.config import grid
grid.make_settings = partial(grid.make_settings, dt=0.0625)
"""
    copy.edit("Snakefile", "\ninclude:", other_defaults + "\ninclude:")
    in_effect = "assert campaign.grid.points[0].settings.dt == 0.0625\n"
    copy.edit("Snakefile", "workflow.default_target", in_effect + "workflow.default_target")
    assert copy.planned() == {}


def test_a_changed_protocol_starts_new_runs(copy):
    old = {row["point"] for row in copy.status()["points"]}
    copy.edit("config/protocols.yaml", "  particles: 250\n", "  particles: 250\n  dt: 0.05\n")
    new = copy.planned()["simulate"]
    assert len(new) == 4
    assert not {name.rpartition("_")[0] for name in new} & {name.rpartition("_")[0] for name in old}


def test_a_removed_point_leaves_the_table(copy):
    copy.edit("config/grid.yaml", "  - {kappa: 2", "#")
    copy.run("snakemake", "tables")
    assert {float(row["kappa"]) for row in table(copy)} == {0}


def test_committed_results_need_no_stores(copy):
    for private in ("results/demo/stores", "results/demo/done", ".snakemake"):
        shutil.rmtree(copy.path / private)
    (copy.path / "results/demo/tables/viscosity.csv").unlink()
    assert set(copy.planned()) == {"tables", "report", "all"}
    copy.edit("config/grid.yaml", "gamma: 50", "gamma: [50, 60]")
    assert copy.planned()["simulate"] == {point(copy, "k2_g60_")}


@pytest.mark.parametrize("file", ["viscosity/{}.json", "correlation/{}.csv"])
def test_a_deleted_store_is_simulated_again_when_it_is_needed(copy, file):
    name = point(copy, "k2_")
    shutil.rmtree(*copy.path.glob("results/demo/stores/k2_*"))
    (copy.path / "results/demo" / file.format(name)).unlink()
    assert copy.planned()["simulate"] == {name}
    assert [row["point"] for row in copy.status()["points"] if row["state"] != "done"] == [name]


def test_configfile_replaces_the_grid_and_config_its_protocol(copy):
    (copy.path / "other.yaml").write_text("Protocol: paper\r\npoints: {Γ: 1e1}\r\n", encoding="utf-8-sig")
    planned = copy.planned("--configfile", "other.yaml", "--config", "protocol=fast")
    assert planned["simulate"] == {"k0_g10_n500_s1_t83886.08"}


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--configfile", "bad.yaml"], "bad.yaml: points, entry 1: gamma must be positive, not -1"),
        (["--config", "protocol=fsat"], "unknown protocol 'fsat'; did you mean fast?"),
    ],
)
def test_bad_input_gets_one_message_before_any_job(tmp_path, arguments, message):
    folder = Folder.init(tmp_path, GRID)
    (tmp_path / "bad.yaml").write_text("points: [{gamma: [1, -1]}]")
    output = folder.run("snakemake", *arguments, status=2)
    assert output.count(message) == 1 and "Traceback" not in output
    assert not (tmp_path / "results").exists()


def test_with_no_home_to_write_to_and_no_launcher_the_summary_names_the_launcher(tmp_path):
    folder = Folder.init(tmp_path, "points: {gamma: 20, ranks: 2}")
    homeless = os.environ | {"HOME": os.devnull, "XDG_CACHE_HOME": ""}
    flags = ["--cores", "2", "--set-resources", "simulate:launcher=no-mpiexec"]
    output = folder.run("snakemake", *flags, status=1, env=homeless)
    assert "the launcher no-mpiexec was not found" in output.partition("Not finished")[2]
    assert output.index("the grid names no protocol") < output.index("rule simulate:")


def test_one_failed_point_does_not_stop_the_others(tmp_path):
    unstable = "{gamma: 0.1, dt: 1, core_radius: 0}"
    folder = Folder.init(tmp_path, f"{TINY}points: [{unstable}, {{gamma: 20}}]")
    output = folder.run("snakemake", "--cores", "1", status=1)
    failed, sound = folder.status()["points"]
    assert (failed["state"], sound["state"]) == ("stopped", "done")
    assert sound["eta"] is not None and "dt" in failed["problem"]
    log = f"results/demo/logs/simulate/{failed['point']}.log"
    assert f"Not finished: {failed['point']}" in output and f"log: {log}" in output.split("Not finished")[1]


def test_an_interrupted_run_keeps_its_checkpoint_and_carries_on(tmp_path):
    folder = Folder.init(tmp_path, f"{TINY}points: {{gamma: 20, t_run: 1e9}}")
    (row,) = folder.status()["points"]
    store = tmp_path / f"results/demo/stores/{row['point'].rpartition('_')[0]}.zarr"
    with subprocess.Popen(["snakemake", "--quiet"], cwd=tmp_path, start_new_session=True) as snakemake:
        try:
            while not (run := progress(store)) or run.share(1000) < 1:
                assert snakemake.poll() is None, folder.logs()
                time.sleep(0.1)
            assert folder.status()["points"][0]["state"] == "running"
        finally:
            os.killpg(snakemake.pid, signal.SIGINT)  # as Ctrl-C does
    (row,) = folder.status()["points"]
    assert row["state"] == "stopped" and 0 < row["share"] < 1 and row["seconds_left"] > 0 and row["eta"] > 0

    stopped = read_manifest(store)
    folder.edit("config/grid.yaml", "1e9", str(stopped.t_run + 2 * stopped.settings.block_interval))
    folder.run("snakemake", "points")
    assert [launch.records for launch in read_manifest(store).launches] == [stopped.records_done, 2]


def test_a_targeted_point_is_analysed_at_the_length_where_it_stopped(tmp_path):
    folder = Folder.init(tmp_path, f"{TINY}points: {{gamma: 20, target_error: 0.08, max_t_run: 1e5}}")
    folder.run("snakemake", "points")
    (path,) = tmp_path.glob("results/demo/viscosity/*.json")
    result = json.loads(path.read_text())
    assert 500 < result["t_run"] < 1e5
    assert result["eta_error"] / result["eta"] < 0.1


def test_a_grid_of_mixtures_alone_gets_no_one_component_figure(tmp_path):
    species = "[{charge: 1, mass: 2, fraction: 0.5}, {charge: 2, mass: 4, fraction: 0.5}]"
    folder = Folder.init(tmp_path, f"{TINY}points: {{gamma: 20, species: {species}}}")
    folder.run("snakemake")
    results = tmp_path / "results/demo"
    assert (results / "report.html").exists() and (results / "tables/mixtures.csv").exists()
    assert all("mixtures" in path.name for path in results.glob("figures/fig*"))
    assert folder.planned() == {}


def test_a_paper_point_runs_on_two_ranks(tmp_path):
    folder = Folder.init(tmp_path, "protocol: paper\nt_eq: 1\nt_run: 1\npoints: {gamma: 20}")
    (row,) = folder.status()["points"]
    folder.run("snakemake", f"results/paper/done/{row['point']}.json", "--cores", "2")
    stored = read_manifest(*tmp_path.glob("results/paper/stores/*"))
    assert [launch.ranks for launch in stored.launches] == [2]
    assert (stored.settings.particles, stored.settings.dt, stored.settings.sample_steps) == (5000, 0.01, 1)
    assert (stored.solver.alpha, stored.solver.cutoff, stored.solver.mesh) == (0.64, 5, 54)
    assert stored.solver.force_error < 1e-5 and stored.t_run >= 1
