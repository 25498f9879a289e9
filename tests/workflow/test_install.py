"""`ocpflow init`, from the checkout and from installed packages."""

import os
import subprocess
import sys
import sysconfig
import tomllib
import venv
from pathlib import Path

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name
from workflow.folders import TINY, Folder, require

ROOT = Path(__file__).parents[2]


@pytest.fixture(autouse=True)
def only_installed_packages(monkeypatch, request):
    if request.node.get_closest_marker("install"):
        monkeypatch.delenv("PYTHONPATH", raising=False)


def files_in(folder):
    return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def install(source, prefix):
    """An environment that has ocpflow from `source`, and borrows only the dependencies from this one."""
    venv.create(prefix)
    packages = Path(sysconfig.get_path("purelib", vars={"base": prefix}))
    (packages / "dependencies.pth").write_text(sysconfig.get_path("purelib"))
    python = prefix / "bin/python"
    subprocess.run(
        [
            "uv",
            "pip",
            "install",
            "-q",
            "--no-cache",
            "--no-deps",
            "--no-build-isolation",
            "--python",
            python,
            source,
        ],
        check=True,
    )
    home = subprocess.check_output([python, "-c", "import ocpflow; print(ocpflow.__file__)"], text=True)
    assert Path(home.strip()).is_relative_to(prefix)


@pytest.mark.install
def test_from_a_wheel_the_workflow_runs_in_a_path_with_spaces(tmp_path):
    # By way of the source archive, as a release is built.
    build = ["uv", "build", "-q", "--no-build-isolation", "--python", sys.executable, "--out-dir", tmp_path]
    subprocess.run(build, cwd=ROOT, check=True)
    prefix = tmp_path / "my env"
    install(*tmp_path.glob("*.whl"), prefix)
    campaign = [path.read_bytes() for path in ROOT.glob("src/ocpflow/data/reference_formulas.json")]
    assert [path.read_bytes() for path in prefix.rglob("ocpflow/data/reference_formulas.json")] == campaign
    folder = Folder(tmp_path / "my study")
    subprocess.run([prefix / "bin/ocpflow", "init", folder.path], check=True)
    written = files_in(folder.path)
    assert b"rule " not in written.pop(Path("Snakefile")) and not (folder.path / "workflow").exists()
    assert written == {file: (ROOT / file).read_bytes() for file in written}
    assert (folder.path / "slurm/config.yaml").is_file()

    (folder.path / "config/grid.yaml").write_text(TINY + "points: {kappa: 2, gamma: 50}")
    folder.run(prefix / "bin/python", "-m", "snakemake", env=os.environ | {"PATH": os.defpath})
    assert (folder.path / "results/demo/report.html").is_file()

    # A later release with another rule.
    (rules,) = prefix.rglob("ocpflow/template/workflow/rules/present.smk")
    rules.write_text(rules.read_text() + "\nrule added_later:\n    shell: 'true'\n")
    assert "added_later" in folder.run(prefix / "bin/python", "-m", "snakemake", "--list-rules")


@pytest.mark.install
def test_from_a_git_url_init_writes_the_papers_grid(tmp_path):
    require((ROOT / ".git").exists(), "a git checkout")
    prefix = tmp_path / "my env"
    install(f"ocpflow @ git+{ROOT.as_uri()}", prefix)
    folder = Folder(tmp_path / "my study")
    subprocess.run([prefix / "bin/ocpflow", "init", folder.path], check=True)
    planned = folder.run(prefix / "bin/python", "-m", "snakemake", "--dry-run", "--profile", "slurm")
    assert planned.count("rule simulate:") == 71 + 3 * 4  # and Fig. 2's shorter lengths
    version = folder.run(prefix / "bin/python", "-c", "from ocpflow.model.code_version import *; print(code_version())")
    assert f"+g{Folder(ROOT).run('git', 'rev-parse', 'HEAD')[:7]}." in version


def test_the_lock_file_pins_every_dependency_and_names_no_place():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    pins = [Requirement(line) for line in (ROOT / "requirements.lock").read_text().splitlines()]
    assert all(str(pin.specifier).startswith("==") for pin in pins)
    versions = {canonicalize_name(pin.name): str(pin.specifier)[2:] for pin in pins}
    for wanted in map(Requirement, sum(project["optional-dependencies"].values(), project["dependencies"])):
        version = versions.get(canonicalize_name(wanted.name))
        assert version and version in wanted.specifier, f"{wanted}: run make lock"


def test_every_dependency_has_a_least_version():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    assert not [name for name in project["dependencies"] if ">=" not in name]
