"""A store's attributes: what the run is, and how much of it is valid."""

import contextlib
import json
import zlib
from dataclasses import asdict, dataclass, field, fields
from pathlib import Path
from typing import Any

from ocpflow.errors import InputError
from ocpflow.model.settings import Settings
from ocpflow.model.solver import P3MParameters
from ocpflow.model.stored import format_of, from_stored
from ocpflow.store.layout import arrays_of

FORMAT_VERSION = 3  # the latest; a run is written in the earliest format that can hold it
METADATA = "zarr.json"
RESTART = "restart"  # the subgroup that holds the checkpoint and the lock
SPARE = f"{RESTART}/root.json"  # a copy of the root metadata, which Zarr libraries leave alone


class DamagedStore(InputError):
    """A file of the store is missing or altered."""

    def __init__(self, path: Path, cause: str, advice: str = "") -> None:
        advice = advice or "Restore it from a copy, or delete it to run the point again"
        super().__init__(f"the store {path} is damaged: {cause}. {advice}.")


@dataclass
class Launch:
    """One `ocpflow simulate` process that advanced the run."""

    code_version: str
    ranks: int
    machine: str
    records: int = 0  # those of equilibration included
    core_seconds: float = 0.0  # CPU time, summed over the ranks
    wall_seconds: float = 0.0


@dataclass
class Manifest:
    """What a store holds: the run's settings, its valid length, its checkpoint and the jobs that made it."""

    settings: Settings
    solver: P3MParameters
    request: dict[str, Any]  # the values that the user or the protocol fixed; the rest were automatic
    code_version: str  # of the code that began the run
    records: int = 0  # the valid length, in production records
    checkpoint: dict[str, Any] | None = None  # "records" with equilibration counted, "crc32", and any "scalars"
    launches: list[Launch] = field(default_factory=list)
    samples: int = 0  # those shown: the last record may reach past the length that was asked for

    @property
    def t_run(self) -> float:
        return self.samples * self.settings.sample_interval

    @property
    def records_done(self) -> int:
        """Finished records, those of equilibration included."""
        if self.records:
            return self.settings.equilibration_blocks + self.records
        return self.checkpoint["records"] if self.checkpoint else 0

    @property
    def core_seconds(self) -> float:
        return sum(launch.core_seconds for launch in self.launches)

    def attributes(self) -> dict[str, Any]:
        """Return the manifest as the root attributes of its store."""
        own = asdict(self) | {"settings": self.settings.as_stored(), "solver": self.solver.as_stored()}
        version = max(format_of(self.settings), format_of(self.solver))
        listed = {"arrays": list(arrays_of(self.settings))} if version > 1 else {}
        return {
            "format": "ocpflow",
            "format_version": version,
            **own,
            "crc32": _checksum(own),
            # For readers without ocpflow; all of these follow from the above.
            "gamma": self.settings.gamma,
            "kappa": self.settings.kappa,
            "particles": self.settings.particles,
            "sample_interval": self.settings.sample_interval,
            "t_run": self.t_run,
            **listed,
        }


def _checksum(own: dict[str, Any]) -> int:
    """`samples` is left out: it changes no value, and reading checks it against `records`."""
    return zlib.crc32(json.dumps({key: own[key] for key in own if key != "samples"}, sort_keys=True).encode())


def has_manifest(path: Path) -> bool:
    """Return whether a run was begun at `path`."""
    try:
        return (path / METADATA).exists()
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None


def holds_results(path: Path) -> bool:
    """Whether the folder has samples or a checkpoint, whatever became of its attributes."""
    return any(path.glob("stress/c.*")) or any(path.glob(f"{RESTART}/*.npy"))


def own_attributes(path: Path) -> dict[str, Any]:
    """Return the root attributes as ocpflow last wrote them, or as they are if it has no better knowledge.

    An append with xarray replaces them: by its dataset's own, or by ours as they were when it read them.
    The spare copy then stands in.
    """
    attributes = dict(json.loads((path / METADATA).read_bytes()).get("attributes", {}))
    with contextlib.suppress(OSError, ValueError, LookupError, TypeError):
        spare = json.loads((path / SPARE).read_bytes())["attributes"]
        if not _is_ours(attributes) or _length(spare) > _length(attributes):
            return dict(spare)
    return attributes


def _is_ours(attributes: dict[str, Any]) -> bool:
    return attributes.get("format") == "ocpflow" and "format_version" in attributes


def _length(attributes: dict[str, Any]) -> tuple[int, int]:
    return attributes["records"], (attributes["checkpoint"] or {}).get("records", 0)


def unreadable_root(path: Path, cause: str) -> DamagedStore:
    """Return the error for root metadata that is lost, with the way to get it back if there is one."""
    if (path / SPARE).exists():
        return DamagedStore(path, cause, f"Copy {path / SPARE} to {path / METADATA} to repair it")
    return DamagedStore(path, cause)


def read_manifest(path: Path) -> Manifest:
    """Return the store's manifest. Raises InputError if it is not a store, is damaged, or needs a later release."""
    if not has_manifest(path):
        if holds_results(path):
            raise unreadable_root(path, f"{METADATA} is missing")
        raise InputError(f"{path} is not an ocpflow store" if path.exists() else f"{path} does not exist")
    try:
        attributes = own_attributes(path)
        if not _is_ours(attributes) and holds_results(path):
            raise DamagedStore(
                path,
                f"another program replaced the attributes in {METADATA}, as an append with xarray does",
                f"Keep it: xarray still reads its samples, and a backup of {METADATA} alone repairs it",
            )
        if not _is_ours(attributes):
            raise InputError(f"{path} is a Zarr store, but ocpflow did not write it")
        if attributes["format_version"] > FORMAT_VERSION:
            raise InputError(
                f"{path} has store format {attributes['format_version']}, and this release reads up to "
                f"{FORMAT_VERSION}: upgrade ocpflow"
            )
        own = {item.name: attributes[item.name] for item in fields(Manifest)}
        if _checksum(own) != attributes["crc32"]:
            raise unreadable_root(path, f"the attributes in {METADATA} do not match their checksum")
        own["settings"] = Settings.from_stored(own["settings"], path)
        if not 0 <= own["records"] * own["settings"].record_samples - own["samples"] < own["settings"].record_samples:
            raise DamagedStore(path, f"the sample count in {METADATA} does not fit its record count")
        own["solver"] = from_stored(P3MParameters, own["solver"], path)
        own["launches"] = [from_stored(Launch, launch, path) for launch in own["launches"]]
        return Manifest(**own)
    except InputError:
        raise
    except OSError as error:
        raise InputError(f"cannot read {path / METADATA}: {error.strerror}") from None
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
        raise unreadable_root(path, f"{METADATA} cannot be understood") from None
