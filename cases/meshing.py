"""A mesh folder: gmsh's wedge converted for OpenFOAM, and checked."""

import re
import shutil
from pathlib import Path
from typing import Any

from foamlib import FoamFile

from jetproof.cases.dictionaries import write_control, write_dictionary, write_schemes
from jetproof.cases.openfoam import OpenFoam, ToolError
from jetproof.geometry.mesh import build_grid, write_wedge
from jetproof.geometry.spacing import MeshSpec, Spacing

PATCH_TYPES = {"wall": "wall", "nozzle": "wall", "front": "wedge", "back": "wedge"}


def make_mesh(spec: MeshSpec, folder: Path, foam: OpenFoam) -> dict[str, Any]:
    """Returns the mesh's record, whose `problem` is None if it passed checkMesh."""
    shutil.rmtree(folder / "constant", ignore_errors=True)
    for log in folder.glob("log.*"):
        log.unlink()
    write_control(folder, "checkMesh", end=1)
    write_schemes(folder, {})
    write_dictionary(folder / "system" / "fvSolution", {})
    try:
        grid = build_grid(Spacing(spec))
    except (ImportError, OSError) as error:
        raise ToolError(f"gmsh does not load ({error}); `jetproof doctor` names the mend") from None
    grid.save(folder / "grid.npz")
    write_wedge(grid, folder / "wedge.msh", annular=spec.geometry.nozzle == "annular")
    foam.require(folder, "gmshToFoam", "wedge.msh")
    (folder / "wedge.msh").unlink()
    boundary = FoamFile(folder / "constant" / "polyMesh" / "boundary")
    patches: Any = boundary[None]
    boundary[None] = [
        (
            name,
            {
                "type": PATCH_TYPES.get(name, "patch"),
                "nFaces": patch["nFaces"],
                "startFace": patch["startFace"],
            },
        )
        for name, patch in patches
    ]
    foam.require(folder, "checkMesh")
    return {
        "cells": int(grid.fluid.sum()),
        **read_check((folder / "log.checkMesh").read_text(errors="replace")),
    }


def read_check(log: str) -> dict[str, Any]:
    """checkMesh exits with 0 whatever it finds, so its verdict is read from its log."""

    def figure(pattern: str) -> float | None:
        found = re.search(pattern + r"\s*(\d+(?:\.\d+)?(?:e[+-]?\d+)?)", log)
        return float(found[1]) if found else None

    failures = [line.strip(" *") for line in log.splitlines() if line.lstrip().startswith("***")]
    # Long thin cells along a wall are meant; checkMesh counts them as a failure.
    problems = [failure for failure in failures if "aspect ratio" not in failure]
    if not failures and "Mesh OK" not in log:
        problems = ["checkMesh gave no verdict"]
    return {
        "non_orthogonality": figure("non-orthogonality Max:"),
        "skewness": figure("Max skewness ="),
        "aspect_ratio": figure("Max aspect ratio[ =:]+"),
        "problem": "; ".join(problems) or None,
    }
