. "$(dirname "$0")/common.sh"

# Every slot is filled, and few keys need a move at all.
says "stored 8192 keys"
sed -E 's/with 0\.[0-2][0-9] moves/with under 0.3 moves/' "$scratch/said" >"$scratch/rounded"
diff -u - "$scratch/rounded" <<END
stored 8192 keys, with under 0.3 moves each
found 8192 keys in 8192 slots
erased the even keys
found 4096 keys in 8192 slots
stored 4096 keys, with under 0.3 moves each
found 8192 keys in 8192 slots
END
