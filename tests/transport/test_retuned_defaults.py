"""Retuning what new runs are given must leave the analysis of stored runs as it was."""

import json
import shutil
import subprocess
import sys
from pathlib import Path

from ocpflow.data import calibrated

ROOT = Path(__file__).parents[2]
DEFAULTS = ("time_scales.json", "shear_scales.json")

# Modules read their constants when they are imported, so each analysis needs a process of its own.
ANALYSE = """
import inspect, json, sys
from pathlib import Path
from ocpflow.data import calibrated
calibrated.FOLDER = Path(sys.argv[1])

from ocpflow.planning import cutoffs, defaults
new_runs = [defaults.make_settings(20, method=method).as_stored() for method in ("green-kubo", "shear")]
for module in cutoffs, defaults:  # their constants are in no file, so any call is an error
    for name, value in list(vars(module).items()):
        if inspect.isfunction(value) and value.__module__ == module.__name__:
            setattr(module, name, None)

from ocpflow.store import open_run
from ocpflow.transport.corrections import corrected
from ocpflow.transport.result import Result
from ocpflow.transport.viscosity import analyse_run
stores = [analyse_run(open_run(path)) for path in sorted(Path("tests/data/store").glob("*.zarr"))]
results = [corrected(Result.load(path)) for path in sorted(Path("results/reference").rglob("viscosity/*.json"))[::7]]
print(json.dumps([new_runs, [each.to_json() for each in stores], [each.to_json() for each in results]]))
"""


def retuned(value):
    if isinstance(value, dict):
        return {key: each if key == "format" else retuned(each) for key, each in value.items()}
    if isinstance(value, list):
        return list(map(retuned, value))
    return value if isinstance(value, str) else value + 1 if isinstance(value, int) else 0.7 * value


def analysed(folder):
    done = subprocess.run([sys.executable, "-c", ANALYSE, folder], cwd=ROOT, stdout=subprocess.PIPE, check=True)
    return json.loads(done.stdout)


def test_stores_and_results_are_analysed_alike_after_every_default_is_retuned(tmp_path):
    folder = shutil.copytree(calibrated.FOLDER, tmp_path / "data")
    for path in (folder / name for name in DEFAULTS):
        path.write_text(json.dumps(retuned(json.loads(path.read_text(encoding="utf-8")))))
    (runs, stores, results), (new_runs, *after) = analysed(calibrated.FOLDER), analysed(folder)
    assert all(new["dt"] < 0.8 * old["dt"] for old, new in zip(runs, new_runs, strict=True))
    assert new_runs[1]["shear_rates"] != runs[1]["shear_rates"]
    assert len(stores) >= 4 and len(results) > 50 and after == [stores, results]
