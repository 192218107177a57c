"""What a frozen node costs, and how much a second worker speeds a sweep up."""

import os
from functools import partial

import robustpir as rp

from .timing import best, report, seconds

if __name__ == "__main__":
    scheme = rp.RobustPIR(rp.Code.reed_solomon(5, 2), nu=2)
    with rp.LiveCluster(scheme.encode([os.urandom(10**6) for _ in range(10)]), deadline=0.5) as cluster:
        (healthy,) = best(partial(scheme.retrieve, cluster, 1))
        cluster.freeze(2)
        frozen = max(seconds(partial(scheme.retrieve, cluster, 1)) for _ in range(5))
        report("a frozen node: added time / deadline, worst of 5", (frozen - healthy) / cluster.deadline, most=1.5)

    long = rp.RobustPIR(rp.Code.reed_solomon(16, 10), nu=5)
    with rp.LiveCluster(rp.ChorTwoServers().encode([b""])) as two_workers:
        sweep = partial(rp.sweep, long, progress=False)
        local, spread = best(sweep, partial(sweep, two_workers.client.get_executor()), rounds=2)
        report("a sweep of 6,885 patterns: speed on two workers / local", local / spread, note=f"{local:.1f} s locally")
