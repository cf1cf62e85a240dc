import copy
import subprocess
import sys
from pathlib import Path

import pytest
import yaml

ROOT = Path(__file__).parent.parent
COMMAND = [sys.executable, "-m", "jetproof"]


def write_example(path, name, changes):
    """An example with values replaced by dotted key. None removes a key."""
    data = yaml.safe_load((ROOT / "examples" / f"{name}.yaml").read_text(encoding="utf-8"))
    for key, value in copy.deepcopy(changes).items():
        *parents, last = key.split(".")
        section = data
        for parent in parents:
            section = section[int(parent)] if parent.isdecimal() else section.setdefault(parent, {})
        section[last] = value
        if value is None:
            del section[last]
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(yaml.safe_dump(data, allow_unicode=True, sort_keys=False), encoding="utf-8")
    return path


@pytest.fixture(scope="session")
def root():
    return ROOT


@pytest.fixture
def example(tmp_path):
    return lambda name, changes=None: write_example(tmp_path / "study.yaml", name, changes or {})


@pytest.fixture(scope="session")
def coarse_study():
    """The storage ejector's design point on the coarse grid."""
    quick = {"cfd.grids": ["coarse"], "points": None}
    return lambda folder, changes=None: write_example(
        folder / "study.yaml", "storage_ejector", quick | (changes or {})
    )


@pytest.fixture(scope="session")
def cli():
    def call(*arguments, status=0, **options):
        done = subprocess.run(
            [*COMMAND, *map(str, arguments)], capture_output=True, text=True, timeout=900, **options
        )
        assert done.returncode == status, done.stdout + done.stderr
        assert "Traceback" not in done.stderr
        return done

    return call
