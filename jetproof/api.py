"""The public functions. The command line is a thin layer over them."""

import json
import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from jetproof import launch, steps
from jetproof.kinds import load

StrPath = str | os.PathLike[str]


def solve(study: StrPath, *, max_cases: int | None = None) -> dict[str, Any]:
    """The summary of a study file from the 1-D models alone. Raises StudyError for input that is refused."""
    return steps.solution(load(Path(study), max_cases))


def run(
    study: StrPath,
    output: StrPath | None = None,
    *,
    jobs: int | None = None,
    profile: str | None = None,
    max_cases: int | None = None,
    max_cells: int | None = None,
    snakemake_arguments: Sequence[str] = (),
) -> dict[str, Any] | None:
    """Runs the whole workflow and returns the summary, or None if the arguments made it a dry or partial run.

    Raises StudyError for input that is refused, and ToolError when a step fails.
    """
    with launch.prepared(
        Path(study), output, max_cases=max_cases, max_cells=max_cells, local=not profile
    ) as folder:
        launch.snakemake(folder, jobs, profile, snakemake_arguments)
        return (
            json.loads((folder.root / "summary.json").read_bytes()) if folder.has_current_report() else None
        )
