#!/usr/bin/env python3
"""Runs a command, and prints its wall-clock seconds and its peak resident bytes.

    measure.py COMMAND [ARGUMENT ...]

.NET cannot ask for the peak memory of a child that has ended.
"""
import os
import subprocess
import sys
import time


def main(command: list[str]) -> int:
    start = time.perf_counter()
    child = subprocess.Popen(command, stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(child.pid, 0)
    print(time.perf_counter() - start, usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024))
    return os.waitstatus_to_exitcode(status)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
