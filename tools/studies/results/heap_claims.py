"""The claims of the papers on anchored pointers, SETL, circular environments and ARRAYs."""

from lab import BENCHMARKS, CACHES, SMALL, Lab, Suite, mean_ratio, total
from page import Page, Section, by_cache, grouped, percent, times

MODES = ("classic", "deferred", "anchored")
UPDATES = "heap.count_updates"
DIRTY = "dcache.writebacks"
PAUSE = "allocator.worst_cycles"
CELLS = "heap.new_cells"
CORES = (1, 2, 4, 8, 16)


def anchors(lab: Lab, page: Page) -> None:
    pairs = [(lab.suite(cache, "rc=classic"), lab.suite(cache)) for cache in CACHES.values()]

    def removed(pair: tuple[Suite, Suite], key: str, name: str) -> str:
        before, after = (suite[name][key] for suite in pair)
        return f"{percent(before - after, before)} of {grouped(before)}" if before >= 100 else ""

    rows = [
        [name, removed(pairs[0], UPDATES, name)]
        + [removed(pair, DIRTY, name) for pair in pairs]
        + [times(anchored[name]["cycles"] / classic[name]["cycles"]) for classic, anchored in pairs]
        for name, run in pairs[0][0].items()
        if run[UPDATES] >= 100
    ]
    headings = [
        "program",
        "count updates removed",
        *by_cache("dirty lines removed"),
        *by_cache("cycles"),
    ]
    page.table(headings, rows)
    page.claim(
        "Anchors remove most count updates",
        "count updates removed over the suite",
        [1 - total(anchored, UPDATES) / total(classic, UPDATES) for classic, anchored in pairs],
        lambda share: share > 0.5,
        percent,
    )
    page.claim(
        "Anchors remove most dirty lines of a rule-based program",
        "dirty lines removed in `circuits`",
        [
            1 - anchored["circuits"][DIRTY] / classic["circuits"][DIRTY]
            if classic["circuits"][DIRTY]
            else 0
            for classic, anchored in pairs
        ],
        lambda share: share > 0.5,
        percent,
    )
    shares = " / ".join(
        percent(1 - total(after, DIRTY) / total(before, DIRTY)) for before, after in pairs
    )
    cycles = " / ".join(times(mean_ratio(after, before)) for before, after in pairs)
    page.text(
        f"Over the whole suite, anchors remove {shares} of the dirty lines, and take "
        f"{cycles} times the cycles of classical counts."
    )


def length(lab: Lab, page: Page) -> None:
    def updates(mode: str, cache: str) -> float:
        return lab.experiment("length", "1000", "-O0", cache, f"rc={mode}")[UPDATES]

    page.table(["`rc`", "count updates"], [[mode, grouped(updates(mode, SMALL))] for mode in MODES])
    page.claim(
        "Anchors spare `length` its 4n updates",
        "updates saved for each element",
        [
            (updates("classic", cache) - updates("anchored", cache)) / 1000
            for cache in CACHES.values()
        ],
        lambda saved: saved > 3.9,
    )


def levels(lab: Lab, page: Page) -> None:
    rows = []
    for label, nested in (("a plain walk", "nil"), ("through an inner anchor", "t")):
        for mode in MODES:
            runs = [
                lab.experiment("walks", nested, cache, f"rc={mode}") for cache in CACHES.values()
            ]
            figures = [runs[0][UPDATES], runs[0][DIRTY], *(run["cycles"] for run in runs)]
            rows.append([label if mode == MODES[0] else "", mode, *map(grouped, figures)])
    page.table(
        ["reading", "`rc`", "count updates", "dirty lines, 16 KB", *by_cache("cycles")], rows
    )
    page.claim(
        "Levels beat a single deferred bit",
        "the suite's count updates with levels, divided by those with one bit",
        [
            total(lab.suite(cache), UPDATES) / total(lab.suite(cache, "rc=deferred"), UPDATES)
            for cache in CACHES.values()
        ],
        lambda ratio: ratio < 0.9,
    )


def hoarding(lab: Lab, page: Page) -> None:
    machines = ("rc=classic", "anchor.per_scope=1", "anchor.per_scope=4", "anchor.per_scope=64")
    rows = [[f"`{keys}`", grouped(lab.experiment("hoard", "20", keys)[CELLS])] for keys in machines]
    page.table(["machine", "peak cells"], rows)


def throughputs(lab: Lab, program: str, work: str, cache: str, mode: str) -> list[float]:
    """The work of each number of cores in a clock, as a multiple of one default core's."""
    text = (BENCHMARKS / f"{program}.lisp").read_text(encoding="utf-8")
    source = [lab.source(f"short-{program}", text.replace("\n(benchmark 1)", f"\n{work}"))]
    alone = lab.sweep(source, f"--set={cache}")[0][1]["cycles"]
    counts = ",".join(map(str, CORES))
    runs = lab.sweep(source, f"--set={cache}", f"--set=rc={mode}", f"--vary=cores={counts}")
    return [count * alone / run["cycles"] for count, (_, run) in zip(CORES, runs)]


