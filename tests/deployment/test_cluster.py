"""Both profiles on a real one-node SLURM, started on loopback for this test."""

import os
import secrets
import shutil
import socket
import subprocess
import time
from contextlib import ExitStack
from pathlib import Path

import psutil
import pytest

from tests.vbbench.runs import ROOT, compare, rows, run, scores, small_config, snakemake

pytestmark = pytest.mark.cluster
# A job step does not inherit SLURM_CONF, so the file must be in its usual place.
CONF = Path("/etc/slurm/slurm.conf")
WITHOUT_ACCOUNTING = (
    "--slurm-status-command squeue --slurm-no-account --slurm-init-seconds-before-status-checks 3"
)


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def wait_for(condition, what):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline, f"{what} did not happen"
        time.sleep(0.3)


@pytest.fixture(scope="module")
def slurm(tmp_path_factory):
    assert os.geteuid() == 0, "starting SLURM needs root"
    assert all(map(shutil.which, ("munged", "slurmd"))), "install slurm-wlm and munge"
    assert not CONF.exists(), f"{CONF} exists, and this test will not replace it"
    folder, host = tmp_path_factory.mktemp("slurm"), socket.gethostname().partition(".")[0]
    key, munge = folder / "munge.key", folder / "munge.socket"
    key.write_bytes(secrets.token_bytes(128))
    key.chmod(0o600)
    settings = f"""
        ClusterName=test
        SlurmctldHost={host}(127.0.0.1)
        SlurmctldPort={free_port()}
        SlurmdPort={free_port()}
        CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
        AuthInfo=socket={munge}
        SlurmUser=root
        ProctrackType=proctrack/linuxproc
        TaskPlugin=task/none
        SelectType=select/cons_tres
        MpiDefault=none
        MinJobAge=43200
        SlurmdParameters=config_overrides
        StateSaveLocation={folder}/state
        SlurmdSpoolDir={folder}/spool
        SlurmctldPidFile={folder}/slurmctld.pid
        SlurmdPidFile={folder}/slurmd.pid
        NodeName={host} NodeAddr=127.0.0.1 CPUs=2 RealMemory=8000
        PartitionName=usual Nodes=ALL Default=YES State=UP
        PartitionName=site Nodes=ALL State=UP
    """

    with ExitStack() as cleanup:

        def start(*words):
            log = cleanup.enter_context((folder / f"{words[0]}.out").open("w"))
            daemon = psutil.Popen(words, stdout=log, stderr=log)
            cleanup.callback(daemon.wait, 30)
            cleanup.callback(daemon.terminate)

        with CONF.open("x") as file:
            cleanup.callback(CONF.unlink)
            file.write("\n".join(line.strip() for line in settings.splitlines()))
        files = (f"--{name}-file={folder}/munge.{name}" for name in ("key", "pid", "seed"))
        start("munged", "--foreground", "--force", f"--socket={munge}", *files)
        wait_for(munge.exists, "the start of munged")
        start("slurmctld", "-D")
        start("slurmd", "-D")
        wait_for(lambda: "idle" in subprocess.getoutput("sinfo -h -o %T"), "an idle node")
        cleanup.callback(subprocess.run, ["scancel", "--user=root"])
        yield


@pytest.fixture(scope="module")
def local_scores(tmp_path_factory):
    folder = tmp_path_factory.mktemp("local")
    snakemake(folder, small_config(), "results/scores.tsv")
    return scores(folder)


def jobs():
    return set(run(["squeue", "-h", "--states=all", "--format=%i %P %T %m"]).splitlines())


@pytest.mark.parametrize(
    ("profile", "arguments", "environment"),
    [
        ("slurm", f"{WITHOUT_ACCOUNTING} --default-resources slurm_partition=site", {}),
        ("cluster-generic", "", {"SBATCH_PARTITION": "site"}),
    ],
)
def test_a_profile_gives_the_local_scores(
    slurm, local_scores, tmp_path, profile, arguments, environment
):
    before = jobs()
    snakemake(
        tmp_path,
        small_config(),
        *("--profile", str(ROOT / "profiles" / profile), "--seconds-between-status-checks", "2"),
        *arguments.split(),
        env=os.environ | environment,
        timeout=300,
    )
    assert scores(tmp_path) == local_scores
    # The data and two fits were submitted, with their own memory; all else ran locally.
    submitted = sorted(job.split()[1:] for job in jobs() - before)
    assert submitted == [["site", "COMPLETED", memory] for memory in ("1000M", "1000M", "3000M")]


def test_a_comparison_is_submitted_and_a_crash_fails_no_job(slurm, tmp_path):
    (tmp_path / "sign.py").write_text("def fit(X, seed): return X.sum(axis=1) > 0")
    (tmp_path / "crash.py").write_text("import os\ndef fit(X, seed): os.abort()")
    asked = ["sign.py", "crash.py", "--rivals", "--on", "close_means", "--replicates", "2"]
    compare(tmp_path, *asked, "-o", "here")
    before = jobs()
    compare(
        tmp_path,
        *(*asked, "-o", "on the cluster", "--profile", "profiles/slurm"),
        f"--snakemake={WITHOUT_ACCOUNTING} --seconds-between-status-checks 2",
        timeout=300,
    )
    here, there = (
        [(row["method"], row["status"], row["ari"]) for row in rows(tmp_path / name / "scores.tsv")]
        for name in ("here", "on the cluster")
    )
    assert there == here
    assert {("sign", "ok"), ("crash", "failed")} <= {row[:2] for row in there}
    # The data, the two methods and the control with random labels.
    assert [job.split()[2] for job in jobs() - before] == ["COMPLETED"] * 4
