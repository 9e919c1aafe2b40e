. "$(dirname "$0")/common.sh"

says "starting at tick 0" "$scratch/killed" 20
says "starting at tick 20" "$scratch/killed" 25

# Killed at any moment, it resumes from a whole snapshot, and never from an earlier one.
reached=25
kill_after() {
    "$example" "$scratch/killed" 1000000000 >/dev/null &
    sleep "$1"
    kill -9 $!
    wait $! 2>/dev/null || true
    now=$("$example" "$scratch/killed" 0 | sed -n 's/^starting at tick //p')
    [ "${now:-0}" -ge "$reached" ] || { echo "checkpoint: at tick $reached, then at '$now'"; exit 1; }
    reached=$now
}
for pause in $(awk 'BEGIN { for (i = 0; i < 60; i++) printf "%.4f\n", 0.002 + 0.02 * rand() }'); do
    kill_after "$pause"
done
# Under an emulator, it takes longer than that to start.
for pause in 0.05 0.1 0.2 0.4 0.8 1.6 3.2 6.4; do
    [ "$reached" -gt 25 ] || kill_after "$pause"
done
[ "$reached" -gt 25 ] || { echo "checkpoint: no run lived to save"; exit 1; }

# It then stands, byte for byte, where a run that was never killed does.
"$example" "$scratch/spared" "$reached" >/dev/null
cmp "$scratch/killed" "$scratch/spared"

head -c 1000 "$scratch/spared" >"$scratch/torn"
refuses "torn: " "$scratch/torn"
[ "$(wc -c <"$scratch/torn")" -eq 1000 ]
refuses "No such file" "$scratch/nowhere/pool"
refuses "usage" "$scratch/spared" -5
