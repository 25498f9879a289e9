"""`ocpflow.Run` and `ocpflow.open_run`: everything that can be learnt from one store."""

import os
import shutil
from numbers import Real
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from ocpflow.errors import InputError
from ocpflow.model.settings import GREEN_KUBO, SHEAR, Settings
from ocpflow.store import reader
from ocpflow.store.status import progress
from ocpflow.transport import conditions
from ocpflow.transport.correlation import correlation_rows
from ocpflow.transport.curves import CORRELATION_COLUMNS, SUM_RULE_COLUMNS
from ocpflow.transport.result import Result
from ocpflow.transport.sum_rules import sum_rule_rows
from ocpflow.transport.viscosity import analyse_run

if TYPE_CHECKING:  # pandas and matplotlib are slow to load, so the methods that need them import them
    import pandas as pd
    from matplotlib.axes import Axes

PAIR_DISTRIBUTION_BINS = 100


class Run:
    """One simulation, as its store stood when it was opened. Get one from `simulate` or `open_run`.

    Lengths are in Wigner-Seitz radii a, times in 1/ω_p, and errors are one standard deviation. No method changes the
    store.
    """

    def __init__(self, stored: reader.StoredRun) -> None:
        self._stored = stored

    def __repr__(self) -> str:
        settings = self.settings
        return (
            f"<Run: Γ = {settings.gamma:g}, κ = {settings.kappa:g}, N = {settings.particles}, "
            f"t_run = {self.t_run:.8g}/ω_p, {settings.method}, seed {settings.seed}, in {self.path}>"
        )

    @property
    def path(self) -> Path:
        """The folder of the store."""
        return self._stored.path

    @property
    def settings(self) -> Settings:
        """What was simulated: `gamma`, `kappa`, `particles`, `dt`, `seed`, `method` and the rest."""
        return self._stored.settings

    @property
    def t_run(self) -> float:
        """The production time that is analysed, in 1/ω_p."""
        return self._stored.t_run

    def viscosity(self) -> Result:
        """Estimate the shear viscosity η* = η/(m n a² ω_p) of the simulated box.

        Returns:
            A result whose fields are the keys of `ocpflow viscosity STORE --json`, such as `eta`, `eta_error` and
                `flags`.
        """
        return analyse_run(self._stored)

    def correlation(self) -> "pd.DataFrame":
        """Tabulate the stress autocorrelation J(t) = ⟨σ_xy(t) σ_xy(0)⟩/N and its running integral ∫₀ᵗ J dt′/kT.

        Returns:
            The columns of `ocpflow correlate`, for the whole run: `t`, `j`, `eta`, the errors of those two, and their
                kinetic, potential and cross parts. J is in (m a² ω_p²)², and `eta` tends to η*.
        """
        import pandas as pd

        self._require_equilibrium("stress autocorrelation")
        table = pd.DataFrame(correlation_rows(self._stored), columns=CORRELATION_COLUMNS)
        return table[table["t_run"] == table["t_run"].max()].drop(columns="t_run").reset_index(drop=True)

    def sum_rules(self) -> "pd.DataFrame":
        """Compare J(0) and its parts with their exact values, as `ocpflow sum-rules` does.

        Returns:
            A row for each `rule` and length `t_run`, with `measured`, `expected` and the `error` of their difference.
        """
        import pandas as pd

        self._require_equilibrium("sum rules")
        return pd.DataFrame(sum_rule_rows(self._stored), columns=SUM_RULE_COLUMNS)

    def pair_distribution(self) -> tuple[np.ndarray, np.ndarray]:
        """Return r, in a, and g(r), averaged over the run. They reach to the cut-off of the pair force."""
        return conditions.pair_distribution(self._stored, PAIR_DISTRIBUTION_BINS)

    def plot_correlation(self, ax: "Axes | None" = None, **style: Any) -> "Axes":
        """Draw J(t) with its error band, on `ax` or in a new figure. Other keywords go to matplotlib's `plot`."""
        from ocpflow.report import run_plots

        return run_plots.correlation(self.correlation(), ax, style)

    def plot_running_integral(self, ax: "Axes | None" = None, **style: Any) -> "Axes":
        """Draw the running integral of J(t) and the estimate of η*. The arguments are those of `plot_correlation`."""
        from ocpflow.report import run_plots

        return run_plots.running_integral(self.correlation(), self.viscosity(), ax, style)

    def plot_pair_distribution(self, ax: "Axes | None" = None, **style: Any) -> "Axes":
        """Draw g(r). The arguments are those of `plot_correlation`."""
        from ocpflow.report import run_plots

        return run_plots.pair_distribution(*self.pair_distribution(), ax, style)

    def plot_shear_thinning(self, ax: "Axes | None" = None) -> "Axes":
        """Draw a shear run's η* against the shear rate, with the fit and its limit, on `ax` or on new axes."""
        from ocpflow.report import run_plots
        from ocpflow.report.figures.shear import draw_thinning

        if self.settings.method != SHEAR:
            raise InputError(f"{self.path} is a {self.settings.method} run, which has no shear rates to draw")
        ax = ax or run_plots.new_axes()
        draw_thinning(ax, [self.viscosity()])
        return ax

    def save(self, path: str | os.PathLike[str]) -> "Run":
        """Copy the whole store to a new folder, and return the copy. This is how to keep a temporary run."""
        target = path_from("path", path)
        if os.path.lexists(target) or target.resolve().is_relative_to(self.path.resolve()):
            raise InputError(f"{target} exists already, or is inside the store: name a new folder")
        if (state := progress(self.path)) and state.running:
            raise InputError(f"the store {self.path} is being written: copy it when its run has stopped")
        try:
            shutil.copytree(self.path, target)
        except OSError as error:
            shutil.rmtree(target, ignore_errors=True)
            raise InputError(f"cannot copy the store to {target}: {error.strerror or error}") from None
        return open_run(target)

    def _require_equilibrium(self, what: str) -> None:
        if self.settings.method != GREEN_KUBO:
            raise InputError(f"{self.path} is a {self.settings.method} run, and only a green-kubo run gives the {what}")


def open_run(path: str | os.PathLike[str], t_run: float | None = None) -> Run:
    """Open a store as of its last checkpoint. It may be read-only, or still running.

    Args:
        path: A folder that `simulate`, `ocpflow simulate` or the workflow wrote.
        t_run: Use only this much of the run, from its start, in 1/ω_p.

    Raises:
        InputError: If the folder is no store, is damaged, or holds less than `t_run`.
    """
    if isinstance(t_run, bool) or not isinstance(t_run, Real | None):
        raise InputError(f"t_run must be a positive number, not {t_run!r}")
    return Run(reader.open_run(path_from("path", path), None if t_run is None else float(t_run)))


def path_from(name: str, value: object) -> Path:
    """An absolute path, which survives a change of folder. No shell has expanded its ~, so that is done here."""
    if not isinstance(value, str | os.PathLike) or not os.fspath(value):
        raise InputError(f"{name} must be a path, not {value!r}")
    return Path(os.path.expanduser(value)).absolute()
