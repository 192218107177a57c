"""Run each benchmark in a process of its own, on one thread, and print its ratios beside their targets."""

import os
import subprocess
import sys

NAMES = ["startup", "sweep", "any_code", "orbits", "answer", "encode", "primes", "wide"]
NAMES += ["scale", "narrow", "short_rows", "decoding", "cluster", "soak", "repaint", "first_workbench"]
ONE_THREAD = dict.fromkeys(["ROBUSTPIR_THREADS", "OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "NUMBA_NUM_THREADS"], "1")

if unknown := set(sys.argv[1:]) - set(NAMES):
    sys.exit(f"there is no benchmark {unknown.pop()!r}: choose from {', '.join(NAMES)}")
failed = False
for name in sys.argv[1:] or NAMES:
    print(f"\n{name}", flush=True)
    failed |= bool(subprocess.call([sys.executable, "-m", f"benchmarks.{name}"], env=os.environ | ONE_THREAD))
sys.exit(failed)