def cores(lab: Lab, page: Page) -> None:
    modes = (*MODES, "copy")
    works = {"rewriter": "(total 2 0)", "circuits": "(try-laws (nthcdr 4 +laws+) 0)"}
    lines = {
        (program, cache): {mode: throughputs(lab, program, work, setting, mode) for mode in modes}
        for program, work in works.items()
        for cache, setting in CACHES.items()
    }
    rows = [
        [f"{program}, {cache}", *(times(line[mode][-1]) for mode in modes)]
        for (program, cache), line in lines.items()
    ]
    page.table(["throughput of 16 cores", *modes], rows)
    page.claim(
        "Cores share rules without disturbing each other",
        "throughput of `rewriter` on 16 cores",
        [lines["rewriter", cache]["anchored"][-1] for cache in CACHES],
        lambda throughput: throughput > 0.9 * 16,
    )
    title = "throughput of the rewriter under each rc, at 16 KB"
    lab.chart_lines("cores", title, "cores", CORES, lines["rewriter", "16 KB"])


def garbage(lab: Lab, page: Page) -> None:
    def worst(suite: Suite) -> float:
        return max(run[PAUSE] for run in suite.values())

    releases = ("allocator.release=eager", "allocator.release=lazy")
    machines = [(cache, release) for cache in CACHES.values() for release in releases]
    cases = {
        "a list of 1,000 lists dies": ("pause", "1000"),
        "a list of 100,000 lists dies": ("pause", "100000"),
        "a table of 10,000 dies": ("locators", "nil"),
        "the same, all with one hash": ("locators", "t"),
    }
    pauses = {
        case: [lab.experiment(*case, *machine)[PAUSE] for machine in machines]
        for case in cases.values()
    }
    rows = [[label, *map(grouped, pauses[case])] for label, case in cases.items()]
    rows.append(["the suite", *(grouped(worst(lab.suite(*machine))) for machine in machines)])
    page.table(["worst pause", *by_cache("eager", "garbage stack")], rows)
    for claim, measure, case in (
        (
            "The garbage stack bounds the pause",
            "worst pause when a long list dies",
            ("pause", "100000"),
        ),
        (
            "The pause is bounded with tables too",
            "worst pause when the keys collide",
            ("locators", "t"),
        ),
    ):
        page.claim(
            claim, f"{measure}, in clocks", pauses[case][1::2], lambda clocks: clocks < 400, grouped
        )
    eager, lazy = (lab.suite(SMALL, release) for release in releases)
    space = max(lazy[name][CELLS] / run[CELLS] for name, run in eager.items() if run[CELLS])
    page.text(
        f"In the suite at 16 KB, the garbage stack needs at most {times(space)} times as much heap "
        f"as eager freeing, and takes {times(mean_ratio(lazy, eager))} times the cycles."
    )


def copies(lab: Lab, page: Page) -> None:
    rows = []
    redundant = [0.0, 0.0]
    for period, label in ((1, "after every update"), (100, "every 100 updates"), (20000, "never")):
        runs = [lab.experiment("copies", str(period), cache) for cache in CACHES.values()]
        needed = 10000 // period - (period == 1)  # no update follows the last version
        made = [run["heap.copies_on_write"] for run in runs]
        redundant = [so_far + count - needed for so_far, count in zip(redundant, made)]
        rows.append([label, *map(grouped, (needed, made[0], *(run["cycles"] for run in runs)))])
    page.table(
        ["a version is kept", "updates of a shared vector", "copies made", *by_cache("cycles")],
        rows,
    )
    page.claim(
        "Counts remove SETL's redundant copies",
        "redundant copies",
        redundant,
        lambda count: count == 0,
        grouped,
    )


def circles(lab: Lab, page: Page) -> None:
    cases = {
        "`forever`, whose link is not counted": ("rings", "#'uncounted-ring"),
        "an array that holds itself": ("rings", "#'counted-ring"),
        "`labels`": ("environments", "nil"),
        "two closures in an array that they capture": ("environments", "t"),
    }
    keys = ("heap.allocations", CELLS, "heap.leaked")
    rows = [
        [label, *(grouped(lab.experiment(*case, SMALL)[key]) for key in keys)]
        for label, case in cases.items()
    ]
    page.table(["10,000 of", "objects made", "peak cells", "objects leaked"], rows)
    page.claim(
        "Counts reclaim a cycle whose link is not counted",
        "objects that `forever` leaks",
        [
            lab.experiment("rings", "#'uncounted-ring", cache)["heap.leaked"]
            for cache in CACHES.values()
        ],
        lambda leaked: leaked == 0,
        grouped,
    )


def probes(lab: Lab, page: Page) -> None:
    runs = {
        share: [
            lab.experiment("probes", str(share), cache, "heap.cells=65536")
            for cache in CACHES.values()
        ]
        for share in (10, 50, 90)
    }
    rows = [
        [f"{share}%", times(pair[0]["table.mean_probes"])]
        + [grouped(run["cycles"] / run["table.accesses"]) for run in pair]
        for share, pair in runs.items()
    ]
    page.table(["heap in use", "mean probes", *by_cache("cycles a search")], rows)
    page.claim(
        "An ARRAY access takes under two probes",
        "probes with the heap half full",
        [run["table.mean_probes"] for run in runs[50]],
        lambda mean: mean < 2,
    )


SECTIONS: list[Section] = [
    anchors,
    length,
    levels,
    hoarding,
    cores,
    garbage,
    copies,
    circles,
    probes,
]
