# Completion for rondo in fish.

function __rondo_wants_command
    set -l words (commandline -opc)
    contains -- "$words[2..-1]" "" help
end

function __rondo_command_is
    set -l words (commandline -opc)
    contains -- "$words[2]" $argv
end

complete -c rondo -f
complete -c rondo -n '__rondo_command_is ""' -l help -d 'list the commands'
complete -c rondo -n '__rondo_command_is ""' -l version -d 'give the version'
# generated: fish_commands
# generated: fish_options
