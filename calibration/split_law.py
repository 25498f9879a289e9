"""Fit the law by which `planning/meshes.py` estimates the optimised split's force error and its best window.

Both depend only on the cut-off over the mesh spacing, on κ times the cut-off, on the tilt and on the order.
"""

import itertools
from collections.abc import Iterable

import numpy as np

from calibration.writer import write
from ocpflow.engine.tuning.split_fit import with_best_window
from ocpflow.model.formatting import significant
from ocpflow.model.potential import yukawa
from ocpflow.model.solver import ORDERS, P3MParameters
from ocpflow.planning.meshes import LARGEST_TILT, RATIOS, law_terms

Case = tuple[float, float, float]  # the arguments of `law_terms`
CASES = list(itertools.product(np.geomspace(*RATIOS, 12), (0.0, 1.0, 2.0, 4.0, 6.0), (0.0, LARGEST_TILT)))


def best_split(order: int, ratio: float, screening: float, tilt: float) -> P3MParameters:
    """The fitted split on a mesh of spacing 1."""
    return with_best_window(yukawa(screening / ratio), P3MParameters(0.4, ratio, 10, order, 0.0, 0.0), 10.0, tilt)


def fit(orders: Iterable[int], cases: list[Case]) -> dict[str, dict[str, list[float]]]:
    """For each order, the factors of `law_terms` in the logarithms of the error and of the window's resolution."""
    law: dict[str, dict[str, list[float]]] = {"error": {}, "resolution": {}}
    for order in orders:
        splits = [best_split(order, *case) for case in cases]
        logarithms = np.log([(split.force_error, split.alpha) for split in splits])
        factors = np.linalg.lstsq([law_terms(*case) for case in cases], logarithms)[0]
        for name, column in zip(law, factors.T, strict=True):
            law[name][str(order)] = [significant(each, 4) for each in column]
    return law


if __name__ == "__main__":
    write("split_law", __file__, fit(ORDERS, CASES))
