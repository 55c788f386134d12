#!/usr/bin/env python3
"""Sends calls from SIPp through a live network to another SIPp, and fails unless it holds the rate with none lost."""

import argparse
import json
import socket
import subprocess
import sys
import tempfile
import time
from pathlib import Path

TWIN = Path(__file__).resolve().parent.parent / "bin" / "e911twin"
TALK_S = 2
# The last call may take this much longer than its talk time before the twin counts as having fallen behind.
SLACK_S = 3

SCENARIO = """\
version: 1
tandems: [{id: t1}]
ali_hosts: [{id: ali1}, {id: ali2}]
carriers: [{id: abc}]
switches: [{id: msc, carrier: abc, routes: [msc-t1], sip: {listen: 0, calls_per_second: 1000}}]
psaps: [{id: city, positions: 1000, sip: {uri: "sip:psap@127.0.0.1:%d"}}]
esns: [{esn: 1, psap: city}]
sectors: [{esrd: 416-511-0001, switch: msc, esn: 1, lat: 43.77, lon: -79.41, address: 100 MAIN ST}]
trunk_groups:
  - {id: msc-t1, from: msc, to: t1, trunks: 1000, default_esn: 1, signalling: SIP}
  - {id: t1-city, from: t1, to: city, trunks: 1000, signalling: SIP}
"""


def free_port():
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def start_sipp(folder, port, *args):
    local = ["-i", "127.0.0.1", "-mi", "127.0.0.1", "-ci", "127.0.0.1", "-bind_local", "-p", str(port)]
    command = ["sipp", *local, "-nostdin", "-recv_timeout", "60000", *map(str, args)]
    return subprocess.Popen(command, cwd=folder, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)


def await_address(twin):
    said = ""
    for line in twin.stderr:
        if " takes SIP calls on " in line:
            return line.split()[-1]
        said += line
    sys.exit("the twin did not start:\n" + said)


def measure(folder, rate, calls, started):
    port = free_port()
    scenario = Path(folder, "sip.yaml")
    scenario.write_text(SCENARIO % port)
    callee = start_sipp(folder, port, "-sn", "uas", "-m", calls)
    started.append(callee)
    command = [TWIN, "run", scenario, "--live", "--calls", str(calls), "--json"]
    twin = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)
    started.append(twin)
    address = await_address(twin)
    began = time.monotonic()
    caller = start_sipp(folder, free_port(), "-sn", "uac", "-s", "4165110001", "-r", rate, "-m", calls, "-l", calls,
                        "-d", TALK_S * 1000, address)
    started.append(caller)
    caller.wait()
    elapsed = time.monotonic() - began
    result = json.loads(twin.communicate(timeout=90)[0])
    return result, elapsed, caller.returncode == 0 and callee.wait(timeout=90) == 0


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rate", type=int, default=20, help="calls a second")
    parser.add_argument("--seconds", type=int, default=120, help="how long to dial")
    options = parser.parse_args()
    calls = options.rate * options.seconds
    started = []
    with tempfile.TemporaryDirectory() as folder:
        try:
            result, elapsed, both_content = measure(folder, options.rate, calls, started)
        finally:
            for process in started:
                process.terminate()
                process.wait()
    answered = result["calls"]["answered"]
    machinery = result["live"]
    behind = elapsed - options.seconds - TALK_S
    print(f"{calls} calls at {options.rate} a second: {answered} answered, {calls - answered} lost")
    print(f"both SIPps report {'every call successful' if both_content else 'FAILED calls'}")
    print(f"the last call ended {behind:.1f} s behind its schedule")
    print(f"requests were {machinery['mean_lag_s'] * 1000:.0f} ms late on average, and the latest event "
          f"{machinery['worst_lag_s'] * 1000:.0f} ms")
    for problem in machinery.get("problems") or []:
        print("invalid:", problem)
    held = answered == calls and both_content and machinery["valid"] and behind < SLACK_S
    print("held" if held else "NOT held")
    return 0 if held else 1


if __name__ == "__main__":
    sys.exit(main())
