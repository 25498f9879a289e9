"""One atom and its pair potential, against the Thomas-Fermi model's laws and against another solver."""

import math

import numpy as np
import periodictable
import pytest
from scipy import constants

from calibration.average_atom.errors import other_potential, state_of
from calibration.average_atom.runs import read
from ocpflow.errors import RunError
from ocpflow.matter.average_atom.electron_gas import degeneracy_at, gas
from ocpflow.matter.average_atom.ion_potential import atom_potential, ion_potential, yukawa_potential
from ocpflow.matter.average_atom.limits import PointIons
from ocpflow.matter.average_atom.matching_yukawa import matching_yukawa
from ocpflow.matter.average_atom.pseudo_atom import shared_radii, solve_atom
from ocpflow.matter.materials import read_material, thomas_fermi_charge
from ocpflow.matter.thomas_fermi import KELVIN_PER_EV

BOHR, HARTREE_EV = constants.value("Bohr radius"), constants.value("Hartree energy in eV")


def ions_of(name, g_cc, ev):
    material = read_material(name)
    return PointIons.of(material, 1e3 * g_cc / material.mass, ev * KELVIN_PER_EV)


def test_the_gas_is_classical_when_thin_and_fermis_when_dense():
    thin, dense = (gas(np.array(each), 2.0, exchange=False) for each in (-25.0, 1e4))
    assert thin.density == pytest.approx(2 * (2.0 / (2 * math.pi)) ** 1.5 * math.exp(-25), rel=1e-8)
    assert thin.compressibility == pytest.approx(thin.density / 2.0, rel=1e-6)
    assert dense.density == pytest.approx((2 * 2.0 * 1e4) ** 1.5 / (3 * math.pi**2), rel=1e-7)
    # At μ = 0 the Fermi integral is Γ(3/2) (1 − 2^−½) ζ(3/2).
    assert gas(np.array(0.0), 1.0, False).density == pytest.approx(2**0.5 / math.pi**2 * 0.678093895, rel=1e-7)
    assert degeneracy_at(float(dense.density), 2.0) == pytest.approx(1e4)


def test_without_exchange_all_elements_scale_to_one():
    """Lengths go as Z^(−1/3), energies as Z^(4/3) and charges as Z."""
    hydrogen, iron = (solve_atom(z, 5 / z ** (1 / 3), 0.02 * z ** (4 / 3), exchange=False) for z in (1, 26))
    assert iron.charge / 26 == pytest.approx(hydrogen.charge, rel=1e-3)


@pytest.mark.parametrize(("z", "radius", "ev"), [(13, 3, 0.1), (13, 3, 30), (1, 6, 5), (74, 2.3, 100), (26, 25, 300)])
def test_the_density_at_the_surface_is_that_of_mores_fit(z, radius, ev):
    volume = 4 * math.pi / 3 * radius**3
    atom = solve_atom(z, radius, ev / HARTREE_EV, exchange=False)
    fitted = thomas_fermi_charge(z, 1 / (volume * BOHR**3), ev * KELVIN_PER_EV)
    assert atom.edge_density * volume == pytest.approx(fitted, rel=0.04)  # the fit's own accuracy


def test_a_hot_thin_atom_has_debyes_potential():
    ions = ions_of("He", 0.01, 1000)
    potential = atom_potential(ions)
    a = (3 / (4 * math.pi * ions.number_density)) ** (1 / 3)
    coulomb = constants.e / (4 * math.pi * constants.epsilon_0 * a * 1000)
    gamma, kappa = 4 * coulomb, math.sqrt(3 * 2 * coulomb)
    near = potential.r < 2 / kappa
    assert potential.energy[near] == pytest.approx((gamma * np.exp(-kappa * potential.r) / potential.r)[near], rel=5e-3)


@pytest.mark.parametrize(
    "row", [row for row in read("other_atoms.csv") if row["electrons"] == "tf"], ids=lambda row: row["material"]
)
def test_otter_hed_finds_the_same_atom(row):
    """Its electrons respond by Lindhard's function with a local field, which moves the tail by a few percent."""
    ours, theirs = atom_potential(state_of(row).point_ions), other_potential(row)
    assert ours.charges == pytest.approx(theirs.charges, rel=1e-3)
    r = [0.3, 1, 1.5]
    assert np.interp(r, ours.r, ours.energy) == pytest.approx(np.interp(r, theirs.r, theirs.energy), rel=0.04)


def test_cold_expanded_matter_has_no_atom_with_exchange():
    with pytest.raises(RunError, match="no stable solution"):
        solve_atom(13, 12, 0.1 / HARTREE_EV)


def test_a_compounds_atoms_share_the_volume_at_one_chemical_potential():
    fractions, kT = np.array([0.25, 0.75]), 2 / HARTREE_EV
    radii = shared_radii([92, 1], fractions, np.full(2, 2.5), kT)
    uranium, hydrogen = (solve_atom(z, radius, kT) for z, radius in zip((92, 1), radii, strict=True))
    assert fractions @ radii**3 == pytest.approx(2.5**3) and radii[0] > radii[1]
    assert uranium.edge_density == pytest.approx(hydrogen.edge_density, rel=1e-3)


def test_a_compounds_potential_is_the_mean_of_its_pairs_and_isotopes_share_one():
    ions = ions_of("CH2", 1, 10)
    pairs = {pair: ion_potential(ions, pair) for pair in np.ndindex(2, 2)}
    shares, within = ions.material.fractions, pairs[0, 1].r < 3
    mean = sum(shares[i] * shares[j] * each.energy for (i, j), each in pairs.items())
    assert ion_potential(ions).energy[within] == pytest.approx(mean[within], rel=1e-9)
    assert pairs[0, 1].energy[within] == pytest.approx(pairs[1, 0].energy[within], rel=3e-3)
    mixed, pure = (ion_potential(PointIons.of(read_material(name), 1e29, 1e5)) for name in ("DT", "H"))
    assert mixed.energy == pytest.approx(pure.energy, rel=1e-6)


@pytest.mark.parametrize(("gamma", "kappa"), [(0.05, 0.3), (3, 1.5), (900, 3.5)])
def test_a_yukawa_potential_is_its_own_match(gamma, kappa):
    assert matching_yukawa(yukawa_potential(gamma, kappa)) == pytest.approx((gamma, kappa), rel=1e-3)


def test_every_element_has_a_repulsive_potential_at_random_states():
    rng = np.random.default_rng(28)
    for z in range(1, 101):
        material = read_material(periodictable.elements[z].symbol)
        ions = PointIons.of(material, 10 ** rng.uniform(25, 31), 10 ** rng.uniform(3, 8))
        potential = atom_potential(ions)
        assert 0 < potential.charges[0] < z * (1 + 1e-3) and np.all(potential.force > 0), (z, ions)
