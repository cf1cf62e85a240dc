"""What the Snakefile needs to know, so that it can hold the job graph and nothing else."""

import atexit
import shlex
import sys
from collections.abc import Mapping
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from jetproof import launch
from jetproof.cases.openfoam import ToolError
from jetproof.folder import ResultFolder
from jetproof.study.errors import StudyError

# -P keeps files in the result folder from shadowing modules. With exec, a step's parent is Snakemake itself.
STEP = f"exec {shlex.quote(sys.executable)} -P -m jetproof.steps"


def open_folder(config: Mapping[str, Any], *, main_process: bool) -> ResultFolder:
    """With `--config study=FILE`, the folder prepared from it; else the working one, prepared by `jetproof run`."""
    try:
        if "study" not in config:
            if not ResultFolder(Path()).plan_file.exists():
                raise StudyError(
                    "name a study, as in `snakemake -c2 --config study=examples/storage_ejector.yaml`"
                )
            return ResultFolder(Path.cwd())
        study, output = Path(str(config["study"])), config.get("output") and str(config["output"])
        if main_process:
            held = ExitStack()
            atexit.register(held.close)
            limits = {key: config.get(key) for key in ("max_cases", "max_cells")}
            held.enter_context(launch.prepared(study, output, local=False, **limits))
        return ResultFolder(launch.folder_for(study, output).root.resolve())
    except (StudyError, ToolError) as error:
        print(f"error: {error}", file=sys.stderr)
        raise SystemExit(2) from None


@dataclass(frozen=True)
class Jobs:
    """The inputs and resources of each job. Paths are relative to the result folder."""

    folder: ResultFolder

    def results(self, _: Any) -> list[str]:
        return [f"cases/{name}/result.json" for name in self.folder.plan.reported]

    def prerequisites(self, wildcards: Any) -> list[str]:
        """A finished run has none, so that it stays finished whatever happens to the runs that started it."""
        if (self.folder.case(wildcards.case) / "run.json").exists():
            return []
        run = self.folder.plan.runs[wildcards.case]
        return [f"meshes/{run.mesh}/mesh.json", *(f"cases/{start}/run.json" for start in run.starts)]

    def ranks(self, wildcards: Any) -> int:
        return self.folder.plan.runs[wildcards.case].ranks
