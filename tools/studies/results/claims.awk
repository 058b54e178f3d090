# A function for each generated part of docs/results.md. A verdict follows from the figures, by the
# test that the document states beside it. The sweeps, and the order of their runs, are in `run`.

function suite_figures(    i, p) {
    heading("program|cycles|instructions|cycles per instruction|permuting")
    for (i = 1; i <= program_count["default"]; i++) {
        p = programs["default", i]
        row(p "|" grouped(cycles("default", p, 1)) "|" grouped(at("default", p, 1, "instructions")) "|" \
            times(at("default", p, 1, "cycles_per_instruction")) "|" \
            percent(at("default", p, 1, "mix.permute"), at("default", p, 1, "instructions")))
    }
    print "\nTiming model " at("default", p, 1, "timing_model") "."
}

function reached_within(width,    depth, sum) {
    for (depth = 1; depth <= width; depth++)
        sum += total("default", 1, "perm.depths." depth)
    return sum
}

function permutations(    n, width, ratio, enough, serial) {
    heading("unit|cycles, against the default|permutations within its reach")
    serial = mean_ratio("serial", 1, "default", 1)
    row("a word a clock|" times(serial) "|")
    for (n = 1; n <= runs["width", "tak"]; n++) {
        width = at("width", "tak", n, "perm.width")
        ratio = mean_ratio("width", n, "default", 1)
        if (!enough && ratio < 1.02)
            enough = width
        row(width " words wide|" times(ratio) "|" \
            percent(reached_within(width), reached_within(32) + total("default", 1, "perm.depths.deeper")))
    }
    verdict(serial > 1.1 ? "Holds" : "Does not hold", "Moving a word at a time takes " times(serial) \
            " times the cycles. A unit " enough " words wide comes within 2% of the default one.")
}

function stack_cache(    n, i, p, share, sum, worst, worst_program, capacity, enough, count) {
    heading("words on chip|words spilled, whole suite|mean share of cycles|worst share|in")
    count = program_count["capacity"]
    for (n = 1; n <= runs["capacity", "tak"]; n++) {
        sum = worst = 0
        worst_program = ""
        for (i = 1; i <= count; i++) {
            p = programs["capacity", i]
            share = at("capacity", p, n, "stalls.dstack") / cycles("capacity", p, n)
            sum += share
            if (share > worst) {
                worst = share
                worst_program = p
            }
        }
        capacity = at("capacity", "tak", n, "dstack.capacity")
        if (!enough && sum / count < 0.02)
            enough = capacity
        row(capacity "|" grouped(total("capacity", n, "dstack.spills")) "|" percent(sum, count) "|" \
            percent(worst, 1) "|" worst_program)
    }
    verdict(enough && enough <= 64 ? "Holds" : "Does not hold",
            enough ? "The mean share falls below 2% at " enough " words." : "The mean share never falls below 2%.")
}

function instruction_stack(    i, p, cached, bare, same) {
    heading("program|(a) no cache|(b) same storage|(c) both cached")
    for (i = 1; i <= program_count["control"]; i++) {
        p = programs["control", i]
        row(p "|" times(cycles("uncached", p, 2) / cycles("uncached", p, 1)) "|" \
            times(cycles("uncached", p, 2) / cycles("split", p, 1)) "|" \
            times(cycles("control", p, 2) / cycles("control", p, 1)))
    }
    bare = mean_ratio("uncached", 2, "uncached", 1)
    same = mean_ratio("uncached", 2, "split", 1)
    cached = mean_ratio("control", 2, "control", 1)
    row("geometric mean|" times(bare) "|" times(same) "|" times(cached))
    verdict(same < 1 ? "Holds" : "Does not hold", "With the same storage the instruction stack takes " \
            times(same) " times the cycles of a program counter. With a cache behind both it takes " \
            times(cached) " times, and with none behind either, " times(bare) " times.")
}

function three_modes(p, column) {
    return grouped(at("counts", p, 1, column)) "|" grouped(at("counts", p, 2, column)) "|" \
           grouped(at("counts", p, 3, column))
}

function removed(p, column) {
    return percent(at("counts", p, 1, column) - at("counts", p, 3, column), at("counts", p, 1, column))
}

# Says how much of a figure anchors remove, in the programs in which classical counts have any.
function removal(column, what,    i, p, before, sharing, halved, share) {
    heading(what "|classic|deferred|anchored|removed by anchors")
    for (i = 1; i <= program_count["counts"]; i++) {
        p = programs["counts", i]
        before = at("counts", p, 1, column) + 0
        if (before >= 100) {
            row(p "|" three_modes(p, column) "|" removed(p, column))
            sharing++
            halved += at("counts", p, 3, column) < before / 2
        }
    }
    share = 1 - total("counts", 3, column) / total("counts", 1, column)
    verdict(halved > sharing / 2 ? "Holds for " what : halved ? "Holds in part for " what : "Does not hold for " what,
            "Anchors remove most of them in " halved + 0 " of these " sharing " programs, and " \
            percent(share, 1) " over the whole suite.")
}

