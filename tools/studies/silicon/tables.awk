# Fills in the marked parts of docs/hardware.md from the figures that `run` has gathered, and writes
# the arguments for the chart to the file `chart`.
function grouped(number) {
    return number < 1000 ? number : grouped(int(number / 1000)) sprintf(",%03d", number % 1000)
}

function unit_row(label, name) {
    printf "| %s | %.2f | %s | %.2f |\n", label, area[name], grouped(flops[name]), period[name]
}

function units(    i) {
    print "| unit | area, mm² | flip-flops | longest path, ns |\n| --- | ---: | ---: | ---: |"
    for (i = 1; i <= count["unit"]; i++) unit_row("`" names["unit", i] "`", names["unit", i])
    unit_row("**the whole chip**", 16)
    printf "\nThe chip's period is %.2f ns (%d MHz), which is %.1f times a bare adder's.", period[16],
        1000 / period[16], period[16] / period["bare_adder"]
    printf " Its longest path runs from\n`%s` to `%s`.\n", from[16], to[16]
}

function gate_row(label, name) {
    printf "| %s | %.2f | %.2f | %.1f |\n", label, area[name], period[name], (period[name] - period["bare_register"]) / gate
}

function gates() {
    print "| between two registers | area, mm² | period, ns | gate delays of logic |\n| --- | ---: | ---: | ---: |"
    gate_row("nothing", "bare_register")
    gate_row("an AND of the top two words, on busses", "and_on_busses")
    gate_row("any permutation of 16 words, its settings ready", "bare_crossbar")
    gate_row("the same AND, from and to a file of 64 registers", "and_on_registers")
    gate_row("a 64-bit adder", "bare_adder")
    gate_row("the whole chip", 16)
    printf "\nA gate delay is %.3f ns here.\n", gate
}

function widths(    i, width, steps, lines) {
    print "| `perm.width` | area, mm² | period, ns | cycles | time |\n| ---: | ---: | ---: | ---: | ---: |"
    for (i = 1; i <= count["width"]; i++) {
        width = names["width", i]
        printf "| %d | %.1f | %.2f | %.3f | %.3f |\n", width, area[width], period[width],
            cycles[width] / cycles[16], cycles[width] * period[width] / cycles[16] / period[16]
        steps = steps "," width
        lines["area"] = lines["area"] "," area[width] / area[16]
        lines["period"] = lines["period"] "," period[width] / period[16]
        lines["cycles"] = lines["cycles"] "," cycles[width] / cycles[16]
    }
    printf "%s\narea\n%s\nperiod\n%s\ncycles\n%s\n", substr(steps, 2), substr(lines["area"], 2),
        substr(lines["period"], 2), substr(lines["cycles"], 2) > chart
}

FNR == NR {
    if ($1 == "gate") {
        gate = $2
    } else if ($1 == "cycles") {
        cycles[$2] = $3
    } else {
        names[$1, ++count[$1]] = $2
        area[$2] = $3; flops[$2] = $4; period[$2] = $5; from[$2] = $6; to[$2] = $7
        sub(/\.u_sram\.$/, "", from[$2]); sub(/\.u_sram\.$/, "", to[$2])
    }
    next
}

$0 == "<!-- end -->" { generated = 0 }
!generated { print }
/^<!-- (units|gates|widths) -->$/ {
    generated = 1
    print ""
    if ($2 == "units") units(); else if ($2 == "gates") gates(); else widths()
    print ""
}
