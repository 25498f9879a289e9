"""tables/transport.csv: the best value of each transport coefficient at each state."""

from ocpflow.report.tables.writers import Cell
from ocpflow.results.best import best_rows, states
from ocpflow.results.rows import Results
from ocpflow.transport.result import flag_name
from ocpflow.transport.summary import COEFFICIENTS, coefficient

TRANSPORT_COLUMNS = (
    *("kappa", "gamma"),
    *(name + suffix for name in COEFFICIENTS for suffix in ("", "_error")),
    *(f"{name}_{source}" for source in ("method", "particles") for name in COEFFICIENTS),
    "flags",
)


def transport_records(results: Results) -> list[dict[str, Cell]]:
    """Make one record for each κ and Γ. A state at which every run froze has its flags and no values."""
    records = []
    for (kappa, gamma), rows in states(results).items():
        record: dict[str, Cell] = {"kappa": kappa, "gamma": gamma}
        best = best_rows(results, kappa, gamma)
        flags: list[str] = []
        for name, row in best.items():
            found = coefficient(row.result, name)
            flags += found.flags
            record |= {
                name: found.value,
                f"{name}_error": found.error,
                f"{name}_method": row.result.method,
                f"{name}_particles": row.result.settings.particles,
            }
        flags = flags if best else [flag for row in rows for flag in row.result.flags]
        records.append(record | {"flags": "; ".join({flag_name(flag): flag for flag in flags}.values())})
    return records
