from dataclasses import dataclass, replace

import pytest

from ocpflow.errors import InputError
from ocpflow.model.potential_text import parse_potential, potential_text
from ocpflow.model.species import Species
from ocpflow.model.state import State
from ocpflow.planning.defaults import make_settings
from ocpflow.potentials.yukawa import Yukawa

BINARY = (Species(1, 1, 0.5), Species(2, 4, 0.5))


@dataclass(frozen=True)
class Softened(Yukawa):
    name = "softened"


def test_only_gamma_and_kappa_make_a_yukawa_state():
    plain = State.yukawa(20, 2)
    states = plain, replace(plain, species=BINARY), replace(plain, potential=Softened(2))
    assert [(each.is_yukawa, each.is_yukawa_or_mixture) for each in states] == [
        (True, True),
        (False, True),
        (False, False),
    ]
    assert len({*states, State.yukawa(20.0, 2.0)}) == 3


def test_how_a_plasma_is_simulated_is_no_part_of_its_state():
    assert make_settings(20, 2, method="shear", seed=3, dt=0.1).state == State.yukawa(20, 2)


def test_an_unknown_method_is_an_error_however_the_settings_are_made():
    with pytest.raises(InputError, match="unknown method 'sheer'; did you mean shear"):
        make_settings(20, method="sheer")
    with pytest.raises(InputError, match="unknown method 'langevin'"):
        replace(make_settings(20), method="langevin")


def test_the_yukawa_potential_by_name_is_the_one_by_kappa():
    assert parse_potential(" Yukawa: kappa = 2") == parse_potential(potential_text(Yukawa(2.0))) == Yukawa(2.0)
    assert make_settings(20, potential="yukawa:kappa=2").as_stored() == make_settings(20, 2).as_stored()
