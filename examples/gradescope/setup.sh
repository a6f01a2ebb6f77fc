#!/usr/bin/env bash
# Gradescope runs this once, when it builds the autograder. A mistake shows now, and not to the first student.
cd "$(dirname "$0")" || exit 1

if ! { chmod +x cogbox && ./cogbox --version; }; then
    echo "The zip must hold a file called cogbox that runs on Gradescope's Ubuntu." >&2
    exit 1
fi

# An empty folder is judged as a student who handed in nothing. Only a broken problem gives exit code 2.
nothing=$(mktemp -d)
./cogbox judge problem "$nothing" --format gradescope > /dev/null
status=$?
rmdir "$nothing"
[ "$status" -le 1 ]
