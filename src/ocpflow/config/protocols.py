"""Named sets of simulation settings, read from protocols.yaml."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ocpflow.config import values
from ocpflow.config.template import template_folder
from ocpflow.config.yaml_file import read_yaml
from ocpflow.errors import InputError
from ocpflow.model.method import GREEN_KUBO, METHODS
from ocpflow.model.options import OPTIONS
from ocpflow.model.settings import Settings
from ocpflow.planning.defaults import make_settings

PROTOCOLS_FILE = Path("config/protocols.yaml")
NO_PROTOCOL = "none"  # fixes nothing; the workflow's jobs name it, since their flags spell out their settings


@dataclass(frozen=True)
class Protocol:
    """The settings that a named protocol fixes. Whatever it leaves out is chosen from Γ and κ."""

    settings: Mapping[str, Any]
    weak_settings: Mapping[str, Any]  # replace those in `settings` below `weak_gamma`
    weak_gamma: float

    def chosen(self, gamma: float, overrides: Mapping[str, Any]) -> dict[str, Any]:
        """Return the arguments for make_settings that are not left to its defaults."""
        merged = {**self.settings, **(self.weak_settings if gamma < self.weak_gamma else {}), **overrides}
        method = METHODS[merged.get("method") or GREEN_KUBO]()
        is_for_method = "method" not in overrides or overrides["method"] == self.settings.get("method")
        if method.chooses_box(merged) and "particles" not in overrides and not is_for_method:
            merged.pop("particles", None)  # this protocol's box was chosen for Green-Kubo
        return {key: value for key, value in merged.items() if value is not None}


def load_protocols(protocols_file: str | Path | None = None) -> dict[str, Protocol]:
    """Return the built-in protocols, and those of the file, which replace any of the same name."""
    protocols = {NO_PROTOCOL: Protocol({}, {}, 0.0)}
    for path in filter(None, [template_folder() / PROTOCOLS_FILE, protocols_file]):
        for name, block in read_yaml(path).items():
            with values.located(f"{path}: protocol {name}"):
                protocols[name] = _protocol(block or {})
    return protocols


def find_protocol(name: str, protocols: Mapping[str, Protocol]) -> Protocol:
    """Return the protocol of this name, or raise InputError with the nearest name that exists."""
    if name not in protocols:
        raise InputError(f"unknown protocol {values.shown(name)}; {values.suggestion(name.lower(), protocols)}")
    return protocols[name]


def chosen_settings(
    protocol: str, gamma: float, protocols_file: str | Path | None = None, **overrides: Any
) -> dict[str, Any]:
    """Return what the protocol and the overrides fix, as arguments for make_settings. None overrides nothing."""
    given = {key: value for key, value in overrides.items() if value is not None}
    return find_protocol(protocol, load_protocols(protocols_file)).chosen(gamma, given)


def settings_for(
    protocol: str,
    gamma: float,
    kappa: float = 0.0,
    protocols_file: str | Path | None = None,
    **overrides: Any,
) -> Settings:
    """Return one run's settings: the overrides, then the protocol, then the defaults for Γ and κ."""
    return make_settings(gamma, kappa, **chosen_settings(protocol, gamma, protocols_file, **overrides))


def _protocol(block: Any) -> Protocol:
    block = values.checked_keys(block, [*OPTIONS, "weak_coupling"])
    if "weak_coupling" not in block:
        return Protocol(values.settings_in(block), {}, 0.0)
    with values.located("weak_coupling"):
        weak = values.checked_keys(block["weak_coupling"], [*OPTIONS, "below_gamma"])
        weak_gamma = values.number("below_gamma", weak.get("below_gamma"))
        weak_settings = values.settings_in(weak)
    return Protocol(values.settings_in(block), weak_settings, weak_gamma)