function anchors() {
    removal("heap.count_updates", "count updates")
    removal("dcache.writebacks", "dirty lines")
    print "\nThe suite takes " times(mean_ratio("counts", 3, "counts", 1)) " times the cycles of classical counts."
}

function walk_rows(p, label,    n) {
    for (n = 1; n <= 3; n++)
        row((n == 1 ? label : "") "|" at("walks", p, n, "rc") "|" grouped(at("walks", p, n, "heap.count_updates")) "|" \
            grouped(at("walks", p, n, "dcache.writebacks")) "|" grouped(cycles("walks", p, n)))
}

function levels(    column, ratio, nested) {
    heading("reading|`rc`|count updates|dirty lines|cycles")
    walk_rows("nil", "a plain walk")
    walk_rows("t", "through an inner anchor")
    column = "heap.count_updates"
    ratio = total("counts", 3, column) / total("counts", 2, column)
    nested = at("walks", "t", 3, column) < 0.9 * at("walks", "t", 2, column)
    verdict(ratio < 0.9 ? "Holds" : nested ? "Holds only where anchors nest" : "Does not hold",
            "Over the suite, anchors make " times(ratio) " times the count updates of the one-bit scheme, in " \
            times(mean_ratio("counts", 3, "counts", 2)) " times the cycles. Through the inner anchor they take " \
            times(cycles("walks", "t", 3) / cycles("walks", "t", 2)) " times its cycles.")
}

function pause_row(sweep, p, label) {
    row(label "|" grouped(at(sweep, p, 1, "allocator.worst_cycles")) "|" grouped(at(sweep, p, 2, "allocator.worst_cycles")) "|" \
        grouped(at(sweep, p, 1, "heap.new_cells")) "|" grouped(at(sweep, p, 2, "heap.new_cells")))
    worst_lazy = larger(worst_lazy, at(sweep, p, 2, "allocator.worst_cycles"))
    worst_eager = larger(worst_eager, at(sweep, p, 1, "allocator.worst_cycles"))
    worst_space = larger(worst_space, at(sweep, p, 2, "heap.new_cells") / at(sweep, p, 1, "heap.new_cells"))
}

function garbage_stack(    i, p, first, last) {
    heading("program|worst pause, eager|worst pause, garbage stack|peak cells, eager|peak cells, garbage stack")
    for (i = 1; i <= program_count["pause"]; i++)
        pause_row("pause", programs["pause", i], "a list of " grouped(programs["pause", i]) " dies")
    for (i = 1; i <= program_count["release"]; i++) {
        p = programs["release", i]
        if (at("release", p, 1, "heap.allocations") > 0)
            pause_row("release", p, p)
    }
    first = at("pause", programs["pause", 1], 2, "allocator.worst_cycles")
    last = at("pause", programs["pause", program_count["pause"]], 2, "allocator.worst_cycles")
    verdict(last <= 2 * first ? "Holds" : "Does not hold", "The worst pause anywhere is " grouped(worst_lazy) \
            " clocks, against " grouped(worst_eager) " with eager freeing. The peak of the heap is at most " \
            times(worst_space) " times as high, and the suite takes " times(mean_ratio("release", 2, "release", 1)) " times the cycles.")
}

function copies(    i, p, needed, made, exact) {
    heading("a version is kept|updates of a shared vector|copies made|cycles")
    exact = 1
    for (i = 1; i <= program_count["copies"]; i++) {
        p = programs["copies", i] + 0
        # Update N, counting down from 10,000, is followed by another unless it is the last.
        needed = int(10000 / p) - (p == 1)
        made = at("copies", p, 1, "heap.copies_on_write")
        exact = exact && made == needed
        row((p > 10000 ? "never" : p == 1 ? "after every update" : "every " grouped(p) " updates") "|" \
            grouped(needed) "|" grouped(made) "|" grouped(cycles("copies", p, 1)))
    }
    verdict(exact ? "Holds" : "Does not hold", "Copying at every update takes " \
            grouped(cycles("copies", 1, 1) / cycles("copies", p, 1)) " times the cycles of never copying. vector-quicksort makes " \
            grouped(at("default", "vector-quicksort", 1, "heap.copies_on_write")) " copies.")
}

function environment_row(p, label) {
    row(label "|" grouped(at("environments", p, 1, "heap.allocations")) "|" \
        grouped(at("environments", p, 1, "heap.new_cells")) "|" grouped(at("environments", p, 1, "heap.leaked")))
}

