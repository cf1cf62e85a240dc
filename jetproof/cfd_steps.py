"""The steps that make one mesh, one run and one run's result.

Each holds its folder's lock, and does nothing if its record is there: a job that outlived a killed
workflow on a cluster cannot collide with the one that replaces it.
"""

import re

from jetproof.cases.openfoam import find_openfoam
from jetproof.cases.storage import digest, locked, read_json, write_json
from jetproof.folder import ResultFolder
from jetproof.provenance import versions


def mesh(folder: ResultFolder, name: str) -> None:
    from jetproof.cases.meshing import make_mesh
    from jetproof.cases.spec import read_mesh_spec

    place = folder.mesh(name)
    with locked(place):
        if not (place / "mesh.json").exists():
            write_json(place / "mesh.json", make_mesh(read_mesh_spec(place), place, find_openfoam()))


def simulate(folder: ResultFolder, name: str, ranks: str = "1") -> None:
    from jetproof.cases.runner import Runner
    from jetproof.cases.spec import read_case_spec

    case, run = folder.case(name), folder.plan.runs[name]
    label = re.sub(r"[^\w ,.+-]", "?", run.label)

    def tell(message: str) -> None:
        print(f"  {label}: {message}", flush=True)

    with locked(case):
        if (case / "run.json").exists():
            return
        (case / "result.json").unlink(missing_ok=True)
        quality = read_json(folder.mesh(run.mesh) / "mesh.json")
        if quality["problem"]:
            record = {
                "status": "failed",
                "reason": f"its mesh failed checkMesh ({quality['problem']})",
                "iterations": 0,
            }
        else:
            starts = [folder.case(start) for start in run.starts]
            runner = Runner(
                read_case_spec(case), case, folder.mesh(run.mesh), find_openfoam(), starts, int(ranks), tell
            )
            record = runner.run()
        write_json(case / "run.json", record | {"mesh": quality, "versions": versions()})
        tell(f"{str(record['status']).replace('_', ' ')} after {record['iterations']:,} iterations")


def postprocess(folder: ResultFolder, name: str) -> None:
    from jetproof.cases.spec import read_case_spec
    from jetproof.postprocess.pump.reading import evaluate

    case = folder.case(name)
    with locked(case):
        run, spec = read_json(case / "run.json"), read_case_spec(case)
        result = {
            key: run.get(key)
            for key in ("status", "reason", "iterations", "solver_seconds", "openfoam", "mesh")
        }
        result |= {
            "cells": run["mesh"]["cells"],
            "turbulence": spec.turbulence,
            "inputs_hash": digest(read_json(case / "inputs.json")),
        }
        if run.get("flows"):
            result |= evaluate(case, spec, run)
        if result["status"] != "converged" and "solver" in run:
            result["log"] = f"cases/{name}/log.{run['solver']}"
        write_json(case / "result.json", result)
