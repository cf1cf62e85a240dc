import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import yaml
from pytest import approx

pytestmark = [pytest.mark.openfoam, pytest.mark.slurm]
NAMESPACES = ["unshare", "-n", "-u", "-m", "-p", "-f", "--kill-child", "--mount-proc"]


def unavailable(reason):
    (pytest.fail if os.environ.get("JETPROOF_REQUIRE_SLURM") else pytest.skip)(reason)


def test_a_campaign_on_slurm_equals_a_local_one(coarse_study, cli, root, tmp_path):
    for tool in ("unshare", "ip", "munged", "slurmctld", "slurmd", "sbatch"):
        if not shutil.which(tool):
            unavailable(f"{tool} is not installed")
    if subprocess.run([*NAMESPACES, "true"], check=False).returncode:
        unavailable("namespaces need root")
    profile = shutil.copytree(root / "profiles" / "slurm", tmp_path / "site")
    site = {
        "precommand": f"touch {tmp_path}/modules-loaded",
        "slurm-no-account": True,
        "slurm-status-command": "squeue",
        "slurm-init-seconds-before-status-checks": 2,
        "seconds-between-status-checks": 2,
    }
    with (profile / "config.yaml").open("a") as file:
        yaml.safe_dump(site, file)
    study = coarse_study(tmp_path, {"sweep": {"discharge.pressure": ["38 bar"]}})
    command = [
        sys.executable,
        "-m",
        "jetproof",
        "run",
        study,
        "-o",
        tmp_path / "cluster",
        "--profile",
        profile,
        "--json",
    ]
    script = Path(__file__).with_name("one_node_slurm.sh")
    done = subprocess.run(
        [*NAMESPACES, "sh", script, tmp_path, *command], capture_output=True, text=True, timeout=800
    )
    if done.returncode == 77:
        unavailable(f"Slurm did not start: {done.stderr[-500:]}")
    assert done.returncode == 0, done.stderr
    assert (tmp_path / "slurmctld.log").read_text().count("_slurm_rpc_submit_batch_job") >= 7
    assert (tmp_path / "modules-loaded").exists()
    local = cli("run", study, "-o", tmp_path / "local", "--json")
    here, there = (
        [p["cfd"]["suction_mass_flow"] for p in json.loads(run.stdout)["points"]] for run in (local, done)
    )
    assert there == approx(here, rel=1e-12)
