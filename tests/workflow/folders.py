"""A workflow folder as `ocpflow init` writes it, and Snakemake run in it."""

import json
import os
import re
import shutil
import subprocess
import tarfile
from dataclasses import dataclass
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
# Small enough to finish in a second, long enough to analyse.
TINY = "protocol: demo\nparticles: 64\nt_eq: 20\nt_run: 400\n"


def require(present, what):
    if not present:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"needs {what}")


@dataclass
class Folder:
    path: Path

    @classmethod
    def init(cls, path, grid):
        subprocess.run(["ocpflow", "init", path], check=True, capture_output=True)
        (path / "config/grid.yaml").write_text(grid, encoding="utf-8")
        return cls(path)

    @classmethod
    def of_first_release(cls, path):
        """With its own copy of the rules, and one finished point: Γ = 20 to t_run = 200."""
        return cls.unpacked("folder-0.1.0.tar.gz", path)

    @classmethod
    def unpacked(cls, name, path):
        with tarfile.open(ROOT / "tests/data/workflow" / name) as archive:
            archive.extraction_filter = getattr(tarfile, "data_filter", None)
            archive.extractall(path)
        return cls(path)

    def take_rules_of_the_checkout(self):
        shutil.copyfile(ROOT / "Snakefile", self.path / "Snakefile")
        shutil.copytree(ROOT / "workflow", self.path / "workflow")

    def run(self, *command, status=0, env=None, timeout=900):
        """The command's two output streams, as one text."""
        done = subprocess.run(
            command,
            cwd=self.path,
            env=env,
            text=True,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            timeout=timeout,
        )
        assert done.returncode == status, done.stdout + self.logs()
        return done.stdout

    def logs(self):
        files = [*self.path.glob("results/**/*.log"), *self.path.glob(".snakemake/slurm_logs/**/*.log")]
        return "".join(f"\n--- {log}\n{log.read_text()[-1500:]}" for log in files if log.stat().st_size)

    def planned(self, *arguments):
        """For each rule that a dry run lists, the points it would run for."""
        jobs = {}
        for rule, body in re.findall(
            r"^(?:local)?rule (\w+):\n((?:    .*\n)+)", self.run("snakemake", "-n", *arguments), re.M
        ):
            jobs.setdefault(rule, set()).update(re.findall(r"wildcards: point=(\S+)", body))
        return jobs

    def status(self):
        return json.loads(self.run("ocpflow", "status", "--json"))

    def edit(self, file, old, new):
        text = (self.path / file).read_text(encoding="utf-8")
        assert old in text
        (self.path / file).write_text(text.replace(old, new, 1), encoding="utf-8")
