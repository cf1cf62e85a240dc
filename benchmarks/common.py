"""What the benchmarks share."""

import os
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import yaml

from validation.common import ROOT

# What, the measured value, and the target.
Rows = list[tuple[str, str, str]]


@dataclass(frozen=True)
class Cost:
    wall: float
    cpu: float
    megabytes: float


def cost(*arguments: object) -> Cost:
    """Of a jetproof command, with all that it starts. The memory is its largest process's."""
    start = time.perf_counter()
    with subprocess.Popen(
        [sys.executable, "-m", "jetproof", *map(str, arguments)],
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
    ) as process:
        _, status, usage = os.wait4(process.pid, 0)
    assert status == 0, arguments
    return Cost(time.perf_counter() - start, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024)


def variant(path: Path, example: str = "storage_ejector", **sections: Any) -> Path:
    data = yaml.safe_load((ROOT / "examples" / f"{example}.yaml").read_text(encoding="utf-8"))
    path.write_text(yaml.safe_dump(data | sections))
    return path
