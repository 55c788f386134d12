#!/usr/bin/python3
"""Measures the simulator, and with --beside another build in the same run.

The parts are peers, answers, cores, memory and province. The peers, which run the same model in SimPy and on ns-3,
need Debian's python3-simpy3, libns3-dev and g++.
"""
import argparse
import json
import os
import platform
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections import namedtuple
from functools import partial
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
PEERS = ROOT / "bench" / "peers"
SCENARIO = ROOT / "testdata" / "scenarios" / "bench.yaml"
EXACT_BLOCKING = 0.0016881
# Rivals take turns and are compared within each round, since a shared machine's speed drifts.
ROUNDS = 9

Usage = namedtuple("Usage", "cpu wall megabytes output")
Build = namedtuple("Build", "name path")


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


def run(build, scenario, calls, *flags):
    return measure(build.path, "run", scenario, "--calls", calls, "--json", *flags)


def in_turn(rivals, rounds=ROUNDS):
    """Takes a function for each name, and gives a list of its results for each name."""
    results = {name: [] for name in rivals}
    for _ in range(rounds):
        for name, rival in rivals.items():
            results[name].append(rival())
    return results


def peers(builds, folder):
    ns3 = folder / "overflow_ns3"
    measure("g++", "-O2", "-std=c++17", PEERS / "overflow_ns3.cc", "-lns3-core", "-o", ns3)
    calls, simpy_calls = 2_000_000, 100_000
    rivals = {}
    for build in builds:
        rivals[build.name] = partial(run, build, SCENARIO, calls, "--workers", 1)
        if "--voice-only" in measure(build.path, "run", "--help").output:
            rivals[f"{build.name}, voice"] = partial(rivals[build.name], "--voice-only")
    rivals["ns-3"] = partial(measure, ns3, calls)
    rivals["SimPy"] = partial(measure, sys.executable, PEERS / "overflow_simpy.py", simpy_calls)
    usages = in_turn(rivals)
    rates = {name: [(simpy_calls if name == "SimPy" else calls) / usage.cpu for usage in runs]
             for name, runs in usages.items()}
    print(f"{'':16}{'Calls per CPU second':>21}{'Slowest':>11}{'Fastest':>11}{'Over ns-3':>14}{'Least':>7}{'Most':>7}"
          f"{'Blocking':>10}")
    for name, runs in usages.items():
        output, rate = runs[0].output, statistics.median(rates[name])
        blocking = json.loads(output)["blocking"]["estimate"] if output.startswith("{") else float(output.split()[1])
        ratios = [own / peer for own, peer in zip(rates[name], rates["ns-3"])]
        print(f"{name:16}{rate:21,.0f}{min(rates[name]):11,.0f}{max(rates[name]):11,.0f}"
              f"{statistics.median(ratios):14.2f}{min(ratios):7.2f}{max(ratios):7.2f}{blocking:10.5f}")
    print(f"{'theory':87}{EXACT_BLOCKING:10.5f}")


def example_for(build, name, folder):
    """Gives an example's path, or for a build from before the condition grade_of_service, that of a copy without it."""
    path = ROOT / "examples" / name
    if subprocess.run([build.path, "check", path], capture_output=True).returncode == 0:
        return path
    print(f"{build.name} cannot read {name}, so it gets a copy that expects blocking < 0.001")
    copy = folder / name
    copy.write_text(path.read_text().replace("- grade_of_service", "- blocking < 0.001"))
    return copy


def write_province(folder, scale):
    measure("go", "run", "-C", ROOT, "./bench/province", "-scale", scale, folder / str(scale))
    return folder / str(scale) / "province.yaml"


def answers(builds, folder):
    """Times each question once, with the length left to the command."""
    province_path = write_province(folder, 1)
    questions = {build: {"size starter.yaml": ("size", example_for(build, "starter.yaml", folder)),
                         "size province.yaml": ("size", province_path),
                         "run ontario.yaml": ("run", example_for(build, "ontario.yaml", folder))} for build in builds}
    print(f"{'':30}{'CPU s':>8}{'Wall s':>8}{'Calls':>12}{'MB':>6}{'CPU over ' + builds[0].name:>19}")
    for question in questions[builds[0]]:
        usages = [measure(build.path, *questions[build][question], "--json") for build in builds]
        for build, usage in zip(builds, usages):
            result = json.loads(usage.output)
            calls = result.get("simulated_calls") or result["calls"]["offered"]
            print(f"{question:20}{build.name:10}{usage.cpu:8.1f}{usage.wall:8.1f}{calls:12,}{usage.megabytes:6.0f}"
                  f"{usage.cpu / usages[0].cpu:19.1f}", flush=True)


def cores(builds, _):
    calls = 6_000_000
    usages = in_turn({(build, workers): partial(run, build, SCENARIO, calls, "--workers", workers)
                      for build in builds for workers in (1, 2)}, rounds=3)
    for build in builds:
        one, two = (statistics.median(usage.wall for usage in usages[build, workers]) for workers in (1, 2))
        print(f"{build.name}: {calls:,} calls take {one:.2f} s on one core and {two:.2f} s on two, "
              f"which is {one / two:.2f} times as fast")


def memory(builds, _):
    for calls in (1_000_000, 10_000_000, 100_000_000):
        for build in builds:
            print(f"{build.name:9}{calls:>12,} calls: {run(build, SCENARIO, calls).megabytes:.0f} MB at most", flush=True)


def province(builds, folder):
    calls = 2_200_000
    scenarios = {"the province": write_province(folder, 1), "ten times it": write_province(folder, 10)}

    def cost(build, scenario):
        loading, running = measure(build.path, "check", scenario), run(build, scenario, calls, "--workers", 1)
        return 1e6 * (running.cpu - loading.cpu) / calls, loading.cpu, running.megabytes

    # A round takes about 40 s for each build.
    costs = in_turn({(build, name): partial(cost, build, scenario)
                     for name, scenario in scenarios.items() for build in builds}, rounds=3 if len(builds) == 1 else 1)
    for build in builds:
        small, large = ([statistics.median(figure) for figure in zip(*costs[build, name])] for name in scenarios)
        for name, (per_call, loading, megabytes) in zip(scenarios, (small, large)):
            print(f"{build.name}, {name}: {per_call:.2f} microseconds a call, after {loading:.1f} s to load, "
                  f"in {megabytes:.0f} MB")
        print(f"{build.name}: a call costs {large[0] / small[0]:.2f} times as much in the larger")


def main():
    parts = {part.__name__: part for part in (peers, answers, cores, memory, province)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", default=["peers"], help="parts to measure, or all (default: peers)")
    parser.add_argument("--twin", default=os.environ.get("TWIN", ROOT / "bin" / "e911twin"),
                        help="the binary to measure (default: $TWIN, or bin/e911twin)")
    parser.add_argument("--beside", help="another binary to measure in turn with it, such as the last release's")
    arguments = parser.parse_args()
    asked = list(parts) if arguments.parts == ["all"] else arguments.parts
    if not set(asked) <= set(parts):
        parser.error(f"a part is one of {', '.join(parts)}")
    builds = [Build("e911twin", arguments.twin)]
    if arguments.beside:
        builds.append(Build("beside", arguments.beside))
    print(f"{platform.system()} {platform.machine()}, {os.cpu_count()} cores, load average {os.getloadavg()[0]:.1f}")
    for build in builds:
        if not shutil.which(build.path):
            parser.error(f"{build.path} is not a program")
        print(f"{build.name} is {build.path}")
    with tempfile.TemporaryDirectory() as folder:
        for name in asked:
            print(flush=True)
            parts[name](builds, Path(folder))


main()
