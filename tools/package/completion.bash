# Completion for rondo in bash. It needs nothing of the bash-completion package.
# shellcheck shell=bash

# Sets `files` and `options` for a command; for any other word, `commands`.
_rondo_command() {
    case $1 in
    # generated: bash_commands
    esac
}

# Sets `files` and `offers` for an option's value. Fails for a word that takes none.
_rondo_value() {
    case $1 in
    # generated: bash_values
    *) return 1 ;;
    esac
}

_rondo() {
    local words commands=() options=() offers=() files=0 offer
    # COMP_WORDS is broken at every =, so split the line afresh. The dot keeps an empty last word.
    # shellcheck disable=SC2162 # a backslash does escape a space
    read -a words <<<"${COMP_LINE:0:COMP_POINT}."
    local word=${words[-1]%.} before=${words[-2]}
    if [[ $word == --*=* ]]; then
        before=${word%%=*} word=${word#*=}
    fi

    if [[ ${#words[@]} -eq 2 || (${#words[@]} -eq 3 && $before == help) ]]; then
        _rondo_command ''
        offers=("${commands[@]}")
        [[ $word != -* ]] || offers=(--help --version)
    elif ! _rondo_value "$before"; then
        _rondo_command "${words[1]}"
        if [[ $word == -* || $files -eq 0 ]]; then
            files=0 offers=("${options[@]}")
        fi
    fi

    # In KEY=A,B the last value is completed as though it stood alone.
    local wanted=$word
    [[ $word != *=*,* ]] || wanted=${word%%=*}=${word##*,}
    COMPREPLY=()
    for offer in "${offers[@]}"; do
        # A key comes first, and then its values. $2 is the part of the word that bash replaces.
        [[ $offer != *=* || $word == *=* ]] || offer=${offer%%=*}=
        [[ $offer != "$wanted"* ]] || COMPREPLY+=("$2${offer#"$wanted"}")
    done
    if [[ $files -eq 1 ]]; then
        compopt -o default
    elif [[ $before == --vary || ${COMPREPLY[0]:-=} == *= ]]; then
        compopt -o nospace
    fi
}

complete -F _rondo rondo
