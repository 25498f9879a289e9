"""What one `ocpflow simulate` command asks for, and whether an existing store is that run."""

import math
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any

from ocpflow.errors import InputError
from ocpflow.model.defaults import make_settings
from ocpflow.model.settings import P3MParameters, Settings
from ocpflow.store.manifest import Manifest

_TUNED = {item.name for item in fields(P3MParameters)}


@dataclass(frozen=True)
class Job:
    store: Path
    request: dict[str, float]  # gamma, kappa and the other arguments of make_settings that were fixed
    t_run: float  # the least length, if there is a target error
    checkpoint_interval: float
    target_error: float | None = None
    max_t_run: float | None = None
    done: Path | None = None

    @property
    def settings(self) -> Settings:
        """For a new store. An existing one keeps its own."""
        return make_settings(**self.request)  # type: ignore[arg-type]

    def check_same_run(self, stored: Manifest) -> None:
        """Raise InputError if the request is for other physics.

        Automatic values may change from one release to the next, so a value that both the store's
        request and this one leave open is never compared.
        """
        differences = []
        for key in {**self.request, **stored.request}:
            asked = self.request.get(key)
            if asked == stored.request.get(key):
                continue
            old = getattr(stored.solver, key) if key in _TUNED else _value(stored.settings, key)
            new = _value(self.settings, key)
            if not any(value is not None and math.isclose(value, old, rel_tol=1e-14) for value in (asked, new)):
                now = _automatic(new) if asked is None else f"{asked:.15g} was asked for"
                differences.append(f"{key} is {old:.15g} there, but {now}")
        if differences:
            raise InputError(
                f"the store {self.store} holds another run: {'; '.join(differences)}. "
                "Repeat its values to continue it, or name a new store."
            )


def _value(settings: Settings, key: str) -> Any:
    """An argument of make_settings, as it came out."""
    if key == "swap_interval":
        return settings.swap_samples * settings.sample_interval
    return getattr(settings, key)


def _automatic(value: float | None) -> str:
    return "is now left to the tuner" if value is None else f"now defaults to {value:.15g}"
