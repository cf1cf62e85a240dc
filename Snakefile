"""The job graph. Run it with `jetproof run STUDY`, or `snakemake -c2 --config study=STUDY`."""

from jetproof.rules import STEP, open_folder

folder = open_folder(config, main_process=workflow.is_main_process)


workdir: folder.root


onstart:
    folder.withdraw()


rule all:
    input:
        "report.html",


rule solve1d:
    input:
        "inputs/plan.json",
    output:
        "inputs/solution.json",
    log:
        "logs/solve1d.log",
    shell:
        "{STEP} solve1d 2> {log}"


rule report:
    input:
        "inputs/solution.json",
    output:
        "report.html",
        "summary.json",
        "summary.csv",
    log:
        "logs/report.log",
    shell:
        "{STEP} report 2> {log}"
