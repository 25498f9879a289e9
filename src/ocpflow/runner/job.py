"""What one `ocpflow simulate` command asks for, and whether an existing store is that run."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any

from ocpflow.config import chosen_settings, values
from ocpflow.errors import InputError
from ocpflow.model.method import Lengths
from ocpflow.model.potential import PairPotential
from ocpflow.model.potential_text import potential_text
from ocpflow.model.settings import Settings
from ocpflow.model.solver import P3MParameters
from ocpflow.model.species import species_text
from ocpflow.planning.defaults import make_settings
from ocpflow.store.manifest import Manifest, has_manifest, read_manifest

_TUNED = {item.name for item in fields(P3MParameters)}
_ALWAYS_GIVEN = ("gamma", "kappa", "checkpoint_interval")


@dataclass(frozen=True)
class Job:
    """A checked request for one run. Lengths of time are in 1/ω_p, and `checkpoint_interval` is in seconds."""

    store: Path
    request: dict[str, Any]  # gamma, kappa and the other arguments of make_settings that were fixed
    t_run: float  # the least length, if there is a target error
    checkpoint_interval: float
    target_error: float | None = None
    max_t_run: float | None = None
    done: Path | None = None

    @property
    def settings(self) -> Settings:
        """The settings with which a new store would begin. An existing store keeps its own."""
        return make_settings(**self.request)

    def check_same_run(self, stored: Manifest) -> None:
        """Raise InputError if the request is for other physics.

        Automatic values may change from one release to the next, so a value that both the store's
        request and this one leave open is never compared.
        """
        differences = []
        for key in {**self.request, **stored.request}:
            asked = self.request.get(key)
            if asked == stored.request.get(key) or key == "heat_current":  # a store that has it goes on recording
                continue
            old = getattr(stored.solver if key in _TUNED else stored.settings, key)
            new = getattr(self.settings, key)
            if not (_same(asked, old) or _same(new, old)):
                now = _automatic(key, new) if asked is None else f"{_shown(key, asked)} was asked for"
                differences.append(f"{key} is {_shown(key, old)} there, but {now}")
        if differences:
            raise InputError(
                f"the store {self.store} holds another run: {'; '.join(differences)}. "
                "Repeat its values to continue it, or name a new store."
            )
        if self.request.get("heat_current") and not stored.settings.heat_current:
            raise InputError(
                f"the store {self.store} was begun without --heat-current, and the current cannot be recovered from "
                f"its samples. Run this command on a new store, such as {self.store.with_suffix('')}-heat.zarr, or "
                "give the grid a new `name`. To extend this store, leave out --heat-current."
            )


def make_job(given: Mapping[str, Any], ranks: int) -> Job:
    """Check the values of a command's flags, as text or numbers, for a job that has `ranks` MPI ranks.

    The keys of `given` are the flags' names with underscores. `store`, `gamma`, `kappa`, `protocol` and
    `checkpoint_interval` must be among them. Raises InputError for a value that cannot be used.
    """
    if "ranks" in given:
        check_ranks(values.whole_number("ranks", given["ranks"]), ranks)
    gamma, kappa, checkpoint_interval = (values.number(key, given.get(key)) for key in _ALWAYS_GIVEN)
    overrides = values.settings_in(given)
    chosen = chosen_settings(given["protocol"], gamma, given.get("protocols"), **overrides)
    request = {"gamma": gamma, "kappa": kappa}
    request |= {key: value for key, value in chosen.items() if overrides.get(key, value) is not None}  # not `auto`
    asked = Lengths(*(values.number(key, given[key]) if key in given else None for key in Lengths._fields))
    store = Path(given["store"])
    # A store keeps the box and rates that its release chose, and its length follows from those.
    settings = read_manifest(store).settings if has_manifest(store) else make_settings(**request)
    t_run, target_error, max_t_run = _checked_lengths(*settings.method_kind.lengths(settings, asked))
    return Job(store, request, t_run, checkpoint_interval, target_error, max_t_run, given.get("done"))


def check_ranks(asked: int, got: int) -> None:
    """Raise InputError if the launcher gave the job another number of MPI ranks than it asked for."""
    if asked != got:
        raise InputError(
            f"this job asked for {asked} MPI ranks and got {got}. Check the launcher: it must match "
            "the MPI library, and srun needs --mpi=pmi2 or --mpi=pmix."
        )


def _checked_lengths(
    t_run: float | None, target_error: float | None, max_t_run: float | None
) -> tuple[float, float | None, float | None]:
    if t_run is None:
        raise InputError("--t-run is required, except with --method shear")
    if (target_error is None) != (max_t_run is None):
        raise InputError("--target-error and --max-t-run go together")
    if target_error is not None and target_error >= 1:
        raise InputError(f"--target-error is a fraction: 0.01 asks for 1%, and {target_error:g} is too large")
    if max_t_run is not None and max_t_run < t_run:
        raise InputError(f"--max-t-run {max_t_run:g} is less than --t-run {t_run:g}")
    return t_run, target_error, max_t_run


def _same(value: Any, stored: Any) -> bool:
    if isinstance(value, int | float) and isinstance(stored, int | float):
        return math.isclose(value, stored, rel_tol=1e-14)
    return value is not None and value == stored


def _shown(key: str, value: Any) -> str:
    if isinstance(value, PairPotential):
        return potential_text(value)
    if isinstance(value, tuple):
        return (species_text(value) or "one component") if key == "species" else ",".join(value) or "not set"
    return "not set" if value is None else f"{value:.15g}" if isinstance(value, float) else str(value)


def _automatic(key: str, value: Any) -> str:
    if value is None:
        return "is now left to the tuner" if key in _TUNED else "is now left out"
    return f"now defaults to {_shown(key, value)}"
