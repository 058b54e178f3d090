"""Times Rondo beside sim65, and prints the tables of docs/performance.md.

usage: compare.py RONDO [ROUNDS]"""

import contextlib
import json
import sys
import tempfile
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from statistics import geometric_mean, median

from peers import HERE, Peers, StudyError, Timing, timed

BENCHMARKS = HERE.parents[2] / "firmware/benchmarks"
FOLDERS = {
    "suite": [BENCHMARKS],
    "ordinary": [BENCHMARKS / "ordinary"],
    "kinds": [HERE / "programs", HERE / "programs/ordinary"],
}
SECONDS = 0.15  # that one timed run should take
TRIAL_CYCLES = 10_000_000
CYCLE_LIMIT = 4  # the exit status
WAYS = "--set icache.ways=4 --set dcache.ways=4"
UNTUNED = "--set dstack.capacity=16 --set istack.capacity=64 --set icache.size=1024"


@dataclass(frozen=True)
class Setup:
    """One way to run a group of programs."""

    options: str = ""
    group: str = "suite"
    watched_cell: int = 0  # if it is not 0, the run is made in the debugger


MACHINES = {"default": ""} | {
    f"`{name}`": f"--set rc={name[3:]}" if "=" in name else f"--preset {name}"
    for name in ("baker", "conventional", "tiny", "ideal", "rc=classic", "rc=copy")
}
PLAIN, CLOCKED, KINDS = Setup(), Setup("--engine clock"), Setup(group="kinds")
PEERS = Setup(group="peers")
OTHERS = {
    "default, on the Common Lisp versions": Setup(group="ordinary"),
    "small stacks and a 1 KB icache": Setup(UNTUNED),
    "default, on the clock engine": CLOCKED,
}
LOOKING = {
    "`--profile`": Setup("--profile out.prof"),
    "`--profile` and `--folded`": Setup("--profile out.prof --folded out.folded"),
    "the debugger, watching cell 1": Setup(watched_cell=1),
    "the debugger, watching cell 100": Setup(watched_cell=100),
}

Rate = Callable[[Timing], float]


def cycle_rate(timing: Timing) -> float:
    return timing.cycles / timing.seconds


def instruction_rate(timing: Timing) -> float:
    return timing.instructions / timing.seconds


class Bench:
    """Each program repeats its work without end, and is stopped by a limit on its cycles."""

    def __init__(self, rondo: Path, scratch: Path) -> None:
        self.rondo = rondo
        self.limits: dict[tuple[Setup, str], int] = {}
        self.images: dict[str, dict[str, Path]] = defaultdict(dict)
        for group, folders in FOLDERS.items():
            for source in sorted(file for folder in folders for file in folder.glob("*.lisp")):
                image = self.images[group][source.stem] = scratch / f"{group}-{source.stem}.elf"
                auto = ["--auto"] if source.parent.name == "ordinary" else []
                timed(rondo, "build", source, *auto, "-e", "(benchmark 1000000000)", "-o", image)

    def run(self, setup: Setup, name: str, cycles: int) -> Timing:
        image = self.images[setup.group][name]
        if setup.watched_cell:
            commands = [f"watch cell {setup.watched_cell}", "ignore 1 1000000000"]
            commands += [f"break cycle {cycles}", "continue"]
            script = [word for command in commands for word in ("-ex", command)]
            _, seconds = timed(self.rondo, "debug", image, "--batch", *script)
            return Timing(cycles, 0, seconds)
        options = [*setup.options.split(), f"--max-cycles={cycles}", "-q", "--stats-json", "-"]
        output, _ = timed(self.rondo, "run", image, *options, statuses=(CYCLE_LIMIT,))
        figures = json.loads(output)
        return Timing(figures["cycles"], figures["instructions"], figures["host"]["seconds"])

    def time(self, setup: Setup) -> dict[str, Timing]:
        for name in self.images[setup.group]:
            if (setup, name) not in self.limits:
                trial = self.run(setup, name, TRIAL_CYCLES)
                self.limits[setup, name] = int(cycle_rate(trial) * SECONDS)
        names = self.images[setup.group]
        return {name: self.run(setup, name, self.limits[setup, name]) for name in names}


