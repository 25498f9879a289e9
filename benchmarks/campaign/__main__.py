"""Print the tables of docs/results.md and of its validation pages: `python -m benchmarks.campaign`."""

from benchmarks.campaign import error_bars, findings, same_physics
from calibration import shipped

campaign, checks = shipped.results(), shipped.results(shipped.CHECKS)
rows = [row for row in campaign.rows + checks.rows if row.longest]
for name, results in (("campaign", campaign), ("checks", checks)):
    seconds = sum(row.result.core_seconds for row in results.rows if row.longest)
    print(f"The {name}: {seconds / 3600:.2f} core-hours. {results.notice}")
for part in (
    findings.precision,
    findings.heat_runs,
    findings.agreement,
    findings.near_melting,
    findings.minima,
    findings.stokes_einstein,
    error_bars.diffusion,
    error_bars.sum_rules,
):
    print(f"\n## {part.__name__}\n")
    part(campaign)
for part in (
    same_physics.sizes,
    same_physics.steps_and_tolerances,
    same_physics.plain_steps,
    same_physics.sum_rule_against_step,
    same_physics.shear_flow,
):
    print(f"\n## {part.__name__}\n")
    part(rows)
print("\n## paper_protocol\n")
same_physics.paper_protocol(rows, *shipped.results(shipped.REFERENCE / "paper").rows)
