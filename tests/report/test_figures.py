import math
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from report.figure_checks import faults
from report.made_up import FROZEN, TOO_SHORT, result, write_folder

from ocpflow.report import files
from ocpflow.report.figures import convergence, theories, viscosity
from ocpflow.report.figures.build import drawings
from ocpflow.report.figures.literature import Series
from ocpflow.report.figures.selection import nearest
from ocpflow.report.figures.style import render, shared_style
from ocpflow.results.rows import load_results

pytestmark = pytest.mark.filterwarnings("error")


@pytest.fixture(autouse=True)
def style():
    with shared_style():
        yield


@pytest.fixture
def grid(tmp_path):
    return lambda *results: load_results(write_folder(tmp_path, results))


def points(axes):
    """What is drawn, as {label: [[x, y], ...]}."""
    handles, labels = axes.get_legend_handles_labels()
    lines = (handle[0] if isinstance(handle, tuple) else handle for handle in handles)
    return {label: line.get_xydata().tolist() for label, line in zip(labels, lines, strict=True)}


@pytest.mark.parametrize(
    "results",
    [
        [result(20)],
        [result(12, 2), result(102, 2)],
        [result(52, 2, shear=True)],
        [result(300, eta=50, flags=(FROZEN,)), replace(result(1e-3, 7.5, eta=1), eta=math.nan)],
    ],
    ids=["one point", "only screened", "only reverse NEMD", "nothing usable"],
)
def test_any_grid_gives_all_figures_that_say_what_is_missing(grid, results):
    figures = list(drawings(grid(*results), []))
    assert len(figures) == len(files.FIGURES)
    for drawing in figures:
        assert faults(drawing) == []
    assert all(figures[number - 1].notes for number in (1, 2, 3, 5, 7))
    if results[0].settings.kappa:
        assert all(figures[number - 1].notes for number in (4, 8, 10))


@pytest.mark.parametrize(
    ("have", "drawn"),
    [
        ((0.5, 1, 20, 30, 120, 175), [0.5, 30, 120]),
        ((1, 2, 5, 20, 50, 120), [1, 20, 120]),
        ((30, 120, 200, 300), [30, 120, 200]),
        ((7,), [7]),
    ],
)
def test_the_nearest_points_stand_in(grid, have, drawn):
    rows, notes = nearest(grid(*map(result, have), result(0.5, 2)).primary(), (0.5, 30, 120))
    assert [(row.gamma, row.kappa) for row in rows] == [(gamma, 0) for gamma in drawn]
    assert bool(notes) == (drawn != [0.5, 30, 120])


def test_fig2_has_five_lengths_of_each_point(grid):
    drawing = convergence.autocorrelation(grid(result(0.5), result(30), result(120)))
    assert not drawing.notes
    for left in drawing.figure.axes[::2]:
        assert list(points(left)) == ["83886", "41943", "20972", "10486", "5243"]


def test_fig6_draws_every_kappa_and_method_and_marks_trouble(grid):
    results = grid(
        *(result(52, kappa, eta=0.1 + kappa) for kappa in (0, 1, 2, 3)),
        result(52, 0, eta=9.0, t_run=100),
        result(52, 2, eta=0.06, shear=True),
        result(10, 1, eta=0.5, flags=(TOO_SHORT,)),
        result(300, eta=50, flags=(FROZEN,)),
    )
    main, lower = viscosity.viscosity(results, []).figure.axes
    drawn = points(main)
    assert [drawn[f"κ = {kappa}"] for kappa in range(4)] == [
        [[52, 0.1]],
        [[10, 0.5], [52, 1.1]],
        [[52, 2.1]],
        [[52, 3.1]],
    ]
    assert drawn["κ = 2, reverse NEMD"] == [[52, 0.06]]
    assert drawn["flagged"] == [[10, 0.5]]
    assert drawn["frozen, or no estimate"][0][0] == 300
    assert points(lower)["κ = 2, reverse NEMD"][0][1] == pytest.approx(7.68, abs=0.01)  # 0.06/0.05572, Table III


def test_fig6_enlarges_the_minimum_of_every_kappa(grid):
    coulomb = [result(gamma) for gamma in (0.1, 0.5, 1, 2, 10, 20, 50, 100, 200)]
    screened = [result(gamma, 5, eta=eta) for gamma, eta in ((500, 0.019), (1500, 0.015), (4000, 0.017))]
    whole, difference, enlarged = viscosity.viscosity(grid(*coulomb, *screened), []).figure.axes
    for gamma, eta in ((10, 0.1), (20, 0.083), (50, 0.11), (500, 0.019), (1500, 0.015), (4000, 0.017)):
        assert enlarged.viewLim.contains(gamma, eta)
    assert not enlarged.viewLim.contains(1, 1.2)
    assert difference.get_xscale() == "log" and difference.get_xlim() == whole.get_xlim()


def test_fig2_is_smooth_and_adds_nothing_to_the_samples():
    time = pd.Series([0, 0.66, 1.32, 2.64, 3.3, 3.96])
    samples = np.exp(-(time**2) / 3.2)
    fine, curve = convergence._through(time, samples, even=True)
    assert np.interp(time, fine, curve) == pytest.approx(samples)
    assert (np.diff(curve) < 0).all()
    early = fine < 0.66
    chord = np.interp(fine, time, samples)
    miss, miss_of_chord = (np.abs(each - np.exp(-(fine**2) / 3.2))[early].max() for each in (curve, chord))
    assert miss < miss_of_chord / 3


def test_fig8_draws_vieillefosse_and_hansen_through_their_points(grid):
    drawn = points(theories.theories(grid(result(20))).figure.axes[0])
    gamma, eta = np.transpose(drawn["Vieillefosse-Hansen, as published"])
    assert np.interp(gamma, *np.transpose(drawn["Vieillefosse-Hansen"])) == pytest.approx(eta, rel=0.03)


def test_fig7_shows_the_printed_fit_missing_table2(grid):
    _, lower = theories.fits(grid(result(4), result(10))).figure.axes
    (_, at_4), (_, at_10) = points(lower)["the paper's fit, as printed"]
    assert (round(at_4), round(at_10)) == (30, 12)  # Table IV against Table II, by hand


def test_users_points_are_drawn_and_their_names_stay_text(grid):
    source = r"_$\undefined{$ 漢"
    literature = [Series(source, kappa, np.array([5.0]), np.array([0.2]), np.zeros(1)) for kappa in (0, 2)]
    results = grid(result(20))
    for draw, count in ((viscosity.earlier_results, 1), (viscosity.viscosity, 2)):
        drawing = draw(results, literature)
        with shared_style():
            render(drawing)
        theirs = [xy for label, xy in points(drawing.figure.axes[0]).items() if "undefined" in label]
        assert theirs == [[[5, 0.2]]] * count


def test_the_same_results_give_the_same_bytes(grid):
    results = grid(result(20))
    pdf, png = render(viscosity.viscosity(results, []))
    assert (pdf, png) == render(viscosity.viscosity(results, []))
    assert pdf.startswith(b"%PDF")
    assert b"Date" not in pdf


def test_neither_the_engine_nor_mpi_is_loaded():
    code = (
        "import sys, ocpflow.report.figures.build, ocpflow.report.html.page;"
        "print([name for name in ('ocpflow.engine', 'mpi4py', 'matplotlib.pyplot') if name in sys.modules])"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "[]\n"