class Rounds:
    """In each round every setup has one try, and so has sim65 just before it. A ratio is taken
    within such a pair, so that a slow spell of the host falls on both sides."""

    def __init__(self, peers: Peers, bench: Bench, count: int) -> None:
        setups = [*LOOKING.values()]
        setups += [Setup(f"{o} {w}".strip()) for o in MACHINES.values() for w in ("", WAYS)]
        setups += [KINDS, *OTHERS.values()]
        self.sim65: dict[Setup, list[Timing]] = defaultdict(list)
        self.timings: dict[Setup, list[dict[str, Timing]]] = defaultdict(list)
        for number in range(count):
            print(f"round {number + 1} of {count}", file=sys.stderr)
            self.sim65[PEERS].append(peers.sim65())
            self.timings[PEERS].append(
                {"*sim65*": self.sim65[PEERS][-1], "*simavr*": peers.simavr()}
            )
            for setup in setups:
                self.sim65[setup].append(peers.sim65())
                self.timings[setup].append(bench.time(setup))

    def names(self, setup: Setup) -> list[str]:
        return list(self.timings[setup][0])

    def of(self, setup: Setup, rate: Rate, name: str = "") -> list[float]:
        """For each round, one program's rate, or the geometric mean of all."""
        return [
            rate(timings[name]) if name else geometric_mean(map(rate, timings.values()))
            for timings in self.timings[setup]
        ]

    def against_sim65(self, setup: Setup, rate: Rate, name: str = "") -> list[float]:
        return ratios(self.of(setup, rate, name), map(rate, self.sim65[setup]))

    def against_plain(self, setup: Setup, name: str = "") -> list[float]:
        return ratios(self.of(setup, cycle_rate, name), self.of(PLAIN, cycle_rate, name))


def ratios(above: Iterable[float], below: Iterable[float]) -> list[float]:
    return [one / other for one, other in zip(above, below)]


def spread(values: Sequence[float]) -> str:
    return f"{median(values):.2f} ({min(values):.2f}–{max(values):.2f})"


def lowest(values: dict[str, list[float]]) -> str:
    name = min(values, key=lambda name: median(values[name]))
    return f"{name}, {median(values[name]):.2f}"


def print_table(heading: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    for row in (heading, ["---"] + ["---:"] * (len(heading) - 1), *rows):
        print("| " + " | ".join(row) + " |")
    print()


def print_programs(rounds: Rounds, programs: Iterable[tuple[Setup, str]]) -> None:
    def row(setup: Setup, name: str) -> list[str]:
        cells = [name or "**geometric mean**"]
        for rate in (instruction_rate, cycle_rate):
            cells.append(f"{median(rounds.of(setup, rate, name)) / 1e6:.0f}")
            cells.append(spread(rounds.against_sim65(setup, rate, name)))
        return cells

    heading = ["program", "M instructions/s", "× sim65", "M cycles/s", "× sim65"]
    print_table(heading, (row(*program) for program in programs))


def print_machines(rounds: Rounds) -> None:
    def mean(setup: Setup, rate: Rate = instruction_rate) -> str:
        return spread(rounds.against_sim65(setup, rate))

    def row(name: str, setup: Setup, with_ways: str) -> list[str]:
        each = {p: rounds.against_sim65(setup, instruction_rate, p) for p in rounds.names(setup)}
        return [name, mean(setup), with_ways, lowest(each), mean(setup, cycle_rate)]

    rows = [
        row(name, Setup(options), mean(Setup(f"{options} {WAYS}".strip())))
        for name, options in MACHINES.items()
    ]
    rows += [row(name, setup, "") for name, setup in OTHERS.items()]
    print_table(["machine", "instructions/s", "with 4 ways", "slowest program", "cycles/s"], rows)


def print_looking(rounds: Rounds) -> None:
    def row(name: str, setup: Setup) -> list[str]:
        each = {program: rounds.against_plain(setup, program) for program in rounds.names(setup)}
        return [name, spread(rounds.against_plain(setup)), lowest(each)]

    heading = ["with", "share of a plain run's speed", "lowest share"]
    print_table(heading, (row(name, setup) for name, setup in LOOKING.items()))


def main(rondo: str, count: str = "5") -> int:
    program = Path(rondo).resolve()
    try:
        with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
            scratch = Path(folder)
            rounds = Rounds(Peers(scratch), Bench(program, scratch), int(count))
    except StudyError as error:
        print(f"{sys.argv[0]}: {error}", file=sys.stderr)
        return 1
    suite = [(PLAIN, name) for name in [*rounds.names(PLAIN), ""]]
    print_programs(rounds, suite + [(PEERS, name) for name in rounds.names(PEERS)])
    print_programs(rounds, [(KINDS, name) for name in rounds.names(KINDS)])
    print_machines(rounds)
    print_looking(rounds)
    return 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
