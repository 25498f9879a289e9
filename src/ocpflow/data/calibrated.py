"""The tuned constants. Each is in a JSON file of this folder, which a script in calibration/ writes."""

import json
from functools import cache
from pathlib import Path
from typing import Any

FOLDER = Path(__file__).parent


@cache
def calibration(name: str, format: int = 1) -> dict[str, Any]:
    """The contents of NAME.json, which must have this `format`. Callers share the result, so none may change it."""
    path = FOLDER / f"{name}.json"
    contents: dict[str, Any] = json.loads(path.read_text(encoding="utf-8"))
    if contents.get("format") != format:
        raise RuntimeError(f"{path} has format {contents.get('format')}, and this code reads {format}: reinstall it")
    return contents
