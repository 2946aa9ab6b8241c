"""Every figure in docs/benchmarks.md, beside its peer. Needs the `peers` extra.

    COURSE_BENCHMARKS=FOLDER python tests/benchmarks/everything.py [PART ...]

Each part has a process of its own, so that none inherits another's memory or imports.
"""

import subprocess
import sys
from pathlib import Path

PARTS = {
    "annealing": ["kroA100", "pcb442", "pr1002", "usa13509", "ry48p", "binpack1", "binpack5"],
    "tour_peers": [],
    "tabu": [],
    "iterated": [],
    "networks": [],
    "evolution": [],
    "bbob": [],
    "swarms": [],
    "ants": [],
    "designs": [],
    "overheads": [],
    "lessons": [],
    "slides": [],
    "book": [],
    "playgrounds": [],
    "grading": [],
}


def succeeds(part):
    print(f"\n## {part}", flush=True)
    script = Path(__file__).with_name(f"{part}.py")
    return subprocess.run([sys.executable, script, *PARTS[part]]).returncode == 0


def main(names):
    if unknown := set(names) - set(PARTS):
        sys.exit(f"no such part: {', '.join(sorted(unknown))}. Choose from {', '.join(PARTS)}")
    if short := [part for part in names or PARTS if not succeeds(part)]:
        sys.exit(f"failed, or missed a goal: {', '.join(short)}")


if __name__ == "__main__":
    main(sys.argv[1:])
