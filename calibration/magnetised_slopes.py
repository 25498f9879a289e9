"""Read D* from the first lags of each large box in a field, before that box's own flows have added much to it.

python -m calibration.magnetised_slopes [FOLDER]

FOLDER is the campaign of config/magnetised_boxes.yaml, with its stores. `magnetised_box` reads the table.
"""

import sys
from pathlib import Path

import pandas as pd

from calibration.magnetised_model import CAMPAIGN
from calibration.shipped import store_of
from ocpflow.model import units
from ocpflow.results.rows import load_results
from ocpflow.store import open_run
from ocpflow.transport.magnetised.checks import collision_turn
from ocpflow.transport.magnetised.diffusion import KEYS, slopes

BOXES = CAMPAIGN / "boxes"
TABLE = BOXES / "slopes.csv"
# A window must outlast the cages of a liquid, and this many times the flight of an ion in a gas. In a strong field an
# ion drifts round its cage, which takes longer for each radian that it turns in a collision.
CAGE_TIME, FOR_EACH_RADIAN, FLIGHTS = 50, 25, 8


def first_slopes(store: Path) -> dict[str, float]:
    """Both directions' slopes in the shortest window that the ions' own memory does not reach."""
    run = open_run(store)
    (levels,), settings = slopes(run), run.settings
    flight = max(each.value for each in levels[0]) / units.temperature(settings.gamma)
    windows = [settings.block_interval * 2**n for n in range(len(levels[0]))]
    memory = max(CAGE_TIME, FOR_EACH_RADIAN * collision_turn(settings), FLIGHTS * flight)
    level = min(sum(each < memory for each in windows), len(windows) - 1)
    found = {"window": windows[level]}
    for key, each in zip(KEYS, levels, strict=True):
        found |= {key: each[level].value, f"{key}_error": each[level].error}
    return found


if __name__ == "__main__":
    folder = Path(sys.argv[1]) if sys.argv[1:] else BOXES
    names = sorted(row.runs[0].name for row in load_results(folder).magnetised)
    rows = [{"point": name, **first_slopes(store_of(folder, name))} for name in names]
    pd.DataFrame(rows).to_csv(TABLE, index=False, float_format="%.5g")
