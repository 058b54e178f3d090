"""Two other cycle-counting simulators, built and run on Takeuchi's function."""

import resource
import shutil
import subprocess
from dataclasses import dataclass
from pathlib import Path

HERE = Path(__file__).resolve().parent
TIMES = 3  # that a peer works the function out in one timed run

# A 6502 program whose loop runs TURNS times, with two instructions in each turn.
KNOWN_LOOP = """
    .export _main
_main:  ldx #TURNS
again:  dex
        bne again
        txa
        rts
"""


class StudyError(Exception):
    """A measurement could not be made."""


@dataclass(frozen=True)
class Timing:
    cycles: float
    instructions: float
    seconds: float  # of the processor


def timed(*command: str | Path, statuses: tuple[int, ...] = (0,)) -> tuple[str, float]:
    """Gives a command's output, and its seconds of processor time."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    done = subprocess.run(command, capture_output=True, encoding="utf-8", stdin=subprocess.DEVNULL)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    if done.returncode not in statuses:
        raise StudyError(f"{' '.join(map(str, command))} failed:\n{done.stderr}")
    return done.stdout, after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


class Peers:
    def __init__(self, scratch: Path) -> None:
        self.scratch = scratch
        self.source = Path(shutil.copy(HERE / "takeuchi.c", scratch))
        self.for_6502 = self.takeuchi_for_6502(TIMES)
        self.for_avr = scratch / "tak.avr"
        self.simavr_driver = scratch / "simavr"
        avr_options = ["-O2", "-mmcu=atmega328p", f"-DTIMES={TIMES}"]
        timed("avr-gcc", *avr_options, "-o", self.for_avr, self.source)
        timed("cc", "-O2", "-o", self.simavr_driver, HERE / "simavr_driver.c", "-lsimavr", "-lelf")
        self.instructions_of_6502 = self.count_6502_instructions()

    def takeuchi_for_6502(self, times: int) -> Path:
        program = self.scratch / f"tak-{times}.6502"
        timed("cl65", "-t", "sim6502", "-Oirs", f"-DTIMES={times}", "-o", program, self.source)
        return program

    def loop_for_6502(self, turns: int) -> Path:
        source, program = self.scratch / "loop.s", self.scratch / f"loop-{turns}.6502"
        source.write_text(KNOWN_LOOP.replace("TURNS", str(turns)), encoding="utf-8")
        timed("cl65", "-t", "sim6502", "-o", program, source)
        return program

    def indirect_jumps(self, program: Path) -> int:
        """That the host makes while sim65 runs the program."""
        report = self.scratch / "cachegrind.out"
        options = ["--cache-sim=no", "--branch-sim=yes", f"--cachegrind-out-file={report}"]
        timed("valgrind", "--tool=cachegrind", *options, "sim65", program)
        lines = dict(line.partition(": ")[::2] for line in report.read_text("utf-8").splitlines())
        return int(lines["summary"].split()[lines["events"].split().index("Bi")])

    def count_6502_instructions(self) -> int:
        """sim65 reports only cycles, but it makes one indirect jump for each instruction. Taking
        one run's jumps from a longer one's leaves out those of its start and its end."""
        short, long = (self.indirect_jumps(self.loop_for_6502(turns)) for turns in (100, 200))
        if long - short != 200:
            raise StudyError(f"sim65 made {long - short} indirect jumps for 200 instructions")
        once, twice = (self.indirect_jumps(self.takeuchi_for_6502(times)) for times in (1, 2))
        return TIMES * (twice - once)

    def sim65(self) -> Timing:
        output, seconds = timed("sim65", "-c", self.for_6502)
        return Timing(int(output.split()[0]), self.instructions_of_6502, seconds)

    def simavr(self) -> Timing:
        output, _ = timed(self.simavr_driver, self.for_avr)
        return Timing(*map(float, output.splitlines()[-1].split()))
