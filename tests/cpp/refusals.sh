#!/bin/sh
# refusals.sh COMPILER...: each marked line of refusals.cpp must draw a complaint that gives its reason. The header is
# read as a system header, as it is once installed, so that only warnings at the user's own line count.
set -eu
here=$(dirname "$0")

"$@" -isystem "$here/../../include" -fsyntax-only "$here/refusals.cpp" 2>&1 | awk '
    FNR == NR { if (match($0, /; +\/\/ says /)) reason[FNR] = substr($0, RSTART + RLENGTH); next }
    /^ *[0-9]* \|/ || /\/\/ says / { next }
    # A compiler names the line before the reason, or in the notes after it.
    match($0, /refusals\.cpp:[0-9]+:[0-9]+/) { split(substr($0, RSTART), place, ":"); line = place[2] }
    / error: / { latest = $0 }
    / (error|note): / && (line in reason) && index(latest, reason[line]) { heard[line] = 1 }
    END {
        for (line in reason) if (!(line in heard)) { print "refusals.cpp:" line ": nothing says " reason[line]; failed = 1 }
        exit failed
    }
' "$here/refusals.cpp" -
