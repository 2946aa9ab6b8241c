"""Get the states of each lesson's widgets: from the cache, or by running the lesson."""

import json
import os
import subprocess
import sys
import threading
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path

from joblib import cpu_count
from tqdm import tqdm

from course_lib.arguments import whole_number
from course_lib.classroom.sliders import cache
from course_lib.classroom.sliders.controls import Sliders
from course_lib.classroom.slides.cells import widget_outputs
from course_lib.classroom.slides.deck import read_cells

MOST_JOBS_BY_DEFAULT = 4
DRAW = [sys.executable, "-c", f"from {__package__}.drawing import main; main()"]


@dataclass
class Lesson:
    path: Path
    code: list[str]
    folder: Path
    shown: dict[int, int]  # for each code cell with widgets among its stored outputs, how many
    drawn: dict[int, cache.Widgets] = field(default_factory=dict)

    @property
    def wanted(self) -> list[int]:
        return [cell for cell in self.shown if cell not in self.drawn]

    def sliders(self) -> Sliders:
        other = {"still": "it is not made by views.explore"}
        widgets = {
            cell: self.drawn[cell] if len(self.drawn[cell]) == count else [other] * count
            for cell, count in self.shown.items()
        }
        return Sliders(self.path.stem, self.folder, widgets)


def draw_sliders(notebooks: Sequence[Path], jobs: int | None) -> dict[Path, Sliders]:
    """Warns of each widget that stays a picture."""
    jobs = min(cpu_count(), MOST_JOBS_BY_DEFAULT) if jobs is None else whole_number("--jobs", jobs)
    library = cache.library_key()
    lessons = [_read(path, library) for path in notebooks]
    cache.forget_the_unused()
    if total := sum(len(lesson.wanted) for lesson in lessons):
        bar = tqdm(desc="Sliders", total=total, unit="widget", miniters=0, mininterval=1)
        with bar, ThreadPoolExecutor(jobs) as pool:
            studio = Studio(bar)
            try:
                list(pool.map(studio.finish, lessons))
            finally:
                studio.close()
    found = {lesson.path: lesson.sliders() for lesson in lessons}
    for path, sliders in found.items():
        for warning in sliders.warnings():
            print(f"warning: {path.name}: {warning}", file=sys.stderr)
    return found


def _read(path: Path, library: str) -> Lesson:
    cells = [cell for cell in read_cells(path) if cell.cell_type == "code"]
    code = [cell.source for cell in cells]
    shown = {n: count for n, cell in enumerate(cells) if (count := len(widget_outputs(cell)))}
    folder = cache.folder_for(code, library)
    drawn = {cell: found for cell in shown if (found := cache.recall(folder, cell)) is not None}
    return Lesson(path, code, folder, shown, drawn)


class Studio:
    """The drawing processes of one build, which share a progress bar and are stopped together."""

    def __init__(self, bar: tqdm) -> None:
        self.bar, self.pictures, self.is_closed = bar, 0, False
        self.processes: list[subprocess.Popen[bytes]] = []
        self.lock = threading.Lock()

    def finish(self, lesson: Lesson) -> None:
        while (before := lesson.wanted) and not self.is_closed:
            error = self._run(lesson)
            if (error or lesson.wanted == before) and not self.is_closed:
                still = {"still": f"the lesson did not run: {error or 'Python stopped'}"}
                for cell in lesson.wanted:
                    lesson.drawn[cell] = [still] * lesson.shown[cell]
                    self._advance(widgets=1)

    def close(self) -> None:
        with self.lock:
            self.is_closed = True
            for process in self.processes:
                process.kill()

    def _run(self, lesson: Lesson) -> str | None:
        code = lesson.code[: lesson.wanted[-1] + 1]
        job = {"code": code, "wanted": lesson.wanted, "folder": str(lesson.folder)}
        with self.lock:
            if self.is_closed:
                return None
            process = subprocess.Popen(
                DRAW,
                cwd=lesson.path.parent,
                env=os.environ | {"MPLBACKEND": "agg", "PYTHONIOENCODING": "utf-8"},
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
            )
            self.processes.append(process)
        assert process.stdin and process.stdout
        with process:
            process.stdin.write(json.dumps(job).encode())
            process.stdin.close()
            for message in map(json.loads, process.stdout):
                if "error" in message:
                    return message["error"]
                if "cell" in message:
                    lesson.drawn[message["cell"]] = message["widgets"]
                    cache.remember(lesson.folder, message["cell"], message["widgets"])
                self._advance(widgets="cell" in message, pictures="picture" in message)
        return None

    def _advance(self, widgets: int, pictures: int = 0) -> None:
        with self.lock:
            self.pictures += pictures
            self.bar.set_postfix_str(f"{self.pictures} pictures", refresh=False)
            self.bar.update(widgets)
