"""`ocpflow transport`: every transport coefficient of a store."""

import argparse
from typing import TYPE_CHECKING

from ocpflow.cli.printing import table, with_error

if TYPE_CHECKING:
    from ocpflow.transport.summary import Transport

EXAMPLE = """ocpflow simulate run.zarr --gamma 20 --t-run 80000 --heat-current
  ocpflow transport run.zarr"""


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("store", metavar="STORE", help="a run of `ocpflow simulate`")
    parser.add_argument("--t-run", type=float, metavar="T", help="use only the first T/ω_p")
    parser.add_argument("--json", action="store_true", help="print one JSON object")


def run(args: argparse.Namespace) -> None:
    from ocpflow.store import open_run
    from ocpflow.transport.summary import Transport
    from ocpflow.transport.viscosity import analyse_run

    found = Transport.of_result(analyse_run(open_run(args.store, args.t_run)))
    print(found.to_json() if args.json else _summary(found))


def _summary(found: "Transport") -> str:
    from ocpflow.transport.summary import labels

    title = (
        f"Γ = {found.gamma:g}, κ = {found.kappa:g}, N = {found.particles}, t_run = {found.t_run:.8g}/ω_p, "
        f"{found.method}"
    )
    if found.shear_rate:
        title += f", shear rate {found.shear_rate:.4g}"
    rows = {}
    for name, label in labels(bool(found.species)).items():
        each = found[name]
        rows[label] = f"not measured: {each.note}" if each.value is None else with_error(each.value, each.error)
    return table(title, rows | _species_rows(found), found.flags)


def _species_rows(found: "Transport") -> dict[str, str]:
    rows = {}
    for place, each in enumerate(found.species, start=1):
        diffusion = "" if each.diffusion is None else f", D* = {with_error(each.diffusion, each.diffusion_error)}"
        rows[f"species {place}"] = f"{each.count} of charge {each.charge:g} and mass {each.mass:g}{diffusion}"
    for pair in found.interdiffusion_pairs if len(found.species) > 2 else ():
        value, error = pair.interdiffusion, pair.interdiffusion_error
        text = "lost in noise, so extend the run" if value is None else with_error(value, error)
        rows[f"Đ* of {pair.first + 1} and {pair.second + 1}"] = text
    return rows
