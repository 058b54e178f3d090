# Makes one BLIF model, of the module `top`, from Yosys's models of the modules. Each array's pins
# become inputs and outputs, named "ARRAY/PIN". Yosys could do this, but takes minutes over it.
function net(name, path) {
    return (path, name) in outer ? outer[path, name] : path name
}

function emit(model, path,    i, k, count, word, pin, inner, instance, text) {
    for (i = 1; i <= size[model]; i++) {
        count = split(line[model, i], word, " ")
        if (word[1] == ".names") {
            text = ".names"
            for (k = 2; k <= count; k++) text = text " " net(word[k], path)
            print text
        } else if (word[1] == ".latch") {
            print ".latch", net(word[2], path), path word[3] "_ff", 2
            print ".names", path word[3] "_ff", net(word[3], path) "\n1 1"
        } else if (word[1] == ".subckt") {
            split(line[model, ++i], instance, " ")
            inner = path instance[2] "."
            for (k = 3; k <= count; k++) {
                split(word[k], pin, "=")
                if (word[2] != "sram") outer[inner, pin[1]] = net(pin[2], path)
                else if (pin[1] ~ /^in/) array_pin(".outputs", net(pin[2], path), inner "/" pin[1], inner "/" pin[1])
                else if (pin[1] ~ /^out/) array_pin(".inputs", inner "/" pin[1], net(pin[2], path), inner "/" pin[1])
            }
            if (word[2] != "sram") emit(word[2], inner)
        } else {
            print line[model, i]
        }
    }
}

function array_pin(direction, from, to, name) {
    print direction, name
    print ".names", from, to "\n1 1"
}

$1 == ".model" { model = $2; next }
$1 == ".inputs" || $1 == ".outputs" { if (model == top) ports = ports $0 "\n"; next }
NF && $1 !~ /^(#|\.end|\.cname)/ || $1 == ".cname" && line[model, size[model]] ~ /^\.subckt/ {
    line[model, ++size[model]] = $0
}

END {
    printf ".model %s\n%s", top, ports
    emit(top, "")
    print ".end"
}
