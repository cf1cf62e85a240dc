import json
import shutil

import pytest

NAME = "=<b>Süd</b> $(touch x) & $a^$"


@pytest.fixture(scope="session")
def first_run(tmp_path_factory, coarse_study, cli):
    """One real run, in a folder with a space and an umlaut. Tests that change it take a copy."""
    folder = tmp_path_factory.mktemp("run") / "Prüfstand 1"
    done = cli("run", coarse_study(folder, {"name": NAME}), "--json", cwd=folder)
    return folder, json.loads(done.stdout)


@pytest.fixture
def serial_ejection(first_run):
    return first_run[1]["points"][0]["cfd"]["ejection_coefficient"]


@pytest.fixture
def finished(first_run, tmp_path):
    return shutil.copytree(first_run[0], tmp_path / "moved")
