"""The Gaussian process, against the algebra of one run and against curves drawn from its own covariance."""

import math

import numpy as np
import pytest

from ocpflow.theory.gaussian_process import Process


def matern(distance):
    """Rasmussen and Williams, Gaussian Processes for Machine Learning (2006), equation 4.17."""
    return (1 + math.sqrt(5) * distance + 5 * distance**2 / 3) * np.exp(-math.sqrt(5) * distance)


def test_one_run_is_weighed_against_the_prior_by_their_variances():
    process = Process(0.4, [2.0, 1.0], [[0, 0, 1, 1.0, 0.3]])
    mean, error = process(np.array([[0, 0], [2, 0], [0, 90], [0, 0]]), np.array([1, 1, 1, 0]))
    assert mean == pytest.approx([0.64, 0.64 * matern(1), 0, 0])
    assert error == pytest.approx([0.24, 0.4 * math.sqrt(1 - 0.64 * matern(1) ** 2), 0.4, 0])
    assert process.misfit() == pytest.approx(1 / 0.25 + math.log(0.25))


def test_the_error_covers_curves_drawn_from_the_process():
    rng, sigmas = np.random.default_rng(0), []
    for _ in range(60):
        places, shares = rng.uniform(0, 6, (50, 2)), rng.uniform(0.3, 1, 50)
        covariance = matern(np.linalg.norm(places[:, None] - places, axis=-1)) * np.outer(shares, shares)
        truth = rng.multivariate_normal(np.zeros(50), 0.2**2 * covariance)
        runs = np.column_stack([places, shares, truth + rng.normal(0, 0.03, 50), np.full(50, 0.03)])
        mean, error = Process(0.2, [1, 1], runs[:35].tolist())(places[35:], shares[35:])
        sigmas += list((mean - truth[35:]) / error)
    assert np.std(sigmas) == pytest.approx(1, abs=0.08)


def test_many_places_give_what_each_gives_alone():
    rng = np.random.default_rng(1)
    process, places = Process(0.3, [1.0], rng.uniform(0.1, 1, (9, 4)).tolist()), rng.uniform(0, 1, (30, 20, 1))
    together = np.array(process(places, np.ones((30, 20))))
    assert together[:, 29, 7] == pytest.approx(np.array(process(places[29, 7], np.array(1.0))))
