# Turns ABC's mapped BLIF into a netlist for OpenSTA, with its flip-flops and arrays as cells again.
function net(name) {
    if (!(name in number)) number[name] = ++nets
    return "n" number[name]
}

function port(name, direction,    part, array, pin) {
    if (split(name, part, "/") == 2) {
        array = part[1]
        pin = part[2]
        arrays[array]
        pins[array, pin] = net(name)
    } else if (name != "clk_i") {
        ports = ports ", \\" name " "
        print direction, "\\" name " ;" > body
        print "assign", direction == "input" ? net(name) " = \\" name " ;" : "\\" name " = " net(name) ";" > body
    }
}

function bus(array, name, bits,    text) {
    while (bits-- > 0) text = text pins[array, name "[" bits "]"] (bits ? ", " : "")
    return "." name "({" text "})"
}

/\\$/ { held = held substr($0, 1, length - 1); next }
held != "" { $0 = held $0; held = "" }
$1 == ".inputs" { for (i = 2; i <= NF; i++) port($i, "input") }
$1 == ".outputs" { for (i = 2; i <= NF; i++) port($i, "output") }
$1 == ".latch" { print "DFFPOSX1 \\" $3 "  (.CLK(clk_i), .D(" net($2) "), .Q(" net($3) "));" > body }
$1 == ".barbuf" { print "assign", net($3), "=", net($2) ";" > body }
$1 == ".gate" && $2 !~ /^_const/ {
    text = ""
    for (i = 3; i <= NF; i++) text = text (i > 3 ? ", ." : ".") substr($i, 1, 1) "(" net(substr($i, 3)) ")"
    print $2, "g" NR, "(" text ");" > body
}

END {
    for (array in arrays) print "sram \\" array "  (.clk(clk_i), " bus(array, "in", 86) ", " bus(array, "out", 64) ");" > body
    print "endmodule" > body
    print "module chip (clk_i" ports ");\ninput clk_i;"
}
