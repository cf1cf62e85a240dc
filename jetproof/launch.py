"""Prepare a result folder from a study, and hand it to Snakemake."""

import contextlib
import os
import signal
import subprocess
import sys
from collections.abc import Iterator, Sequence
from importlib.resources import files
from pathlib import Path

from jetproof.cases.openfoam import ToolError, die_with_parent, find_openfoam
from jetproof.cases.plan import Plan
from jetproof.folder import ResultFolder
from jetproof.kinds import kind_named, load
from jetproof.provenance import code_hash
from jetproof.study.errors import StudyError

MAX_CELLS = 5_000_000


def folder_for(study: Path, output: str | os.PathLike[str] | None) -> ResultFolder:
    return ResultFolder(Path(output) if output else Path("results") / study.stem)


@contextlib.contextmanager
def prepared(
    path: Path,
    output: str | os.PathLike[str] | None,
    *,
    max_cases: int | None = None,
    max_cells: int | None = None,
    local: bool = True,
) -> Iterator[ResultFolder]:
    """The folder, locked and holding the study's plan. Whatever is refused is refused before it is touched.

    Unless the jobs are `local`, OpenFOAM may exist on the cluster's nodes alone and is not looked for.
    """
    study = load(path, max_cases)
    plan = kind_named(study.kind).plan(study)
    limit = max_cells or MAX_CELLS
    for run in plan.runs.values():
        if run.cells > limit:
            raise StudyError(
                f"{path}: cfd: the case '{run.label}' has {run.cells:,} cells, over the limit of {limit:,}; "
                "choose coarser grids, or raise the limit with --max-cells"
            )
    folder = folder_for(path, output)
    if local and _needs_openfoam(folder, plan):
        _ = find_openfoam().version
    with folder.claimed():
        folder.store(study.sources, plan, code_hash())
        yield folder


def _needs_openfoam(folder: ResultFolder, plan: Plan) -> bool:
    return any(not (folder.case(name) / "run.json").exists() for name in plan.reported)


def snakefile() -> Path:
    beside = Path(__file__).resolve().parent.parent / "Snakefile"
    in_checkout = beside.is_file() and (beside.parent / "solvers1d").is_dir()
    return beside if in_checkout else Path(__file__).parent / "workflow" / "Snakefile"


def _profile_folder(profile: str) -> str:
    """A folder of the user's comes first, then a shipped profile; any other name is Snakemake's to find."""
    if Path(profile).is_dir():
        return str(Path(profile).resolve())
    shipped = files("jetproof.profiles") / profile
    return str(shipped) if shipped.is_dir() else profile


def snakemake(folder: ResultFolder, jobs: int | None, profile: str | None, arguments: Sequence[str]) -> None:
    command = [sys.executable, "-m", "snakemake", *arguments, "--snakefile", str(snakefile())]
    command += ["--directory", str(folder.root.resolve())]
    # Our own lock replaces Snakemake's, which outlives a killed run; names carry the inputs' hash.
    command += [
        "--nolock",
        "--rerun-incomplete",
        "--keep-going",
        "--show-failed-logs",
        "--rerun-triggers",
        "mtime",
    ]
    if profile:
        command += ["--profile", _profile_folder(profile), *(["--jobs", str(jobs)] if jobs else [])]
    elif jobs or not any(
        word.startswith(("-c", "--cores", "-j", "--jobs", "--profile")) for word in arguments
    ):
        command += ["--cores", str(jobs or "all")]
    if not arguments:
        command += ["--quiet", "rules", "host"]
    # In a session of its own, so that an interrupt reaches all of its jobs, and exactly once.
    with subprocess.Popen(
        command, stdout=sys.__stderr__, start_new_session=True, preexec_fn=die_with_parent
    ) as process:
        try:
            status = process.wait()
        except KeyboardInterrupt:
            os.killpg(process.pid, signal.SIGINT)
            with contextlib.suppress(subprocess.TimeoutExpired, KeyboardInterrupt):
                process.wait(60)  # Time to cancel the jobs on a cluster.
            process.kill()
            raise
    if status:
        raise ToolError(
            f"a step failed; see the lines above, or {folder.root / 'logs'}. The same command continues from here"
        )
