"""Shards as a job array on a real one-node Slurm, against one run.

It needs root and Debian's `slurm-wlm` and `iproute2`. The daemons live in a network namespace of
their own, which has only a loopback device, and end with the benchmark.
"""

import os
import secrets
import shutil
import subprocess
import sys
import tempfile
import time
from contextlib import ExitStack
from pathlib import Path

from .common import CORPORA, table

SHARDS = 4
CONFIG = """
ClusterName=local
SlurmctldHost=localhost(127.0.0.1)
SlurmUser=root
AuthInfo=socket={folder}/munge.socket
StateSaveLocation={folder}/state
SlurmdSpoolDir={folder}/spool
SlurmctldPidFile={folder}/slurmctld.pid
SlurmdPidFile={folder}/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SlurmdParameters=config_overrides
ReturnToService=2
NodeName=localhost NodeAddr=127.0.0.1 CPUs=2
PartitionName=all Nodes=localhost Default=YES State=UP
"""


def run(*command):
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, timeout=600)
    if done.returncode:
        raise SystemExit(f"{command} failed:\n{done.stderr}")
    return done.stdout.strip()


def start_slurm(folder, stack):
    run("ip", "link", "set", "lo", "up")
    # The resolver answers for IPv4 only if some device has an address other than 127.0.0.1.
    run("ip", "address", "add", "127.0.0.2/8", "dev", "lo")
    run("hostname", "localhost")
    (folder / "slurm.conf").write_text(CONFIG.format(folder=folder))
    (folder / "key").write_bytes(secrets.token_bytes(128))
    (folder / "key").chmod(0o600)
    os.environ["SLURM_CONF"] = str(folder / "slurm.conf")
    files = {"socket": "munge.socket", "key-file": "key", "pid-file": "pid", "seed-file": "seed"}
    munge = ["munged", "-F", "--force", *(f"--{k}={folder / v}" for k, v in files.items())]
    for command in (munge, ["slurmctld", "-D"], ["slurmd", "-D", "-N", "localhost"]):
        log = stack.enter_context((folder / f"{command[0]}.log").open("w"))
        daemon = stack.enter_context(subprocess.Popen(command, stdout=log, stderr=log))
        stack.callback(daemon.terminate)
        time.sleep(1)
    for _ in range(30):
        if run("sinfo", "--noheader", "--format=%T") == "idle":
            return
        time.sleep(1)
    raise SystemExit(f"Slurm did not start:\n{(folder / 'slurmd.log').read_text()}")


def results(folder):
    files = (path for path in folder.rglob("*") if path.is_file())
    names = {path.relative_to(folder).as_posix(): path for path in files}
    return {
        n: p.read_bytes() for n, p in names.items() if not n.startswith(".") and "shard" not in n
    }


def compare(command):
    corpus = CORPORA / "zh_aishell3"
    run("fujisaki", command, corpus, "-o", f"{command}-whole")
    shard = f"fujisaki {command} {corpus} -o {command} --shard $SLURM_ARRAY_TASK_ID/{SHARDS}"
    array = run("sbatch", "--parsable", f"--array=1-{SHARDS}", "--wrap", shard)
    merge = f"fujisaki merge {command}"
    run("sbatch", "--wait", f"--dependency=afterany:{array}", "--wrap", merge)
    whole, merged = results(Path(f"{command}-whole")), results(Path(command))
    differing = sorted(n for n in whole.keys() | merged.keys() if whole.get(n) != merged.get(n))
    return command, SHARDS, len(whole), ", ".join(differing) or "none"


def inside_namespace():
    os.environ["PATH"] = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    with tempfile.TemporaryDirectory() as name, ExitStack() as stack:
        os.chdir(name)
        start_slurm(Path(name), stack)
        print(run("sbatch", "--version"))
        rows = map(compare, ("extract", "select"))
        table(["Command", "Array tasks", "Files", "Differing from one run"], rows)


def main():
    if not shutil.which("slurmd"):
        raise SystemExit("Slurm is missing: apt-get install slurm-wlm iproute2")
    sys.stdout.flush()
    subprocess.run(["unshare", "--net", "--uts", sys.executable, "-m", __name__], check=True)


if __name__ == "__main__":
    inside_namespace()
