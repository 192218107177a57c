"""200 retrievals from live nodes under random faults. Each must give the right bytes, or fail for a true reason."""

import random
import sys
import threading
from collections import Counter

import robustpir as rp

if __name__ == "__main__":
    rng, scheme = random.Random(0), rp.RobustPIR(rp.Code.reed_solomon(5, 2), nu=2)
    files = [rng.randbytes(rng.randrange(200_000)) for _ in range(6)]
    outcomes, faults = Counter[str](), Counter[str]()
    with rp.LiveCluster(scheme.encode(files), deadline=0.4) as cluster:
        for _ in range(200):
            for node, state in cluster.states.items():
                if state == "delayed":
                    cluster.delay(node, 0)
                elif state != "up" and rng.random() < 0.5:
                    cluster.restart(node)
            healthy = [node for node, state in cluster.states.items() if state == "up"]
            lying, timers = [], []
            for node in rng.sample(healthy, min(len(healthy), rng.choice([0, 1, 1, 2]))):
                fault = rng.choices(["delay", "kill", "freeze", "kill in flight", "lie"], [8, 1, 1, 1, 1])[0]
                faults[fault] += 1
                if fault == "delay":
                    cluster.delay(node, rng.uniform(0, 2 * cluster.deadline))
                elif fault == "kill in flight":
                    timers.append(threading.Timer(rng.uniform(0, 0.01), cluster.kill, [node]))
                    timers[-1].start()
                elif fault == "lie":
                    lying.append(node)
                else:
                    getattr(cluster, fault)(node, layer=rng.choice([1, 2]))
            wanted = rng.randint(1, len(files))
            run = scheme.attempt(cluster, wanted, lying=lying)
            for timer in timers:
                timer.join()
            if run.file is None:
                outcomes["refused" if len(run.down) > 2 or lying else "REFUSED WITHOUT CAUSE"] += 1
            else:
                outcomes["right" if run.file == files[wanted - 1] else "WRONG"] += 1
    print(f"  outcomes {dict(outcomes)}\n  faults {dict(faults)}")
    sys.exit(not outcomes.keys() <= {"right", "refused"})
