"""The suite itself, and Rondo against other machines."""

from lab import (
    BENCHMARKS,
    CACHES,
    LARGE,
    SMALL,
    Figures,
    Lab,
    Suite,
    in_parallel,
    mean_ratio,
    total,
)
from page import Page, Section, by_cache, grouped, percent, times

COUNTS, TRACING = "counts", "tracing"
MANAGERS: dict[str, list[str]] = {
    COUNTS: [],
    TRACING: ["RONDO_TRACING", "RONDO_HEAP_BYTES=1048576"],
    "tracing, 64 KB heap": ["RONDO_TRACING", "RONDO_HEAP_BYTES=65536"],
    "tracing, never collecting": ["RONDO_TRACING", "RONDO_HEAP_BYTES=268435456"],
}

# What else is tried: the rival's settings, and Rondo's.
VARIATIONS = {
    "as above": ("", ""),
    "a taken branch costs nothing": ("branch=0", ""),
    "a taken branch costs 2 more clocks": ("branch=2", ""),
    "both have 4-way data caches": ("dcache.ways=4", "dcache.ways=4"),
    "both wait 100 clocks for memory": ("memory.latency=100", "memory.latency=100"),
}

Rivals = dict[tuple[str, str, str], Suite]  # by manager, cache and variation


def suite(lab: Lab, page: Page) -> None:
    small, large = lab.suite(SMALL), lab.suite(LARGE)
    rows = [
        [name, grouped(run["instructions"]), percent(run["mix.permute"], run["instructions"])]
        + [
            text
            for each in (run, large[name])
            for text in (grouped(each["cycles"]), percent(each["stalls.dcache"], each["cycles"]))
        ]
        for name, run in small.items()
    ]
    page.table(["program", "instructions", "permuting", *by_cache("cycles", "waiting")], rows)
    page.text(f"These counts are of timing model {grouped(small['tak']['timing_model'])}.")


def measure_rivals(lab: Lab) -> Rivals:
    machines = [(cache, variation) for cache in CACHES.values() for variation in VARIATIONS]
    settings = [f"{cache} {VARIATIONS[variation][0]}" for cache, variation in machines]
    jobs = [(name, manager) for name in lab.suite(SMALL) for manager in MANAGERS]
    answers = in_parallel(
        lambda job: lab.risc(BENCHMARKS / f"{job[0]}.lisp", MANAGERS[job[1]], settings), jobs
    )
    rivals: Rivals = {}
    for (name, manager), runs in zip(jobs, answers):
        for (cache, variation), figures in zip(machines, runs):
            rivals.setdefault((manager, cache, variation), {})[name] = figures
    return rivals


def best_rival(rivals: Rivals, cache: str, variation: str) -> Suite:
    suites = [rivals[manager, cache, variation] for manager in MANAGERS]
    return {
        name: min((each[name] for each in suites), key=lambda figures: figures["cycles"])
        for name in suites[0]
    }


def cycles_table(lab: Lab, page: Page, rivals: Rivals) -> None:
    columns = [
        (lab.suite(cache), rivals[manager, cache, "as above"])
        for cache in CACHES.values()
        for manager in (COUNTS, TRACING)
    ]

    def cell(ours: Figures, theirs: Figures) -> str:
        return f"{grouped(theirs['cycles'])} ({times(ours['cycles'] / theirs['cycles'])})"

    rows = [
        [name, *(cell(ours[name], theirs[name]) for ours, theirs in columns)]
        for name in columns[0][0]
    ]
    rows.append(["geometric mean", *(f"({times(mean_ratio(*column))})" for column in columns)])
    page.text("The rivals' cycles, and in brackets Rondo's divided by them:")
    page.table(["program", *by_cache(COUNTS, TRACING)], rows)


