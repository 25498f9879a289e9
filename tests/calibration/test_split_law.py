"""The law of the optimised split, against fits that did not set it."""

import math

import numpy as np
import pytest

from calibration import split_law
from ocpflow.data.calibrated import calibration
from ocpflow.planning.meshes import law_terms

UNSEEN = [(3.3, 0.0, 0.0), (5.1, 0.0, 0.5), (4.4, 3.0, 0.0)]


@pytest.mark.parametrize("order", [4, 5, 6, 7])
def test_the_shipped_law_gives_the_error_of_a_fit(order):
    for case in UNSEEN:
        by_law = math.exp(np.dot(calibration("split_law")["error"][str(order)], law_terms(*case)))
        assert by_law == pytest.approx(split_law.best_split(order, *case).force_error, rel=0.25)


def test_a_few_cases_give_nearly_the_same_law():
    factors = split_law.fit([5], split_law.CASES[::3])["error"]["5"]
    for case in UNSEEN:
        difference = np.subtract(factors, calibration("split_law")["error"]["5"]) @ law_terms(*case)
        assert abs(difference) < 0.1
