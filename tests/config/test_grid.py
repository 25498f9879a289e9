"""What a grid expands to, and how a bad one is refused."""

import math
from pathlib import Path

import pytest

from ocpflow import data
from ocpflow.config import chosen_settings, settings_for
from ocpflow.config.grid import load_grid
from ocpflow.errors import InputError

CONFIG = Path(__file__).parents[2] / "config"


@pytest.fixture
def grid(tmp_path):
    def load(text, protocols=None, **overrides):
        (tmp_path / "grid.yaml").write_text(text, encoding="utf-8")
        if protocols:
            (tmp_path / "protocols.yaml").write_text(protocols)
        return load_grid([], overrides, tmp_path)

    return load


def names(grid):
    return [point.name for point in grid.points]


@pytest.mark.parametrize(
    ("gamma", "printed"),  # Table I of the paper
    [
        (0.1, dict(particles=50000, dt=0.001, alpha=1.0, mesh=64)),
        (0.5, dict(particles=5000, dt=0.01, alpha=0.64, mesh=54)),
        (200, dict(particles=5000, dt=0.01, alpha=0.64, mesh=54)),
    ],
)
def test_paper_protocol_is_table_one(gamma, printed):
    settings = settings_for("paper", gamma, 0)
    printed |= dict(t_eq=1000, cutoff=5, tolerance=1e-5, sample_steps=1, core_radius=0, mesh_every=1)
    assert {key: getattr(settings, key) for key in printed} == printed
    assert settings.order is None and settings.skin is None


def test_an_override_beats_the_protocol_and_none_does_not():
    assert chosen_settings("demo", 20, particles=64, t_eq=None, dt=None) == {"particles": 64, "t_eq": 500}


def test_default_grid_is_the_papers_tables():
    points = load_grid(config_folder=CONFIG).points
    paper = data.paper_viscosity()
    full = [(p.settings.kappa, p.settings.gamma) for p in points if p.t_run == 83886.08]
    assert sorted(full) == sorted(zip(paper.kappa, paper.gamma, strict=True))
    assert len({point.run for point in points}) == len(full) == 71


@pytest.mark.parametrize("path", sorted(set(CONFIG.glob("*.yaml")) - {CONFIG / "protocols.yaml"}), ids=str)
def test_shipped_grids_are_valid(path):
    assert load_grid([path], config_folder=CONFIG).points


def test_names_never_change(grid):
    """Users' finished runs are found by these names."""
    loaded = grid("""
        protocol: fast
        points:
          - {gamma: 20}
          - {gamma: 0.5, kappa: 2, t_run: 1e6, protocol: paper, seed: 7}
          - {gamma: 20, t_run: 100, target_error: 0.02, max_t_run: 400}
    """)
    assert names(loaded) == [
        "k0_g20_n500_s1_t83886.08",
        "k2_g0.5_n5000_s7_176ac82e_t1000000",
        "k0_g20_n500_s1_t100-400_e0.02",
    ]


def test_one_point_however_its_numbers_are_written(grid):
    loaded = grid("points: [{gamma: [20, 20.0, 2e1, '20', +20.], kappa: [0, 0.0, -0]}, {gamma: 20}]")
    assert len(loaded.points) == 1


def test_a_changed_protocol_is_a_new_run_and_a_renamed_one_is_not(grid):
    def run(protocols, name="mine"):
        return grid("points: {gamma: 20}", protocols, protocol=name).points[0].run

    first = run("mine: {dt: 0.1, t_eq: 50}")
    assert run("other:\n  t_eq: 5e1  # a remark\n  dt: .10", "other") == first
    changed = ["dt: 0.2, t_eq: 50", "dt: 0.1", "dt: 0.1, t_eq: 50, skin: 1", "dt: 0.1, t_eq: 50, seed: 2"]
    assert len({first, *(run(f"mine: {{{body}}}") for body in changed)}) == 5


def test_entry_beats_command_line_beats_file_beats_protocol(grid):
    text = "protocol: paper\ndt: 0.005\nt_eq: 1\npoints: [{gamma: 1}, {gamma: 1, t_eq: 3, mesh: auto}]"
    first, second = (point.settings for point in grid(text, t_eq=2).points)
    assert (first.dt, first.t_eq, first.mesh) == (0.005, 2, 54)
    assert (second.dt, second.t_eq, second.mesh) == (0.005, 3, None)


def test_another_file_inherits_nothing_from_grid_yaml(tmp_path):
    (tmp_path / "grid.yaml").write_text("name: mine\nseed: 9\nreplicas: 3\nt_run: 5\npoints: {gamma: 1}")
    (tmp_path / "other.yaml").write_text("points: {gamma: 2}")
    other = load_grid([tmp_path / "other.yaml"], {}, tmp_path)
    (point,) = other.points
    assert (other.name, point.settings.gamma, point.settings.seed, point.t_run) == ("paper", 2, 1, 83886.08)
    assert load_grid([], {"grid": str(tmp_path / "other.yaml")}, tmp_path) == other


