"""The allowance for compounds, on misses that are worked by hand."""

from calibration.mixing_rule import Case, allowance


def test_the_chosen_allowance_stays_while_it_covers_the_runs():
    found = allowance([Case("eta", -0.05, 0.0), Case("eta", 0.02, 0.0), Case("diffusion", 0.5, 0.6)])
    assert found["least_miss"] == 0.1 and found["largest_miss_over_error"] == {"eta": 0.5, "diffusion": 0.82}


def test_a_larger_miss_raises_it():
    assert allowance([Case("eta", -0.2, 0.05)])["least_miss"] == 0.2  # √(0.2² − 0.05²) = 0.194, rounded up
