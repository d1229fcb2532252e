#!/usr/bin/python3
"""Stands in for sbatch, squeue, scancel and scontrol, under whichever name it is called. Jobs never start.

slurm.json beside it holds the queue, the variables of the last call, and the faults that a test asks for.
"""
import json
import os
import sys
from pathlib import Path

command, arguments = Path(sys.argv[0]).name, sys.argv[1:]
path = Path(sys.argv[0]).parent / "slurm.json"
slurm = json.loads(path.read_text())
options = dict(word[2:].split("=", 1) for word in arguments if word.startswith("--") and "=" in word)
clusters = (options.get("clusters") or os.environ.get("SLURM_CLUSTERS") or "home").split(",")
fault = slurm.get(command)
TIMEOUT = "error: Socket timed out on send/recv operation"


def sbatch():
    first, last = options["array"].split("-")
    tasks = range(int(first), int(last) + 1)
    waiting = sum(job["state"] == "PENDING" for job in slurm["jobs"])
    if waiting + len(tasks) > slurm.get("limit", 1000):
        return "error: AssocMaxSubmitJobLimit\nerror: Job violates accounting/QOS policy (job submit limit, ...)"
    if fault == "drops":
        return TIMEOUT

    # Of several clusters it chooses another each time.
    number, cluster = 500 + len(slurm["jobs"]), clusters[len(slurm["jobs"]) % len(clusters)]
    for task in tasks:
        job = {"id": f"{number}_{task}", "state": "PENDING", "cluster": cluster, "name": options["job-name"]}
        slurm["jobs"].append(job | {"after": options.get("dependency", ""), "script": arguments[-1]})
    if fault == "stalls":
        slurm["squeue"] = "fails"
    if fault in ("late", "stalls"):
        return TIMEOUT
    print("Welcome to the cluster.")
    print(number if cluster == "home" else f"{number};{cluster}")


def squeue():
    if fault:
        return TIMEOUT
    for job in slurm["jobs"]:
        if job["cluster"] in clusters and job["name"] == options["name"]:
            print(job["id"], job["state"], slurm.get("reason", "Priority"), slurm.get("partitions", "main"), sep="|")


def scancel():
    if fault:
        return TIMEOUT
    for job in slurm["jobs"]:
        named = job["name"] == options.get("name") or {job["id"], job["id"].split("_")[0]} & set(arguments)
        if named and job["cluster"] in clusters:
            job["state"] = "CANCELLED"


def scontrol():
    print("MaxArraySize = 1001")


slurm["variables"] = sorted(name for name in os.environ if name.startswith(("SBATCH_", "SLURM_", "SQUEUE_")))
error = {"sbatch": sbatch, "squeue": squeue, "scancel": scancel, "scontrol": scontrol}[command]()
path.write_text(json.dumps(slurm))
sys.exit(error)
