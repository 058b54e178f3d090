"""The claims of Baker's paper on permutation stacks."""

import re
import statistics

from lab import BENCHMARKS, CACHES, HERE, ROOT, SMALL, Lab, LabError, mean_ratio, total
from page import Page, Section, by_cache, grouped, percent, times

RETURN_ADDRESSES = 128
TAG_BITS = 20


def permutations(lab: Lab, page: Page) -> None:
    def ratios(setting: str) -> list[float]:
        return [
            mean_ratio(lab.suite(cache, setting), lab.suite(cache)) for cache in CACHES.values()
        ]

    def within(width: int) -> float:
        return sum(total(lab.suite(SMALL), f"perm.depths.{depth + 1}") for depth in range(width))

    every = within(32) + total(lab.suite(SMALL), "perm.depths.deeper")
    serial = ratios("perm.unit=serial")
    rows = [["a word a clock", *map(times, serial), ""]] + [
        [
            f"{width} words wide",
            *map(times, ratios(f"perm.width={width}")),
            percent(within(width), every),
        ]
        for width in (2, 3, 4, 8, 32)
    ]
    page.table(["unit", *by_cache("cycles"), "permutations within its reach"], rows)
    page.claim(
        "One-clock permutations pay",
        "cycles when words move one at a time, divided by the default's",
        serial,
        lambda ratio: ratio > 1.1,
    )
    lab.chart_sweep("width", "--vary=perm.width=2,3,4,6,8,12,16,32", "--relative")


def capacity(lab: Lab, page: Page) -> None:
    def shares(cache: str, words: int) -> dict[str, float]:
        suite = lab.suite(cache, f"dstack.capacity={words}")
        return {name: run["stalls.dstack"] / run["cycles"] for name, run in suite.items()}

    def means(words: int) -> list[float]:
        return [statistics.mean(shares(cache, words).values()) for cache in CACHES.values()]

    rows = []
    for words in (16, 32, 64, 256):
        worst = [
            max(shares(cache, words).items(), key=lambda pair: pair[1]) for cache in CACHES.values()
        ]
        cells = [
            text
            for mean, (name, share) in zip(means(words), worst)
            for text in (percent(mean), f"{percent(share)} ({name})")
        ]
        rows.append([str(words), *cells])
    page.table(["words on chip", *by_cache("mean share", "worst share")], rows)
    page.claim(
        "A small stack cache is enough",
        "mean share of clocks spent spilling and filling, with 64 words on chip",
        means(64),
        lambda share: share < 0.02,
        percent,
    )


def area_of(row: str) -> float:
    """In mm², from a table of the hardware manual."""
    manual = (ROOT / "docs/hardware.md").read_text(encoding="utf-8")
    found = re.search(rf"^\| {re.escape(row)} \| ([\d.]+) \|", manual, re.MULTILINE)
    if found is None:
        raise LabError(f"docs/hardware.md has no area for {row}")
    return float(found[1])


def control(lab: Lab, page: Page) -> None:
    area = area_of("`instruction_stack`")
    bits = area / area_of("the same AND, from and to a file of 64 registers") * 64 * 64
    size = 64
    while 2 * size * (8 + TAG_BITS / 64) + 32 * RETURN_ADDRESSES <= bits:
        size *= 2
    page.text(
        f"The instruction stack takes {times(area)} mm². At the density of the register file in "
        f"[Hardware](hardware.md#bakers-4-5-gate-delays), that area holds {grouped(bits)} bits: "
        f"enough for {RETURN_ADDRESSES} return addresses and a cache of {grouped(size)} bytes."
    )
    cases = {
        "the same cache behind both": ("", "control=pc"),
        "equal area, and no other cache": (
            "icache.size=0",
            f"control=pc icache.size={size} istack.capacity={RETURN_ADDRESSES}",
        ),
        "no cache behind either": ("icache.size=0", "control=pc icache.size=0"),
    }
    means = {}
    rows = []
    for label, (stack, counter) in cases.items():
        pairs = [(lab.suite(cache, stack), lab.suite(cache, counter)) for cache in CACHES.values()]
        means[label] = [mean_ratio(*pair) for pair in pairs]
        each = sorted(
            (run["cycles"] / pairs[0][1][name]["cycles"], name) for name, run in pairs[0][0].items()
        )
        rows.append(
            [label, *map(times, means[label])]
            + [f"{times(ratio)} ({name})" for ratio, name in (each[0], each[-1])]
        )
    page.table(["with", *CACHES, "best at 16 KB", "worst at 16 KB"], rows)
    cached, equal, _ = means.values()
    for claim, measure, ratios in (
        (
            "An instruction stack beats a program counter",
            "its cycles divided by a program counter's, with the same cache behind both",
            cached,
        ),
        (
            "An instruction stack makes a better code cache",
            "its cycles divided by those with a cache of equal area",
            equal,
        ),
    ):
        page.claim(claim, measure, ratios, lambda ratio: ratio < 0.98)