def detail_table(lab: Lab, page: Page, rivals: Rivals) -> None:
    ours = {
        name: {
            **figures,
            "code.bytes": lab.code_bytes(BENCHMARKS / f"{name}.lisp"),
            "pause.worst_cycles": figures["allocator.worst_cycles"],
        }
        for name, figures in lab.suite(SMALL).items()
    }
    machines = [ours, *(rivals[manager, SMALL, "as above"] for manager in (COUNTS, TRACING))]
    columns = {
        "instructions, thousands": ("instructions", 1000),
        "memory traffic, KB": ("memory.bytes", 1024),
        "code, KB": ("code.bytes", 1024),
        "worst pause, clocks": ("pause.worst_cycles", 1),
    }
    rows = [
        [name]
        + [
            " / ".join(grouped(machine[name][key] / unit) for machine in machines)
            for key, unit in columns.values()
        ]
        for name in ours
    ]
    page.text("At 16 KB, with each figure given for Rondo / counts / tracing:")
    page.table(["program", *columns], rows)
    larger = [
        lab.suite(LARGE),
        *(rivals[manager, LARGE, "as above"] for manager in (COUNTS, TRACING)),
    ]
    traffic = " / ".join(grouped(total(machine, "memory.bytes") / 1024) for machine in larger)
    tak = machines[2]["tak"]
    page.text(
        f"At 256 KB the whole suite's traffic is {traffic} KB. With tracing, tak is "
        f"{grouped(tak['instructions'])} instructions, of which "
        f"{grouped(tak['loads'] + tak['stores'])} are loads and stores."
    )


def registers(lab: Lab, page: Page) -> None:
    rivals = measure_rivals(lab)
    cycles_table(lab, page, rivals)
    detail_table(lab, page, rivals)

    def against(manager: str) -> list[float]:
        return [
            mean_ratio(lab.suite(cache), rivals[manager, cache, "as above"])
            for cache in CACHES.values()
        ]

    best = {
        variation: [
            mean_ratio(lab.suite(cache, ours), best_rival(rivals, cache, variation))
            for cache in CACHES.values()
        ]
        for variation, (_, ours) in VARIATIONS.items()
    }
    rows = [[manager, *map(times, against(manager))] for manager in MANAGERS]
    for variation, ratios in best.items():
        label = "the best of those four, for each program" if variation == "as above" else ""
        rows.append([label or f"the best, if {variation}", *map(times, ratios)])
    page.table(["Rondo's cycles, divided by those of", *CACHES], rows)
    page.claim(
        "A linear stack machine beats a register machine",
        "Rondo's cycles divided by the best rival's",
        best["as above"],
        lambda ratio: ratio < 1,
        words="Holds in cycles",
    )
    small, large = (times(1 / ratio) for ratio in best["as above"])
    page.text(f"The lead is gone if Rondo's clock period is {small} / {large} times the rival's.")
    worst = [
        max(
            figures["pause.worst_cycles"] for figures in rivals[TRACING, cache, "as above"].values()
        )
        for cache in CACHES.values()
    ]
    ours = [
        max(figures["allocator.worst_cycles"] for figures in lab.suite(cache).values())
        for cache in CACHES.values()
    ]
    page.claim(
        "Reference counts pause less than a tracing collector",
        "the collector's worst pause over the suite, as a multiple of Rondo's",
        [theirs / own for theirs, own in zip(worst, ours)],
        lambda ratio: ratio > 10,
        grouped,
    )


def stack_cpus(lab: Lab, page: Page) -> None:
    networks = {
        "one word moved a clock: the preset `conventional`": "",
        "a network of 3 words, as in Forth chips": "perm.unit=network perm.width=3",
        "a network of 16 words": "perm.unit=network",
    }
    ratios = {
        label: [
            mean_ratio(lab.suite(cache), lab.suite("preset=conventional", cache, network))
            for cache in CACHES.values()
        ]
        for label, network in networks.items()
    }
    page.table(
        ["Rondo's cycles, divided by those of a stack CPU with", *CACHES],
        [[label, *map(times, pair)] for label, pair in ratios.items()],
    )
    page.claim(
        "The whole design beats a conventional stack CPU",
        "Rondo's cycles divided by those of one with a 3-word network",
        list(ratios.values())[1],
        lambda ratio: ratio < 0.9,
    )


def ordinary(lab: Lab, page: Page) -> None:
    pairs = [
        (lab.suite(cache, "--auto", folder=BENCHMARKS / "ordinary"), lab.suite(cache))
        for cache in CACHES.values()
    ]
    rows = [
        [name, *(times(auto[name]["cycles"] / own[name]["cycles"]) for auto, own in pairs)]
        for name in pairs[0][0]
    ]
    rows.append(["geometric mean", *(times(mean_ratio(*pair)) for pair in pairs)])
    page.table(["program", *CACHES], rows)


SECTIONS: list[Section] = [suite, registers, stack_cpus, ordinary]
