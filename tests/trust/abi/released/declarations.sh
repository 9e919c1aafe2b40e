#!/bin/sh
# declarations.sh COMPILER...: every constant and function of the released header is still declared, and just as it was.
# C allows a macro or a function to be declared again only in the same way.
set -eu
released=$(dirname "$0")/matchpool.h

{
    echo '#include <matchpool.h>'
    awk '$1 == "#define" && NF > 2 && $2 !~ /VERSION/ { print "#ifndef " $2 "\n#error " $2 " is gone\n#endif"; print }
        /^[a-z].*\);$/ && !/^typedef/ {
            match($0, /matchpool_[a-z_]*\(/)
            print "typedef char has_" NR "[sizeof &" substr($0, RSTART, RLENGTH - 1) "];"
            print
        }' "$released"
} | "$@" -fsyntax-only -x c -
