"""Write a calibration, in the form that `ocpflow.data.calibrated.calibration` reads."""

import json
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

REPOSITORY = Path(__file__).parents[1]
DATA = REPOSITORY / "src/ocpflow/data"


def write(name: str, script: str, values: Mapping[str, Any], format: int = 1, folder: Path = DATA) -> Path:
    """Write `values` to NAME.json, headed by the `format` and the path of the `script`, which is its `__file__`."""
    heading = {"format": format, "script": Path(script).resolve().relative_to(REPOSITORY.resolve()).as_posix()}
    text = json.dumps({**heading, **values}, indent=1, ensure_ascii=False, allow_nan=False)
    # A list of numbers goes on one line, so that a table reads as one.
    text = re.sub(r"\[\n[-+.,\de\s]+\]", lambda row: json.dumps(json.loads(row[0])), text)
    path = folder / f"{name}.json"
    path.write_text(text + "\n", encoding="utf-8")
    return path
