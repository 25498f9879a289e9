"""The tables that lead to the runs: all results, the flagged ones, and those that miss a sum rule."""

from ocpflow.report.html.diagnostics import SIGMAS, method_name, sum_rule_misses
from ocpflow.report.html.sheet import Links, Sheet, state_cells, table_of
from ocpflow.report.tables import measured
from ocpflow.report.tables.writers import ETA_UNIT, TIME_UNIT, Cell, with_error
from ocpflow.results.rows import Results, Row
from ocpflow.transport.flag import Flag
from ocpflow.transport.summary import Transport


def flags_of(row: Row) -> tuple[Flag, ...]:
    """The flags on any of a row's coefficients."""
    return Transport.of_result(row.result).flags


def every_result(results: Results, links: Links) -> Sheet:
    """viscosity.csv."""
    lines = []
    for row in results.rows:
        result = row.result
        worst = max((miss.sigmas for run in row.runs for miss in sum_rule_misses(run)), key=abs, default=None)
        notes = [row.label, "" if row.longest else "first part of a longer run"]
        notes += [f"sum rule {measured.signed(worst)} σ"] if worst else []
        lines.append(
            {
                **state_cells(row),
                "Method": links.to(row, method_name(result)),
                f"Box η*|{ETA_UNIT}": with_error(result.eta, result.eta_error),
                f"Infinite η*|{ETA_UNIT}": with_error(result.eta_infinite, result.eta_infinite_error),
                "N": str(result.settings.particles),
                f"Run length|{TIME_UNIT}": f"{result.t_run:.0f}",
                "Runs": str(len(row.runs)),
                "Flags": links.flags([(flag, row) for flag in flags_of(row)]),
                "Notes": ", ".join(filter(None, notes)),
            }
        )
    caption = (
        "A line for each method and set of settings, with its replicas pooled. Each method links to its runs. "
        "A box sheared at one rate gives η* at that rate; one sheared at several gives the limit of zero rate."
    )
    csv = measured.VISCOSITY_COLUMNS, measured.viscosity_records(results)
    table = table_of("All results", caption, lines, *csv, ["Method", "Flags", "Notes"])
    return Sheet("results", "viscosity.csv", table, keys=2)


def flagged(results: Results, links: Links) -> Sheet:
    """A line for each flag of each result."""
    columns = ("kappa", "gamma", "label", "method", "particles", "flag", "advice")
    lines = []
    records: list[dict[str, Cell]] = []
    for row in results.every_row:
        particles = row.result.settings.particles
        for flag in flags_of(row):
            advice = flag.partition(":")[2].strip()
            cells = {"N": str(particles), "Flag": links.flags([(flag, row)]), "What is wrong, and what to do": advice}
            lines.append(state_cells(row) | cells)
            values = (row.kappa, row.gamma, row.label, row.result.method, particles, flag.name, advice)
            records.append(dict(zip(columns, values, strict=True)))
    caption = "A flag is a reason to doubt a value beyond its error. One that names λ* or ζ* bears on that alone."
    table = table_of("Flags", caption, lines, columns, records, ["Flag", "What is wrong, and what to do"])
    return Sheet("flags", "flags.csv", table, keys=2)


def missed_sum_rules(results: Results, links: Links) -> Sheet:
    """The far misses in sum_rules.csv, which is the download."""
    lines = [
        {
            **state_cells(row),
            "N": str(row.result.settings.particles),
            "Seed": str(run.result.settings.seed),
            "Rule": links.to(row, miss.rule),
            "Miss|σ": measured.signed(miss.sigmas),
            "Share|% of J(0)": f"{100 * miss.share:+z.2f}".replace("-", "−"),
            "Flags": links.flags([(flag, row) for flag in run.result.flags]),
        }
        for row in results.rows
        if row.longest
        for run in row.runs
        for miss in sum_rule_misses(run)
    ]
    records = measured.sum_rule_records(results)
    caption = (
        "A run's temperature and structure fix the stress autocorrelation's initial value J(0) (total), and its "
        "kinetic (kin-kin), cross (kin-pot) and short-range potential (sr-pot) parts. "
        f"Of the {len(records)} comparisons in the file, {len(lines) or 'none'} "
        f"{'misses' if len(lines) < 2 else 'miss'} by more than {SIGMAS:g} σ."
    )
    if lines:
        caption += (
            " A long run can resolve the terms of order 1/N and dt² that the rules leave out, so a miss is flagged "
            "only if it is also a large share of J(0)."
        )
    table = table_of("Sum rules", caption, lines, measured.SUM_RULE_COLUMNS, records, ["Rule", "Flags"])
    return Sheet("sum-rules", "sum_rules.csv", table, keys=2)
