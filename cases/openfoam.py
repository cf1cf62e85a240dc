"""Find an OpenFOAM installation and run its tools."""

import ctypes
import os
import re
import shutil
import signal
import subprocess
import sys
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

OLDEST = 1912
INSTALL = (
    "install it with `sudo apt-get install openfoam` (Debian, Ubuntu) or `conda install -c conda-forge openfoam`, "
    "or source the etc/bashrc of your own openfoam.com installation"
)

# Snakemake hands a job its cores as one task, in which Open MPI would see room for one rank and pin every
# job to the same cores. The user's own settings come first.
_OPEN_MPI = {
    "OMPI_MCA_rmaps_base_oversubscribe": "1",
    "OMPI_MCA_hwloc_base_binding_policy": "none",
    "PRTE_MCA_rmaps_default_mapping_policy": ":oversubscribe",
    "PRTE_MCA_hwloc_default_binding_policy": "none",
    # Containers run as root.
    "OMPI_ALLOW_RUN_AS_ROOT": "1",
    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
}


class ToolError(RuntimeError):
    """A program that jetproof needs is missing, or was stopped from outside. The work can be resumed."""


def die_with_parent() -> None:
    """Has Linux kill this process when its parent ends, so that `kill -9` leaves no solver running."""
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(1, signal.SIGKILL)  # PR_SET_PDEATHSIG


@dataclass(frozen=True)
class OpenFoam:
    tools: Path
    environment: Mapping[str, str]

    @cached_property
    def version(self) -> str:
        """Such as v1912. Raises ToolError for an installation that cannot run our cases."""
        answer = subprocess.run(
            [self.tools / "simpleFoam", "-help"],
            env=self.environment,
            capture_output=True,
            text=True,
            check=False,
        )
        text = answer.stdout + answer.stderr
        if "openfoam.org" in text:
            raise ToolError(f"{self.tools} holds the openfoam.org fork, whose cases differ; {INSTALL}")
        found = re.search(r"Using: OpenFOAM\D*(\d{4})", text)
        if answer.returncode or not found:
            raise ToolError(f"OpenFOAM in {self.tools} does not start ({text.strip()[-300:]}); {INSTALL}")
        if int(found[1]) < OLDEST:
            raise ToolError(f"OpenFOAM v{found[1]} is older than v{OLDEST}; {INSTALL}")
        return f"v{found[1]}"

    def run(self, case: Path, tool: str, *arguments: str, ranks: int = 1) -> int:
        """Appends to log.<tool> in the case and returns the exit status, negative for a signal."""
        command = [str(self.tools / tool), *arguments]
        # OpenFOAM strips spaces from the case's path. Seen through /proc, the path has none.
        here = "/proc/self/cwd" if sys.platform == "linux" else str(case.resolve())
        if ranks > 1:
            if not shutil.which("mpirun"):
                raise ToolError(
                    "mpirun was not found; run `sudo apt-get install openmpi-bin`, or set cfd.ranks to 1"
                )
            command = ["mpirun", "-np", str(ranks), "env", f"PWD={here}", *command, "-parallel"]
        with (case / f"log.{tool}").open("ab") as log:
            status = subprocess.run(
                command,
                cwd=case,
                env={**self.environment, "PWD": here},
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=subprocess.STDOUT,
                preexec_fn=die_with_parent,
                check=False,
            ).returncode
        if -status in (
            signal.SIGKILL,
            signal.SIGTERM,
            signal.SIGINT,
            signal.SIGHUP,
            signal.SIGXFSZ,
            signal.SIGXCPU,
        ):
            raise ToolError(f"{tool} was stopped from outside ({signal.Signals(-status).name}) in {case}")
        if status and shutil.disk_usage(case).free < 5_000_000:
            raise ToolError(f"the disk that holds {case} is full; free some space")
        return status

    def require(self, case: Path, tool: str, *arguments: str) -> None:
        if self.run(case, tool, *arguments):
            raise ToolError(f"{tool} failed in {case}. Its log ends:\n{log_tail(case, tool)}")


def log_tail(case: Path, tool: str, lines: int = 15) -> str:
    return "\n".join((case / f"log.{tool}").read_text(errors="replace").splitlines()[-lines:])


def find_openfoam() -> OpenFoam:
    """The one on PATH, whether it came from Debian, conda or a sourced bashrc."""
    path = os.pathsep.join([os.environ.get("PATH", ""), str(Path(sys.executable).parent)])
    found = shutil.which("simpleFoam", path=path)
    if found is None:
        raise ToolError(f"OpenFOAM was not found; {INSTALL}")
    tools = Path(found).parent
    environment = dict(os.environ)
    homes = [
        *([Path(environment["WM_PROJECT_DIR"])] if environment.get("WM_PROJECT_DIR") else []),
        tools.parent / "share" / "openfoam",  # Debian
        tools.parent,  # conda
        *Path(found).resolve().parents[3:4],  # platforms/<build>/bin of an unpacked release
    ]
    for home in homes:
        if (home / "etc" / "controlDict").is_file():
            environment["WM_PROJECT_DIR"] = str(home)
            break
    # glibc otherwise hands memory back and asks for it again in every iteration: a tenth of the run time.
    environment |= {"MALLOC_TOP_PAD_": str(64 << 20), "MALLOC_TRIM_THRESHOLD_": str(1 << 30)}
    # A run that overflows must stop there, and not write fields of NaN.
    environment["FOAM_SIGFPE"] = "true"
    return OpenFoam(tools, _OPEN_MPI | environment)
