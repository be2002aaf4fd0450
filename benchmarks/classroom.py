"""A class of 100 on loopback, each settling a slider every 3 s for a minute; then again as a worker is killed."""

import gzip
import http.client
import json
import threading
import time
import urllib.request
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from benchmarks.common import MODELS, report
from benchmarks.serving import serving

VISITORS, EVERY = 100, 3.0


def settle(address: str, visitor: int, turn: int) -> tuple[float, str]:
    """Seconds taken, and "ok", "error" or "wrong". No two requests share a start, which the reply must echo."""
    model = MODELS[visitor % len(MODELS)]
    name, first = model.key_parameters[0], model.compartments[0]
    mark = float(f"{model.quantities[first].default * (1 + (100 * turn + visitor) / 1e4):.6g}")
    scenario = {"values": {name: model.quantities[name].span[1] * (turn + 1) / 40}, "initial": {first: mark}}
    body = json.dumps({"format": 1, "model": model.id, "workspaces": {model.id: {"scenario": scenario}}}).encode()
    start = time.perf_counter()
    try:
        with urllib.request.urlopen(
            urllib.request.Request(address + "api/solve", body, {"Accept-Encoding": "gzip"}), timeout=20
        ) as reply:
            outcome = "ok" if json.loads(gzip.decompress(reply.read()))["series"][0][0] == mark else "wrong"
    except (OSError, KeyError, http.client.HTTPException):
        outcome = "error"
    return time.perf_counter() - start, outcome


def lesson(address: str, turns: int) -> list[object]:
    begin, offsets = time.perf_counter(), np.random.default_rng(0).uniform(0, EVERY, VISITORS)

    def visit(visitor: int) -> list[tuple[float, str]]:
        results = []
        for turn in range(turns):
            time.sleep(max(0, begin + offsets[visitor] + EVERY * turn - time.perf_counter()))
            results.append(settle(address, visitor, turn))
        return results

    with ThreadPoolExecutor(VISITORS) as pool:
        times, outcomes = zip(
            *(result for results in pool.map(visit, range(VISITORS)) for result in results), strict=True
        )
    median, p95 = 1e3 * np.percentile(times, [50, 95])
    return [len(times), outcomes.count("error"), outcomes.count("wrong"), median, p95]


def main() -> None:
    with serving() as (address, server):
        alone = 1e3 * np.median([settle(address, visitor, 0)[0] for visitor in range(40)])
        rows = [["100 visitors, 60 s", *lesson(address, 20), alone]]
        memory = max(worker.memory_info().rss for worker in server.children()) / 1e6
        threading.Timer(5, server.children()[0].kill).start()
        rows.append(["The same for 15 s, a worker killed", *lesson(address, 5), alone])
    report(
        "A class",
        ["Load", "Requests", "Errors", "Another's result", "Median, ms", "p95, ms", "One visitor alone, ms"],
        rows,
    )
    print(f"\nLargest worker after the class: {memory:.0f} MB resident.")
