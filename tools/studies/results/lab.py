"""Runs programs on Rondo and on the RISC-V, and remembers their figures."""

import csv
import io
import json
import os
import statistics
import subprocess
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import TypeVar

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[2]
BENCHMARKS = ROOT / "firmware/benchmarks"

# The two data caches at which every verdict is given, by their names on the page.
CACHES = {"16 KB": "dcache.size=16384", "256 KB": "dcache.size=262144"}
SMALL, LARGE = CACHES.values()

Figures = dict[str, float]  # by the dotted keys of the statistics
Suite = dict[str, Figures]  # by the programs' names
Item = TypeVar("Item")
Answer = TypeVar("Answer")


class LabError(Exception):
    """An experiment could not be run."""


def output_of(*command: str | Path, folder: Path | None = None) -> str:
    try:
        done = subprocess.run(command, capture_output=True, encoding="utf-8", cwd=folder)
    except OSError as error:
        raise LabError(
            f"cannot run {command[0]} ({error.strerror}): run tools/setup studies, and build again"
        ) from error
    if done.returncode != 0:
        raise LabError(f"{' '.join(map(str, command))} failed:\n{done.stderr}")
    return done.stdout


def in_parallel(job: Callable[[Item], Answer], items: Iterable[Item]) -> list[Answer]:
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        return list(pool.map(job, items))


def total(suite: Suite, key: str) -> float:
    return sum(figures[key] for figures in suite.values())


def mean_ratio(above: Suite, below: Suite, key: str = "cycles") -> float:
    """The geometric mean over the programs of `above`."""
    return statistics.geometric_mean(above[name][key] / below[name][key] for name in above)


def options_for(settings: Iterable[str]) -> list[str]:
    """Each setting is KEY=VALUE or an option, and a string may hold several."""
    words = " ".join(settings).split()
    return [word if word.startswith("-") else f"--set={word}" for word in words]


def numbers_of(row: dict[str, str]) -> Figures:
    if row["status"] != "halted":
        raise LabError(f"{row['program']} ended with `{row['status']}`: {row['message']}")
    return {key: float(text) for key, text in row.items() if text.replace(".", "", 1).isdigit()}


class Lab:
    def __init__(self, rondo: Path, scratch: Path) -> None:
        self.rondo = rondo
        self.scratch = scratch
        self.charts: dict[str, str] = {}
        self.remembered: dict[tuple[str, ...], list[tuple[str, Figures]]] = {}

    def sweep(self, files: Sequence[Path], *options: str) -> list[tuple[str, Figures]]:
        """The files are in one folder. Gives each run's figures, with the stem of its file."""
        key = (*map(str, files), *options)
        if key not in self.remembered:
            names = [file.name for file in files]
            command = ["sweep", *names, *options, "--max-cycles=1e10", "--csv=-"]
            text = output_of(self.rondo, *command, folder=files[0].parent)
            rows = csv.DictReader(io.StringIO(text))
            self.remembered[key] = [(Path(row["program"]).stem, numbers_of(row)) for row in rows]
        return self.remembered[key]

    def suite(self, *settings: str, folder: Path = BENCHMARKS) -> Suite:
        return dict(self.sweep(sorted(folder.glob("*.lisp")), *options_for(settings)))

    def source(self, name: str, text: str) -> Path:
        path = self.scratch / f"{name}.lisp"
        path.write_text(text, encoding="utf-8")
        return path

    def trial(self, program: str, arguments: str) -> Path:
        """One of `programs`, with a call of its `experiment`."""
        text = (HERE / f"programs/{program}.lisp").read_text(encoding="utf-8")
        name = "-".join([program, *arguments.replace("#'", "").split()])
        return self.source(name, f"{text}\n(experiment {arguments})\n")

    def experiment(self, program: str, arguments: str, *settings: str) -> Figures:
        return self.sweep([self.trial(program, arguments)], *options_for(settings))[0][1]

    def chart_sweep(self, name: str, *options: str) -> None:
        path = self.scratch / f"{name}.svg"
        self.sweep(sorted(BENCHMARKS.glob("*.lisp")), *options, f"--svg={path}")
        self.charts[name] = path.read_text(encoding="utf-8")

    def chart_lines(
        self, name: str, title: str, axis: str, steps: Sequence[int], lines: dict[str, list[float]]
    ) -> None:
        arguments = [title, axis, ",".join(map(str, steps))]
        for label, values in lines.items():
            arguments += [label, ",".join(f"{value:.4f}" for value in values)]
        self.charts[name] = output_of(self.rondo.with_name("rondo-chart"), *arguments)

    def code_bytes(self, program: Path) -> int:
        image = self.scratch / f"{program.stem}.elf"
        output_of(self.rondo, "build", program, "-o", image)
        sections = output_of("readelf", "--sections", "--wide", image)
        return int(sections.split(" .text ")[1].split()[3], 16)

    def risc(self, program: Path, defines: Sequence[str], machines: Sequence[str]) -> list[Figures]:
        """Translates a program to C, and gives its figures on each RISC-V machine."""
        stem = self.scratch / "-".join([program.stem, *defines])
        output_of(self.rondo, "build", program, "--emit=c", "-o", f"{stem}.c")
        flags = [f"-D{define}" for define in defines]
        output_of(HERE.parent / "risc/compile", f"{stem}.c", f"{stem}.risc", *flags)
        lines = output_of(self.rondo.with_name("rondo-risc"), f"{stem}.risc", *machines)
        return [json.loads(line) for line in lines.splitlines()]
