"""Time and memory."""

import ctypes
import gc
import multiprocessing
import re
import time
from pathlib import Path


def race(*functions, repeats=3):
    """Each function's last result and best time. They take turns, so drift hits all alike."""
    results, best = [None] * len(functions), [float("inf")] * len(functions)
    for _ in range(repeats):
        for number, function in enumerate(functions):
            results[number] = None
            gc.collect()
            start = time.perf_counter()
            results[number] = function()
            best[number] = min(best[number], time.perf_counter() - start)
    return results, best


def timed(function, repeats=3):
    (result,), (seconds,) = race(function, repeats=repeats)
    return result, seconds


def peak_megabytes(function):
    """How far the resident memory of a forked process rises while it runs `function` (Linux)."""

    def kilobytes(field):
        return int(re.search(rf"{field}:\s*(\d+)", Path("/proc/self/status").read_text())[1])

    def child():
        Path("/proc/self/clear_refs").write_text("5")
        before = kilobytes("VmRSS")
        function()
        sender.send((kilobytes("VmHWM") - before) / 1024)

    ctypes.CDLL(None).malloc_trim(0)  # or the child would reuse freed pages, unseen
    receiver, sender = multiprocessing.Pipe()
    process = multiprocessing.get_context("fork").Process(target=child)
    process.start()
    sender.close()
    rise = receiver.recv()
    process.join()
    return rise


def seconds(value):
    return f"{value * 1000:.3g} ms" if value < 1 else f"{value:.3g} s"


def versus(ours, theirs):
    """Three cells: our time, the peer's, and the ratio."""
    ratio = theirs / ours
    return seconds(ours), seconds(theirs), f"{ratio:,.0f}×" if ratio >= 100 else f"{ratio:.1f}×"
