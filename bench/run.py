#!/usr/bin/python3
"""Measures the simulator. Usage: run.py [peers] [cores] [memory] [province]

TWIN is the e911twin binary. The peers, which run the same model in SimPy and on ns-3,
need Debian's python3-simpy3, libns3-dev and g++.
"""
import json
import os
import platform
import statistics
import subprocess
import sys
import tempfile
import time
from collections import namedtuple
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
TWIN = os.environ.get("TWIN", ROOT / "bin" / "e911twin")
PEERS = ROOT / "bench" / "peers"
SCENARIO = ROOT / "testdata" / "scenarios" / "bench.yaml"
EXACT_BLOCKING = 0.0016881
# Rivals take turns and are compared within each round, since a shared machine's speed drifts.
ROUNDS = 9

Usage = namedtuple("Usage", "cpu wall megabytes output")


def measure(*command):
    with tempfile.TemporaryFile("w+") as errors:
        start = time.monotonic()
        child = subprocess.Popen([str(word) for word in command], stdout=subprocess.PIPE, stderr=errors, text=True)
        output = child.stdout.read()
        _, status, used = os.wait4(child.pid, 0)
        wall = time.monotonic() - start
        if status != 0:
            errors.seek(0)
            sys.exit(f"{' '.join(child.args)} failed:\n{errors.read()}")
    kilobytes = used.ru_maxrss / (1024 if sys.platform == "darwin" else 1)
    return Usage(used.ru_utime + used.ru_stime, wall, kilobytes * 1024 / 1e6, output)


def run(scenario, calls, *flags):
    return measure(TWIN, "run", scenario, "--calls", calls, "--json", *flags)


def in_turn(*rivals, rounds=ROUNDS):
    """Gives each rival's list of usages."""
    return list(zip(*([rival() for rival in rivals] for _ in range(rounds))))


def peers(folder):
    ns3 = folder / "overflow_ns3"
    measure("g++", "-O2", "-std=c++17", PEERS / "overflow_ns3.cc", "-lns3-core", "-o", ns3)
    calls = {"e911twin": 2_000_000, "voice": 2_000_000, "ns-3": 2_000_000, "SimPy": 100_000}
    usages = in_turn(
        lambda: run(SCENARIO, calls["e911twin"], "--workers", 1),
        lambda: run(SCENARIO, calls["voice"], "--workers", 1, "--voice-only"),
        lambda: measure(ns3, calls["ns-3"]),
        lambda: measure(sys.executable, PEERS / "overflow_simpy.py", calls["SimPy"]))
    rates = {name: [count / usage.cpu for usage in runs] for (name, count), runs in zip(calls.items(), usages)}
    print(f"{'':9}{'Calls per CPU second':>21}{'Slowest':>11}{'Fastest':>11}{'Over ns-3':>14}{'Least':>7}{'Most':>7}{'Blocking':>10}")
    for name, runs in zip(calls, usages):
        output, rate = runs[0].output, statistics.median(rates[name])
        blocking = json.loads(output)["blocking"]["estimate"] if output.startswith("{") else float(output.split()[1])
        ratios = [own / peer for own, peer in zip(rates[name], rates["ns-3"])]
        print(f"{name:9}{rate:21,.0f}{min(rates[name]):11,.0f}{max(rates[name]):11,.0f}"
              f"{statistics.median(ratios):14.2f}{min(ratios):7.2f}{max(ratios):7.2f}{blocking:10.5f}")
    print(f"{'theory':80}{EXACT_BLOCKING:10.5f}")


def cores(_):
    calls = 6_000_000
    one, two = (statistics.median(usage.wall for usage in runs) for runs in
                in_turn(lambda: run(SCENARIO, calls, "--workers", 1), lambda: run(SCENARIO, calls, "--workers", 2)))
    print(f"{calls:,} calls take {one:.2f} s on one core and {two:.2f} s on two: {one / two:.2f} times faster")


def memory(_):
    for calls in (1_000_000, 10_000_000, 100_000_000):
        print(f"{calls:>11,} calls: {run(SCENARIO, calls).megabytes:.0f} MB at most")


def province(folder):
    calls, scenarios = 2_200_000, []
    for scale in (1, 10):
        measure("go", "run", "-C", ROOT, "./bench/province", "-scale", scale, folder / str(scale))
        scenarios.append(folder / str(scale) / "province.yaml")
    sizing = measure(TWIN, "size", scenarios[0], "--json")
    result = json.loads(sizing.output)
    print(f"{len(result['trunk_groups'])} groups and {len(result['psaps'])} PSAPs sized and confirmed in {sizing.wall:.1f} s "
          f"({sizing.cpu:.1f} CPU s, {result['simulated_calls']:,} calls, {sizing.megabytes:.0f} MB)")

    def cost(scenario):
        loading, running = measure(TWIN, "check", scenario), run(scenario, calls, "--workers", 1)
        return 1e6 * (running.cpu - loading.cpu) / calls, loading.cpu, running.megabytes

    costs = in_turn(*(lambda scenario=scenario: cost(scenario) for scenario in scenarios), rounds=3)
    small, large = ([statistics.median(figure) for figure in zip(*runs)] for runs in costs)
    for name, (per_call, loading, megabytes) in (("The province", small), ("Ten times it", large)):
        print(f"{name}: {per_call:.2f} microseconds a call, after {loading:.1f} s to load, in {megabytes:.0f} MB")
    print(f"A call costs {large[0] / small[0]:.2f} times as much in the larger")


def main():
    parts = {part.__name__: part for part in (peers, cores, memory, province)}
    asked = sys.argv[1:] or ["peers"]
    if not set(asked) <= set(parts):
        sys.exit(__doc__)
    print(f"{platform.system()} {platform.machine()}, {os.cpu_count()} cores, load average {os.getloadavg()[0]:.1f}")
    with tempfile.TemporaryDirectory() as folder:
        for name in asked:
            print(flush=True)
            parts[name](Path(folder))


main()
