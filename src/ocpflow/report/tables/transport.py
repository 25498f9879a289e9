"""tables/transport.csv: the best value of each transport coefficient at each state."""

from ocpflow.report.tables.writers import Cell
from ocpflow.results.best import best_rows, states
from ocpflow.results.rows import Results, Row
from ocpflow.transport.flag import Flag
from ocpflow.transport.summary import coefficient, labels

TRANSPORT_COLUMNS = (
    *("kappa", "gamma"),
    *(name + suffix for name in labels() for suffix in ("", "_error")),
    *(f"{name}_{source}" for source in ("method", "particles") for name in labels()),
    "flags",
)


def transport_records(results: Results) -> list[dict[str, Cell]]:
    """Make one record for each κ and Γ. A state at which every run froze has its flags and no values."""
    records = []
    for (kappa, gamma), rows in states(results).items():
        record: dict[str, Cell] = {"kappa": kappa, "gamma": gamma}
        best = best_rows(results, kappa, gamma)
        for name, row in best.items():
            found = coefficient(row.result, name)
            record |= {
                name: found.value,
                f"{name}_error": found.error,
                f"{name}_method": row.result.method,
                f"{name}_particles": row.result.settings.particles,
            }
        records.append(record | {"flags": "; ".join(flag for flag, _ in state_flags(best, rows))})
    return records


def state_flags(best: dict[str, Row], rows: list[Row]) -> list[tuple[Flag, Row]]:
    """One flag of each name that bears on a state's best values, with the row that raised it."""
    flags = [(flag, row) for name, row in best.items() for flag in coefficient(row.result, name).flags]
    flags = flags if best else [(flag, row) for row in rows for flag in row.result.flags]
    return list({flag.name: (flag, row) for flag, row in flags}.values())