function environments(    leaked) {
    heading("recursion by|objects made|peak cells|objects leaked")
    environment_row("nil", "`labels`")
    environment_row("t", "a knot")
    leaked = at("environments", "nil", 1, "heap.leaked")
    verdict(leaked == 0 ? "Holds" : "Does not hold", "`labels` leaks " grouped(leaked) " objects.")
}

function probes(    i, p, half) {
    heading("heap in use|searches|mean probes|cycles a search")
    for (i = 1; i <= program_count["probes"]; i++) {
        p = programs["probes", i]
        row(p "%|" grouped(at("probes", p, 1, "table.accesses")) "|" times(at("probes", p, 1, "table.mean_probes")) "|" \
            grouped(cycles("probes", p, 1) / at("probes", p, 1, "table.accesses")))
    }
    half = at("probes", 50, 1, "table.mean_probes")
    verdict(half < 2 ? "Holds" : "Does not hold", "With the heap half full a search takes " times(half) " probes.")
}

function presets() {
    heading("preset|cycles, against `conventional`")
    row("`baker`|" times(mean_ratio("presets", 2, "presets", 1)))
    row("`default`|" times(mean_ratio("presets", 3, "presets", 1)))
}

function ordinary(    i, p, ratio, within) {
    heading("program|explicitly linear|`--auto`|ratio")
    for (i = 1; i <= program_count["ordinary"]; i++) {
        p = programs["ordinary", i]
        ratio = cycles("ordinary", p, 1) / cycles("default", p, 1)
        within += ratio <= 1.25
        row(p "|" grouped(cycles("default", p, 1)) "|" grouped(cycles("ordinary", p, 1)) "|" times(ratio))
    }
    print "\nIn " within + 0 " of these " program_count["ordinary"] " the automatic version is within 1.25 times the cycles of the explicit one."
}

function target(what, measured, wanted, met) {
    row(what "|" measured "|" wanted "|" (met ? "met" : "missed"))
}

# The cycles that a perfect scheduler would leave: no permutation, no fetch and no stack traffic.
function unscheduled(p,    stalls, i, rest) {
    rest = cycles("default", p, 1) - at("default", p, 1, "mix.permute")
    for (i = split("permute fetch icache istack dstack", stalls, " "); i > 0; i--)
        rest -= at("default", p, 1, "stalls." stalls[i])
    return rest
}

function ceiling(    i, p, gain, sum) {
    heading("program|waiting for data|cycles at `-O0`|gain|gain with a perfect scheduler")
    for (i = 1; i <= program_count["default"]; i++) {
        p = programs["default", i]
        gain = cycles("unoptimized", p, 1) / unscheduled(p)
        sum += log(gain)
        row(p "|" percent(at("default", p, 1, "stalls.dcache"), cycles("default", p, 1)) "|" \
            grouped(cycles("unoptimized", p, 1)) "|" \
            times(cycles("unoptimized", p, 1) / cycles("default", p, 1)) "|" times(gain))
    }
    row("geometric mean|||" times(mean_ratio("unoptimized", 1, "default", 1)) "|" \
        times(exp(sum / program_count["default"])))
}

function targets(    tak, gain, cells, column) {
    heading("figure|measured|target|")
    tak = cycles("default", "tak", 1)
    gain = mean_ratio("unoptimized", 1, "default", 1)
    cells = at("default", "polynomial", 1, "heap.new_cells")
    column = "heap.count_updates"
    target("tak(18, 12, 6), cycles", grouped(tak), "at most 800,000", tak <= 800000)
    target("gain over `-O0`, geometric mean", times(gain), "at least 1.40", gain >= 1.4)
    target("(x+y+z+1)^15, peak new cells", grouped(cells), "at most Baker's 4,821", cells <= 4821)
    target("rewriter, count updates that anchors remove", removed("rewriter", column), "at least 80%",
           at("counts", "rewriter", 3, column) <= 0.2 * at("counts", "rewriter", 1, column))
}

function section(name) {
    if (name == "suite") suite_figures()
    else if (name == "permutations") permutations()
    else if (name == "capacity") stack_cache()
    else if (name == "control") instruction_stack()
    else if (name == "anchors") anchors()
    else if (name == "levels") levels()
    else if (name == "garbage") garbage_stack()
    else if (name == "copies") copies()
    else if (name == "labels") environments()
    else if (name == "probes") probes()
    else if (name == "presets") presets()
    else if (name == "ordinary") ordinary()
    else if (name == "targets") targets()
    else if (name == "ceiling") ceiling()
    else fail("docs/results.md asks for an unknown part, " name)
}
