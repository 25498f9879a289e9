"""A grid together with its results folder: what the workflow's rules and `ocpflow status` ask about."""

import hashlib
import json
import math
import shlex
from collections import defaultdict
from pathlib import Path

from ocpflow.config.grid import Grid
from ocpflow.config.points import Point, exact
from ocpflow.model import cost

START_MINUTES = 10  # compilation, tuning, and the notice that Slurm gives before the wall time
TIME_MARGIN = 1.5  # for a slower CPU than the cost model's
SNAKEMAKE_MB = 400  # a cluster job also holds Snakemake's own processes
SAMPLE_BYTES, RECORD_BYTES, PARTICLE_BYTES = 80, 3300, 100  # in a store, before compression
STORE_BYTES = 40_000  # metadata and shard indexes
_ERROR = "ocpflow simulate: error: "


class Campaign:
    """Methods take a point's name, which is the `point` wildcard of the rules."""

    def __init__(self, grid: Grid, results: Path = Path("results")) -> None:
        self.grid = grid
        self.folder = results / grid.name
        self.points: dict[str, Point] = {}
        for point in grid.points:
            self.points.setdefault(point.name, point)
        self._position = {name: index for index, name in enumerate(self.points)}
        self.runs: dict[str, list[Point]] = defaultdict(list)  # the points of each store, shortest first
        for point in sorted(self.points.values(), key=lambda p: (p.longest, p.t_run, -(p.target_error or 1))):
            self.runs[point.run].append(point)

    def store(self, name: str) -> Path:
        return self.folder / "stores" / f"{self.points[name].run}.zarr"

    def marker(self, name: str) -> Path:
        return self.folder / "done" / f"{name}.json"

    def log(self, name: str) -> Path:
        return self.folder / "logs" / "simulate" / f"{name}.log"

    def result(self, name: str) -> Path:
        return self.folder / "viscosity" / f"{name}.json"

    def shorter(self, name: str) -> list[Point]:
        siblings = self.runs[self.points[name].run]
        return siblings[: siblings.index(self.points[name])]

    def waits_for(self, name: str) -> list[str]:
        """The markers of the store's shorter points. Waiting for them leaves the store one writer.

        A finished point does not wait for a shorter one that was added later, or it would run again.
        """
        finished = self.marker(name).exists()
        markers = [self.marker(point.name) for point in self.shorter(name)]
        return [str(marker) for marker in markers if not finished or marker.exists()]

    def priority(self, name: str) -> float:
        """Between 0 and 1, so that points start in the order of the grid."""
        return 1 - self._position[name] / len(self.points)

    def simulate_command(self, name: str, launcher: str, ranks: int) -> str:
        words = ["ocpflow", "simulate", str(self.store(name)), *self.points[name].flags()]
        words += ["--ranks", str(ranks), "--done", str(self.marker(name))]
        return f"{launcher} -n {ranks} " * (ranks > 1) + shlex.join(words)

    def analysed_length(self, name: str) -> str:
        """The point's t_run or, under a target error, the length at which its run stopped."""
        point = self.points[name]
        if point.target_error and self.marker(name).exists():
            return exact(json.loads(self.marker(name).read_text())["t_run"])
        return exact(point.t_run)

    def steps(self, name: str) -> float:
        """What the point's job adds to its store, at most."""
        point = self.points[name]
        start = max((shorter.t_run for shorter in self.shorter(name)), default=-point.settings.t_eq)
        return (point.longest - start) / point.settings.dt

    def minutes(self, name: str, attempt: int) -> int:
        """The wall time to ask for. It grows with each attempt, in case the estimate was too low."""
        point = self.points[name]
        seconds = self.steps(name) * cost.seconds_per_step(point.settings, point.ranks)
        return math.ceil(START_MINUTES + attempt * TIME_MARGIN * seconds / 60)

    def memory_mb(self, name: str) -> int:
        """For each rank."""
        point = self.points[name]
        return cost.memory_mb(point.settings, point.ranks) + SNAKEMAKE_MB

    def disk_bytes(self) -> int:
        """An upper bound on the finished stores."""
        total = STORE_BYTES * len(self.runs)
        for *_, point in self.runs.values():
            settings = point.settings
            record = settings.record_samples * SAMPLE_BYTES + RECORD_BYTES
            total += settings.blocks_in(point.longest) * record + settings.particles * PARTICLE_BYTES
        return total

    def listing(self) -> str:
        """The text of points.json, which tells the tables and figures what is in today's grid."""
        entries = []
        for point in self.grid.points:
            entry: dict[str, object] = {"point": point.name, "label": point.label}
            if point.physical:
                entry |= {key: point.physical[key] for key in ("viscosity_unit", "diffusion_unit")}
                entry["physical"] = point.physical
            entries.append(json.dumps(entry))
        return '{"format": 1, "points": [\n' + ",\n".join(entries) + "\n]}\n"

    def fingerprint(self) -> str:
        return hashlib.sha256(self.listing().encode()).hexdigest()[:16]

    def write_listing(self) -> None:
        self.folder.mkdir(parents=True, exist_ok=True)
        draft = self.folder / "points.json.part"
        draft.write_text(self.listing())
        draft.replace(self.folder / "points.json")

    def forget_deleted_stores(self) -> None:
        """A marker without its store would keep Snakemake from simulating the point again."""
        for name in self.points:
            if self.marker(name).exists() and not self.store(name).exists():
                self.marker(name).unlink()

    def failure(self, name: str) -> str | None:
        """The error that the point's last job ended with, if it gave one."""
        lines = self.log(name).read_text(errors="replace").splitlines() if self.log(name).exists() else []
        return next((line.removeprefix(_ERROR) for line in lines if line.startswith(_ERROR)), None)

    def unfinished_report(self) -> str:
        """Each point that was started and did not finish, with the cause and its log."""
        return "".join(
            f"Not finished: {name}\n  {self.failure(name) or 'stopped early'}\n  log: {self.log(name)}\n"
            for name in self.points
            if self.log(name).exists() and not self.marker(name).exists()
        )