def test_lists_multiply(grid):
    loaded = grid("protocol: fast\nt_run: [10, 20]\npoints: {gamma: [1, 2, 3], particles: [100, 200]}")
    assert len(loaded.points) == 12
    assert len({point.run for point in loaded.points}) == 6


def test_replicas_have_their_own_seeds_and_pool_to_the_target(grid):
    points = grid("protocol: fast\nseed: 5\nreplicas: 4\ntarget_error: 0.01\npoints: {gamma: 1}").points
    assert [point.settings.seed for point in points] == [5, 6, 7, 8]
    assert math.hypot(*(point.target_error for point in points)) / 4 == pytest.approx(0.01)


def test_an_entry_can_switch_the_target_off(grid):
    text = "target_error: 0.01\nmax_t_run: 1e6\npoints: {gamma: 1, t_run: 50, target_error: none}"
    (point,) = grid(text).points
    assert (point.target_error, point.longest) == (None, 50)


def test_a_point_in_physical_units(grid):
    (point,) = grid("""
        protocol: fast
        points: {charge: 6, mass: 12 u, density: 1e6 g/cm³, temperature: 1e7 K, kappa: 0.5, label: no}
    """).points
    # By hand in Gaussian units: n = 5.0185e28/cm³, a = 1.6818e-10 cm, Γ = 36 e²/(a kT),
    # ω_p = 5.1272e17/s, and m n a² ω_p = 14502 poise.
    assert point.settings.gamma == pytest.approx(35.77, rel=1e-3)
    assert point.physical["viscosity_unit"] == pytest.approx(1450.2, rel=1e-3)
    assert (point.settings.kappa, point.label) == (0.5, "no")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("points: [{gamma: 1}, {gamma: [2, -3]}]", "entry 2: gamma must be positive, not -3"),
        ("points: {gamma: 0}", "gamma must be positive"),
        ("points: {kappa: 2}", "gamma is missing"),
        ("points: {gamma: }", "gamma must be a number, not nothing"),
        ("points: {gamma: []}", "gamma is an empty list"),
        ("points: {gamma: ten}", "gamma must be a number, not 'ten'"),
        ("points: {gamma: true}", "gamma must be a number"),
        ("points: {gamma: .nan}", "gamma must be a number"),
        ("points: {gamma: 1e999}", "gamma must lie between"),
        ("points: {gamma: [[1]]}", "gamma must be a number, not a list"),
        ("points: {gamma: 1, kappa: -1}", "kappa must be zero or positive"),
        ("points: {gama: 1}", "unknown key 'gama'; did you mean gamma?"),
        ("points: {gamma: 1, N: 100}", "did you mean particles?"),
        ("points: {gamma: 1, Γ: 2}", "gamma is given twice"),
        ("points: {gamma:1}", "put a space after the colon"),
        ("points: [1, 2]", "entry 1: expected `key: value` pairs"),
        ("trun: 5\npoints: {gamma: 1}", "did you mean t_run?"),
        ("gamma: 5", "gamma belongs in an entry of points"),
        ("protocol: fast", "points is missing"),
        ("protocol: fsat\npoints: {gamma: 1}", "unknown protocol 'fsat'; did you mean fast?"),
        ("t_run: -5\npoints: {gamma: 1}", "t_run must be positive"),
        ("replicas: 2.5\npoints: {gamma: 1}", "replicas must be a whole number"),
        ("ranks: 0\npoints: {gamma: 1}", "ranks must be positive"),
        ("target_error: 2\npoints: {gamma: 1}", "2% is written 0.02"),
        ("max_t_run: 9\npoints: {gamma: 1}", "max_t_run needs a target_error"),
        (
            "max_t_run: 9\nt_run: 10\ntarget_error: 0.1\npoints: {gamma: 1}",
            "max_t_run (9) is less than t_run",
        ),
        ("name: ../outside\npoints: {gamma: 1}", "name must be a folder under results/"),
        ("name: a;b\npoints: {gamma: 1}", "name must be a folder under results/"),
        ("points: {gamma: 1, charge: 6}", "gamma and charge cannot both be given"),
        ("points: {charge: 6, mass: 12 u}", "also needs density and temperature"),
        ("points: {charge: 6, mass: 12 u, density: 5, temperature: 1 eV}", "density"),
        ("replicas: 1e9\npoints: {gamma: 1}", "limit of 10000 points"),
        ("points: {gamma: 1, particles: 1}", "particles"),
    ],
)
def test_a_bad_grid_gets_one_line_that_names_the_cause(grid, text, message):
    with pytest.raises(InputError) as error:
        grid(text)
    assert message in str(error.value)
    assert "grid.yaml" in str(error.value) and "\n" not in str(error.value)


def test_a_bad_protocol_names_its_file_and_key(grid):
    with pytest.raises(InputError, match=r"protocols.yaml: protocol mine: .* did you mean particles\?"):
        grid("points: {gamma: 1}", "mine: {particels: 5}")
