# Tables, figures and the report. They read points.json, which is written as the workflow starts;
# the `points` parameter reruns them when a point leaves the grid or changes its label.

from ocpflow.report.files import figures_of, tables_of

LITERATURE = sorted(CONFIG.glob("literature/*.[cC][sS][vV]"))
KINDS = campaign.kinds_of_point()


localrules:
    tables,
    figures,
    report,


rule tables:
    input:
        point_files,
    output:
        [f"{RESULTS}/{file}" for file in tables_of(**KINDS)],
    log:
        RESULTS + "/logs/tables.log",
    params:
        points=campaign.fingerprint(),
    shell:
        "ocpflow tables {RESULTS:q} > {log:q} 2>&1"


rule figures:
    input:
        point_files,
        LITERATURE,
    output:
        [f"{RESULTS}/{file}" for file in figures_of(**KINDS)],
    log:
        RESULTS + "/logs/figures.log",
    params:
        points=campaign.fingerprint(),
        literature=str(CONFIG / "literature"),
        literature_files=[path.name for path in LITERATURE],
    shell:
        "ocpflow figures {RESULTS:q} --literature {params.literature:q} > {log:q} 2>&1"


rule report:
    input:
        rules.tables.output,
        rules.figures.output,
    output:
        RESULTS + "/report.html",
    log:
        RESULTS + "/logs/report.log",
    shell:
        "ocpflow report {RESULTS:q} > {log:q} 2>&1"
