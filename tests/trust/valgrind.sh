#!/bin/sh
# valgrind.sh TARGET_DIR: the C examples, the misuse and the table's tests under memcheck, and the threads under helgrind.
set -eu
export UNDER_TOOL=1
memcheck="valgrind --quiet --error-exitcode=99 --leak-check=full --show-leak-kinds=definite,indirect"
memcheck="$memcheck --errors-for-leak-kinds=definite,indirect --read-inline-info=no"

# Left out are the longest, which AddressSanitizer runs.
host=$(rustc -vV | sed -n 's/^host: //p')
$CARGO test --config "target.$host.runner='$memcheck'" --test table -- --quiet \
    --skip keys_that_differ_in_a_few_bits --skip churn_at_a_constant_size --skip a_hash_of_few_values --skip every_shape \
    --skip entries_of_every_size --skip good_keys_are_stored --skip a_full_table_of_three --skip loading_holds_at_most \
    --skip a_fixed_table_that_is_past --skip copying_in_iteration &
table_tests=$!

failed=0
# AddressSanitizer runs all the examples, and on the real inputs too.
LEAVE_OUT="match_graph ride_dispatch" SMALL_INPUTS_ONLY=1 RUN_WITH=$memcheck \
    sh tests/examples/run.sh "$1/examples-c" || failed=1
$memcheck "$1/trust/misuse" || failed=1
valgrind --quiet --error-exitcode=99 --tool=helgrind "$1/trust/threads" || failed=1
wait $table_tests && exit $failed
