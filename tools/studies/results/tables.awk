# Reads the sweeps' CSV files, then copies the document. Between "<!-- NAME -->" and "<!-- end -->"
# it puts what section(NAME), in claims.awk, prints.

function fail(message) {
    print "tools/studies/results: " message >"/dev/stderr"
    exit 1
}

function stem(path) {
    sub(/.*\//, "", path)
    sub(/\.[a-z]*$/, "", path)
    return path
}

# A figure of one sweep's Nth run of a program.
function at(sweep, program, n, column) {
    if (!((sweep, program, n, column) in figures))
        fail("the sweep " sweep " has no " column " for run " n " of " program)
    return figures[sweep, program, n, column]
}

function cycles(sweep, program, n) {
    return at(sweep, program, n, "cycles")
}

# The geometric mean, over the first sweep's programs, of one run's cycles divided by another's.
function mean_ratio(sweep, n, base_sweep, base_n,    i, program, sum) {
    for (i = 1; i <= program_count[sweep]; i++) {
        program = programs[sweep, i]
        sum += log(cycles(sweep, program, n) / cycles(base_sweep, program, base_n))
    }
    return exp(sum / program_count[sweep])
}

function total(sweep, n, column,    i, sum) {
    for (i = 1; i <= program_count[sweep]; i++)
        sum += at(sweep, programs[sweep, i], n, column)
    return sum
}

function larger(one, other) {
    return one + 0 > other + 0 ? one + 0 : other + 0
}

function grouped(number,    digits, text) {
    for (digits = sprintf("%.0f", number); length(digits) > 3; digits = substr(digits, 1, length(digits) - 3))
        text = "," substr(digits, length(digits) - 2) text
    return digits text
}

function times(ratio) {
    return sprintf("%.2f", ratio)
}

function percent(part, whole) {
    return whole + 0 ? sprintf("%.1f%%", 100 * part / whole) : "-"
}

# Cells are separated by bars.
function row(cells) {
    gsub(/\|/, " | ", cells)
    print "| " cells " |"
}

function heading(cells,    names, count, rule) {
    print ""
    row(cells)
    for (count = split(cells, names, "|"); count > 1; count--)
        rule = rule "|---:"
    row("---" rule)
}

function verdict(word, text) {
    print "\n**" word ".** " text
}

FILENAME ~ /\.csv$/ && FNR == 1 {
    split($0, columns, ",")
    next
}

# Only the last two columns can hold a comma, and they are not used.
FILENAME ~ /\.csv$/ {
    name = stem(FILENAME)
    if ($3 != "halted")
        fail($1 " did not halt in the sweep " name)
    if (++runs[name, stem($1)] == 1)
        programs[name, ++program_count[name]] = stem($1)
    for (field in columns)
        figures[name, stem($1), runs[name, stem($1)], columns[field]] = $field
    next
}

$0 == "<!-- end -->" {
    generated = 0
}

!generated {
    print
}

/^<!-- [a-z]+ -->$/ && $0 != "<!-- end -->" {
    generated = 1
    section(substr($0, 6, length($0) - 9))
    print ""
}
