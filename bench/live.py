#!/usr/bin/python3
"""Measures the live engine through real processes, on Linux.

Each mode dials bench/live.yaml at a steady rate. 'run' is `run --live` alone, 'up' gives the calls to a network that
`up` has started, and 'state' is the same with --temporal-state. Each binary needs its e911twin-infra beside it.
"""
import argparse
import json
import os
import signal
import statistics
import subprocess
import sys
import tempfile
import time
from collections import defaultdict, namedtuple
from contextlib import contextmanager
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
SCENARIO = ROOT / "bench" / "live.yaml"
DEFAULT_RATES = {"run": 50, "up": 40, "state": 40}
ANY_PORT = "127.0.0.1:0"

Sample = namedtuple("Sample", "cpu_seconds megabytes peak_megabytes")


def descendants(pid):
    try:
        children = [int(child) for tasks in Path(f"/proc/{pid}/task").iterdir()
                    for child in (tasks / "children").read_text().split()]
    except OSError:
        return [pid]
    return [pid] + [each for child in children for each in descendants(child)]


def name_of(pid):
    words = Path(f"/proc/{pid}/cmdline").read_text().split("\0")
    if words[0].endswith("e911twin-infra"):
        return "e911twin-infra"
    ids = [word.removeprefix("--id=") for word in words if word.startswith("--id=")]
    return ids[0] if ids else words[2 if words[1] == "serve" else 1]


def sample(pid):
    stat = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
    status = dict(line.split(":", 1) for line in Path(f"/proc/{pid}/status").read_text().splitlines())
    resident, peak = (int(status[key].split()[0]) * 1024 / 1e6 for key in ("VmRSS", "VmHWM"))
    return Sample((int(stat[11]) + int(stat[12])) / os.sysconf("SC_CLK_TCK"), resident, peak)


def watch(run, others):
    """Samples every process once a second until the run ends."""
    samples = defaultdict(list)
    while run.poll() is None:
        for pid in (pid for root in [run, *others] for pid in descendants(root.pid)):
            try:
                name = name_of(pid)
                latest = sample(pid)
            except (OSError, KeyError, IndexError):
                continue  # The process has just ended.
            samples[name].append(latest)
        time.sleep(1)
    return samples


def first_document(process):
    text = ""
    for line in process.stdout:
        text += line
        try:
            return json.loads(text)
        except json.JSONDecodeError:
            pass
    sys.exit(f"{process.args[0]} did not start")


@contextmanager
def running(*command):
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        try:
            yield process, first_document(process)
        finally:
            process.send_signal(signal.SIGINT)


@contextmanager
def network(twin, mode, retention):
    """Gives the processes that the mode starts first, and the flags by which a run finds them.

    The servers have the settings that `up` gives them, but free ports in place of the usual ones.
    """
    if mode == "run":
        yield [], []
        return
    with tempfile.TemporaryDirectory() as folder:
        state = folder if mode == "state" else ""
        command = [Path(twin).with_name("e911twin-infra"), "--nats", ANY_PORT, "--temporal", ANY_PORT, "--state", state]
        if retention:
            command += ["--retention", retention]
        with running(*command) as (infra, servers):
            flags = ["--nats", servers["nats"], "--temporal", servers["temporal"]]
            with running(twin, "up", SCENARIO, "--json", "--listen", ANY_PORT, *flags) as (up, _):
                yield [infra, up], flags


def measure(twin, mode, rate, seconds, retention=None):
    print(f"\n{twin}, {mode}: {rate:g} calls a second for {seconds} s", flush=True)
    with network(twin, mode, retention) as (others, flags), tempfile.TemporaryFile("w+") as output:
        command = [twin, "run", SCENARIO, "--live", "--json", "--load", str(rate), "--duration", f"{seconds}s", *flags]
        samples = watch(subprocess.Popen(command, stdout=output), others)
        output.seek(0)
        text = output.read()
    if not text:
        print("The run gave no result.")
        return False
    live = json.loads(text)["live"]
    report(live, samples, seconds)
    return live["valid"]


def mean_megabytes(samples, start, end):
    """Averages over a part of the run, given as fractions, since the heap rises and falls between collections."""
    part = samples[int(start * len(samples)):int(end * len(samples)) + 1]
    return statistics.mean(each.megabytes for each in part)


def report(live, samples, seconds):
    calls = max(1, live["dialled"])
    print(f"{'valid' if live['valid'] else 'INVALID'}: {live['dialled']} dialled ({calls / seconds:.1f} a second), "
          f"{live['lost']} lost, lag {live['mean_lag_s'] * 1000:.0f} ms mean, {live['worst_lag_s'] * 1000:.0f} ms worst")
    for problem in live["problems"]:
        print(" ", problem)
    print(f"{'Process':16}{'CPU ms a call':>14}{'Peak MB':>9}{'Middle MB':>11}{'Late MB':>9}")
    for name, series in sorted(samples.items(), key=lambda item: -item[1][-1].cpu_seconds):
        dialling = series[:seconds]
        print(f"{name:16}{series[-1].cpu_seconds * 1000 / calls:14.2f}{series[-1].peak_megabytes:9.0f}"
              f"{mean_megabytes(dialling, 0.5, 0.6):11.0f}{mean_megabytes(dialling, 0.9, 1):9.0f}")
    print(f"{'all':16}{sum(series[-1].cpu_seconds for series in samples.values()) * 1000 / calls:14.2f}", flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("modes", nargs="*", default=["run", "up"], help="run, up or state (default: run and up)")
    parser.add_argument("--rate", type=float, help="calls a second (default: 50 for run, and 40 otherwise)")
    parser.add_argument("--seconds", type=int, default=600, help="how long to dial (default: 600)")
    parser.add_argument("--retention", help="in up and state, delete histories after this time, such as 1m, so that a "
                        "short run includes the work of a long one")
    parser.add_argument("--twin", default=ROOT / "bin" / "e911twin", help="the binary to measure")
    parser.add_argument("--beside", help="another binary to measure after it, such as the last release's")
    arguments = parser.parse_args()
    if not set(arguments.modes) <= set(DEFAULT_RATES):
        parser.error("a mode is run, up or state")
    all_valid = True
    for mode in arguments.modes:
        rate = arguments.rate or DEFAULT_RATES[mode]
        all_valid &= measure(arguments.twin, mode, rate, arguments.seconds, arguments.retention)
        if arguments.beside:
            measure(arguments.beside, mode, rate, arguments.seconds)
    sys.exit(0 if all_valid else 1)


if __name__ == "__main__":
    main()
