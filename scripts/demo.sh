#!/bin/sh
# Asks forge-ls about examples/staff, as an editor would, and runs it.
set -eu
cd "$(dirname "$0")/../examples/staff"

# FILE:LINE:COL just after the first occurrence of a text.
after() {
    awk -v text="$1" 'index($0, text) { print FILENAME ":" NR ":" index($0, text) + length(text); exit }' main.fg
}

show() {
    printf '\n$ %s\n' "$*"
    "$@"
}

show cat main.fg
show forge-ls complete "$(after 'say emp.')"
show forge-ls hover "$(after 'lives in {emp.')"
show forge-ls hover "$(after 'let emp = ')"
show forge-ls definition "$(after 'lives in {emp.')"
show forge-ls run main.fg
