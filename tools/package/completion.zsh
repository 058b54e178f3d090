#compdef rondo

# No space follows a KEY= that waits for its number.
_rondo_values() {
    local result=1
    compadd -S '' -- ${(M)@:#*=} && result=0
    compadd -- ${@:#*=} && result=0
    return result
}

local -a arguments commands=(
    # generated: zsh_commands
)

if [[ $CURRENT == 2 && $PREFIX == -* ]]; then
    compadd -- --help --version
    return
elif [[ $CURRENT == 2 || ($CURRENT == 3 && $words[2] == help) ]]; then
    _describe command commands
    return
fi

case $words[2] in
# generated: zsh_options
esac
shift words
((CURRENT--))
_arguments -S : $arguments
