#!/usr/bin/python3
"""The model of testdata/scenarios/bench.yaml as a planner would write it in SimPy.

Needs Debian's python3-simpy3. Usage: overflow_simpy.py CALLS
"""
import random
import sys

import simpy

RATE, TALK, ANSWER, PHASE2, TRUNKS = 600 / 3600, 120.0, 3.0, 8.0, (24, 10)


def main(calls: int) -> None:
    rng, env = random.Random(1), simpy.Environment()
    busy, count = [0, 0], {"blocked": 0, "phase2": 0}

    def locate(live):
        yield env.timeout(rng.expovariate(1 / PHASE2))
        count["phase2"] += live[0]

    def call():
        group = next((g for g in (0, 1) if busy[g] < TRUNKS[g]), None)
        if group is None:
            count["blocked"] += 1
            return
        busy[group] += 1
        live = [True]
        env.process(locate(live))
        yield env.timeout(ANSWER)
        yield env.timeout(rng.expovariate(1 / TALK))
        live[0] = False
        busy[group] -= 1

    def source():
        for _ in range(calls):
            yield env.timeout(rng.expovariate(RATE))
            env.process(call())

    env.process(source())
    env.run()
    print(f"blocking {count['blocked'] / calls:.6f} phase2 {count['phase2'] / calls:.4f}")


main(int(sys.argv[1]))
