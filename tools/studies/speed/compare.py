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
    """Every simulator and program is run once in a round, so that all have as many tries, and a
    slow spell of the host falls on all of them."""

    def __init__(self, peers: Peers, bench: Bench, count: int) -> None:
        setups = [Setup(f"{o} {w}".strip()) for o in MACHINES.values() for w in ("", WAYS)]
        setups += [KINDS, *OTHERS.values(), *LOOKING.values()]
        self.sim65: list[Timing] = []
        self.simavr: list[Timing] = []
        self.rondo: dict[Setup, list[dict[str, Timing]]] = defaultdict(list)
        for number in range(count):
            print(f"round {number + 1} of {count}", file=sys.stderr)
            self.simavr.append(peers.simavr())
            self.sim65.append(peers.sim65())
            for setup in setups:
                self.rondo[setup].append(bench.time(setup))

    def of(self, setup: Setup, rate: Rate, name: str = "") -> list[float]:
        """For each round, one program's rate, or the geometric mean of all."""
        return [
            rate(timings[name]) if name else geometric_mean(map(rate, timings.values()))
            for timings in self.rondo[setup]
        ]

    def against_sim65(self, rates: Sequence[float], rate: Rate) -> str:
        return spread(rates, median(map(rate, self.sim65)))

    def slowest(self, setup: Setup, rate: Rate) -> str:
        medians = {name: median(self.of(setup, rate, name)) for name in self.rondo[setup][0]}
        name = min(medians, key=medians.__getitem__)
        return f"{name}, {medians[name] / median(map(rate, self.sim65)):.2f}"


def spread(rates: Sequence[float], unit: float) -> str:
    return f"{median(rates) / unit:.2f} ({min(rates) / unit:.2f}–{max(rates) / unit:.2f})"


def print_table(heading: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    for row in (heading, ["---"] + ["---:"] * (len(heading) - 1), *rows):
        print("| " + " | ".join(row) + " |")
    print()


def print_programs(rounds: Rounds, setup: Setup, with_peers: bool) -> None:
    def row(name: str, rates_by: Callable[[Rate], list[float]]) -> list[str]:
        cells = [name]
        for rate in (instruction_rate, cycle_rate):
            rates = rates_by(rate)
            cells += [f"{median(rates) / 1e6:.0f}", rounds.against_sim65(rates, rate)]
        return cells

    rows = [row(name, lambda rate: rounds.of(setup, rate, name)) for name in rounds.rondo[setup][0]]
    if with_peers:
        rows.append(row("**geometric mean**", lambda rate: rounds.of(setup, rate)))
        rows.append(row("*sim65*", lambda rate: list(map(rate, rounds.sim65))))
        rows.append(row("*simavr*", lambda rate: list(map(rate, rounds.simavr))))
    print_table(["program", "M instructions/s", "× sim65", "M cycles/s", "× sim65"], rows)


def print_machines(rounds: Rounds) -> None:
    def mean(setup: Setup, rate: Rate) -> str:
        return rounds.against_sim65(rounds.of(setup, rate), rate)

    def row(name: str, setup: Setup, with_ways: str) -> list[str]:
        slowest = rounds.slowest(setup, instruction_rate)
        return [name, mean(setup, instruction_rate), with_ways, slowest, mean(setup, cycle_rate)]

    rows = [
        row(name, Setup(options), mean(Setup(f"{options} {WAYS}".strip()), instruction_rate))
        for name, options in MACHINES.items()
    ]
    rows += [row(name, setup, "") for name, setup in OTHERS.items()]
    print_table(["machine", "instructions/s", "with 4 ways", "slowest program", "cycles/s"], rows)


def print_looking(rounds: Rounds) -> None:
    def row(name: str, setup: Setup) -> list[str]:
        shares = {
            program: median(rounds.of(setup, cycle_rate, program))
            / median(rounds.of(PLAIN, cycle_rate, program))
            for program in rounds.rondo[setup][0]
        }
        worst = min(shares, key=shares.__getitem__)
        mean = spread(rounds.of(setup, cycle_rate), median(rounds.of(PLAIN, cycle_rate)))
        return [name, mean, f"{worst}, {shares[worst]:.2f}"]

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
    print_programs(rounds, PLAIN, with_peers=True)
    print_programs(rounds, KINDS, with_peers=False)
    print_machines(rounds)
    print_looking(rounds)
    return 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
