"""Run a command with its output on standard error, and print its seconds and its biggest process's kilobytes.

A process starts with its parent's peak memory as its own, so the parent must be small.
"""

import resource
import subprocess
import sys
import time

start = time.perf_counter()
status = subprocess.call(sys.argv[1:], stdout=sys.stderr)
print(time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
sys.exit(status)
