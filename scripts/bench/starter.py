"""Run a command with its output on standard error, and print its seconds, CPU seconds and biggest process's kilobytes.

A process starts with its parent's peak memory as its own, so the parent must be small.
"""

import resource
import subprocess
import sys
import time

start = time.perf_counter()
status = subprocess.call(sys.argv[1:], stdout=sys.stderr)
usage = resource.getrusage(resource.RUSAGE_CHILDREN)
print(time.perf_counter() - start, usage.ru_utime + usage.ru_stime, usage.ru_maxrss)
sys.exit(status)