def loops(lab: Lab, page: Page) -> None:
    def per_turn(way: str, key: str, cache: str = SMALL, turns: int = 10000) -> float:
        return lab.experiment("loops", f"#'{way} {turns}", cache)[key] / turns

    ways = {"by name": "named", "passed itself": "self-passing", "through Y": "through-y"}
    keys = ("cycles", "instructions", "heap.allocations")
    rows = [
        [label, *(f"{per_turn(way, key):.1f}" for key in keys)]
        + [grouped(lab.experiment("loops", f"#'{way} 10000", SMALL)["istack.peak_depth"])]
        for label, way in ways.items()
    ]
    page.table(
        [
            "for each turn",
            "cycles",
            "instructions",
            "objects made",
            "peak of the instruction stack",
        ],
        rows,
    )
    page.claim(
        "Tail recursion is iteration",
        "clocks for each instruction of a loop",
        [
            per_turn("named", "cycles", cache) / per_turn("named", "instructions", cache)
            for cache in CACHES.values()
        ],
        lambda ratio: ratio < 1.01,
    )
    page.claim(
        "Recursion through Y costs O(1) a call",
        "the cycles of a turn in a loop of 100,000, divided by those in a loop of 1,000",
        [
            per_turn("through-y", "cycles", cache, 100000)
            / per_turn("through-y", "cycles", cache, 1000)
            for cache in CACHES.values()
        ],
        lambda ratio: ratio < 1.1,
    )


def parallel(lab: Lab, page: Page) -> None:
    texts = [
        path.read_text(encoding="utf-8")
        for path in (HERE / "programs/scalar.lisp", BENCHMARKS / "fft.lisp")
    ]
    scalar = lab.source("scalar-fft", "\n".join(texts))
    without = [lab.sweep([scalar], f"--set={cache}")[0][1]["cycles"] for cache in CACHES.values()]
    within = [lab.suite(cache)["fft"]["cycles"] for cache in CACHES.values()]
    page.table(
        ["cycles of `fft`", *CACHES],
        [["scalar", *map(grouped, without)], ["with `pair*` and `fft4`", *map(grouped, within)]],
    )
    page.claim(
        "Parallel units speed up an FFT",
        "cycles without the parallel units, divided by those with them",
        [slow / fast for slow, fast in zip(without, within)],
        lambda ratio: ratio > 1.1,
    )
    share = area_of("`parallel_unit`") / area_of("**the whole chip**")
    page.text(f"They take {percent(share)} of the chip's logic, and no other benchmark uses them.")


def copying(lab: Lab, page: Page) -> None:
    pairs = [(lab.suite(cache, "rc=copy"), lab.suite(cache)) for cache in CACHES.values()]
    ratios = {
        name: [copied[name]["cycles"] / counted[name]["cycles"] for copied, counted in pairs]
        for name in pairs[0][0]
    }
    rows = [[name, *map(times, pair)] for name, pair in ratios.items() if max(pair) >= 1.1]
    page.table(["programs that `rc=copy` slows by a tenth or more", *CACHES], rows)
    page.claim(
        "Copying can take the place of counts",
        "cycles with `rc=copy`, divided by the default's",
        [mean_ratio(*pair) for pair in pairs],
        lambda ratio: ratio < 1.1,
    )


SECTIONS: list[Section] = [permutations, capacity, control, loops, parallel, copying]
