"""The exported mixture model, compiled, against `lookup`."""

import os
import shutil
import subprocess

import numpy as np
import pytest

import ocpflow
from ocpflow.cli.main import main

C_MAIN = r"""
#include <stdio.h>
#include "formulas.c"
int main(void) {
    int n;
    double gamma, kappa, in[24], whole[4], diffusion[8], pairs[64], thermal[8];
    while (scanf("%d %lf %lf", &n, &gamma, &kappa) == 3) {
        for (int i = 0; i < 3 * n; i++) if (scanf("%lf", in + i) != 1) return 1;
        if (ocpflow_mixture(gamma, kappa, n, in, in + n, in + 2 * n, whole, whole + 1, whole + 2, whole + 3,
                            diffusion, pairs, thermal)) { puts("refused"); continue; }
        for (int i = 0; i < 4; i++) printf("%.17g ", whole[i]);
        for (int i = 0; i < n; i++) printf("%.17g %.17g ", diffusion[i], thermal[i]);
        for (int i = 0; i < n * n; i++) printf("%.17g ", pairs[i]);
        puts("");
    }
}
"""
FORTRAN_MAIN = """
include 'formulas.f90'
program main
  use ocpflow_transport
  implicit none
  integer :: n, i, status
  double precision :: gamma, kappa, x(8), z(8), m(8), whole(4), diffusion(8), pairs(8, 8), thermal(8)
  do
    read (*, *, iostat=status) n, gamma, kappa, x(:n), z(:n), m(:n)
    if (status /= 0) exit
    call ocpflow_mixture(gamma, kappa, x(:n), z(:n), m(:n), whole(1), whole(2), whole(3), whole(4), &
                         diffusion(:n), pairs(:n, :n), thermal(:n), status)
    if (status /= 0) print '(a)', 'refused'
    if (status == 0) print '(*(es26.17e3))', whole, (diffusion(i), thermal(i), i = 1, n), pairs(:n, :n)
  end do
end program main
"""


def expected(gamma, kappa, *ions):
    species = [dict(zip(("fraction", "charge", "mass"), each, strict=True)) for each in zip(*ions, strict=True)]
    answer, pairs = ocpflow.lookup(gamma, kappa, species=species), np.full((len(species),) * 2, np.nan)
    for pair in answer.interdiffusion_pairs:
        pairs[pair.first, pair.second] = pairs[pair.second, pair.first] = pair.interdiffusion
    whole = [answer.eta, answer.thermal_conductivity, answer.bulk_viscosity, answer.thermodynamic_factor]
    own = [value for each in answer.species for value in (each.diffusion, each.thermal_diffusion_ratio)]
    return np.array([*whole, *own, *pairs.ravel()], float)


@pytest.mark.parametrize(
    ("compiler", "suffix", "standard", "program"),
    [("gcc", "c", "c99", C_MAIN), ("gfortran", "f90", "f2008", FORTRAN_MAIN)],
    ids=["C", "Fortran"],
)
def test_the_compiled_mixture_model_matches_python(compiler, suffix, standard, program, tmp_path, monkeypatch):
    if not shutil.which(compiler):
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"needs {compiler} on PATH")
    monkeypatch.chdir(tmp_path)
    assert main(["tabulate", "-o", f"formulas.{suffix}"]) == 0
    (tmp_path / f"main.{suffix}").write_text(program)
    subprocess.run([compiler, f"-std={standard}", "-Wall", "-Werror", f"main.{suffix}", "-lm"], check=True)
    rng, cases = np.random.default_rng(0), []
    for count in [1, 2, 2, 3, 5] * 6:
        fractions = rng.dirichlet(np.ones(count)) if count < 5 else np.r_[rng.dirichlet(np.ones(3)), 0, 1e-12]
        state = 10 ** rng.uniform(-7 if len(cases) % 2 else 0, 1.8), rng.choice([0, 0.5, 3])
        cases.append((*state, fractions, rng.uniform(1, 20, count), rng.uniform(1, 100, count)))
    typed = "".join(f"{len(case[2])} {' '.join(map(str, np.hstack(case)))}\n" for case in cases) + "1 1 0 1 1 -1\n"
    *printed, refused = subprocess.check_output(["./a.out"], input=typed, text=True).splitlines()
    for case, line in zip(cases, printed, strict=True):
        np.testing.assert_allclose(np.array(line.split(), float), expected(*case), rtol=1e-8, atol=1e-11)
    assert refused == "refused"
