#!/usr/bin/env bash
# Drives a real window with real key presses and clicks. Run it under xvfb-run: window.sh RONDO
set -euo pipefail

rondo=$(realpath "$1")
folder=$(mktemp -d)
panel=
trap '[[ -z $panel ]] || kill "$panel" 2>/dev/null; rm -r "$folder"' EXIT

fail() {
    echo "window.sh: $*" >&2
    exit 1
}

# expect_title TEXT [COMMAND...]: waits until the window's title begins with TEXT, and meanwhile
# repeats the command.
expect_title() {
    local deadline=$((SECONDS + 30))
    while ((SECONDS < deadline)) && kill -0 "$panel"; do
        "${@:2}"
        window=$(xdotool search --onlyvisible --name "^$1" || true)
        [[ -z $window ]] || return 0
        sleep 0.1
    done
    fail "no window is called '$1'"
}

# How often the panel's threads have been given a processor.
wakings() {
    cat /proc/"$panel"/task/*/status | awk '/ctxt_switches/ { sum += $2 } END { print sum }'
}

# SDL loads D-Bus and never shuts it down.
echo "leak:libdbus" >"$folder/leaks"
export LSAN_OPTIONS="suppressions=$folder/leaks"

work=$folder/work
mkdir "$work"
echo "main: ['a 'b 'c roll3 drop]" >"$work/roll.s"
env -C "$work" -u WAYLAND_DISPLAY -u SDL_VIDEODRIVER "$rondo" panel roll.s --size 1280x720 &
panel=$!
expect_title "roll.s, cycle 0 "
xdotool mousemove --window "$window" 100 20 windowfocus --sync "$window"

xdotool key Right Right Right Left
expect_title "roll.s, cycle 2 "
xdotool key g 5 4 Return
expect_title "roll.s, cycle 54 "
xdotool key question Escape space
expect_title "roll.s, cycle 56 "

# The keys are named by their codes, since what they type changes: 42 is G, 14 is 5 and 13 is 4.
xdotool key Caps_Lock 42 14 14 Return Caps_Lock
expect_title "roll.s, cycle 55 "
setxkbmap ru
xdotool key 42 14 13 Return
expect_title "roll.s, cycle 54 "
setxkbmap us

# In a window of half the size, a click at the left end of the timeline. It misses until the panel
# has been drawn at that size.
xdotool windowsize --sync "$window" 640 360
expect_title "roll.s, cycle 0 " xdotool mousemove --window "$window" 14 342 click 1

echo "main: [nonsense]" >"$work/roll.s"
expect_title "roll.s, with an error"

# The working folder is made again, with a program that reads, and `q` is then only a letter.
rm -r "$work"
mkdir "$work"
echo "main: ['1 port@]" >"$work/roll.s"
expect_title "roll.s, cycle 0 "
xdotool key End
expect_title "roll.s, cycle 72 "
xdotool key q Return
expect_title "roll.s, cycle 73 "

# Paused, it comes to a whole second in which it does not run at all.
asleep=false
for _ in $(seq 10); do
    before=$(wakings)
    sleep 1
    if [[ $(wakings) == "$before" ]]; then
        asleep=true
        break
    fi
done
$asleep || fail "the paused panel keeps waking"

xdotool key q
wait "$panel"
panel=
