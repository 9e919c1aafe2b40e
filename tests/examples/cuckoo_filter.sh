. "$(dirname "$0")/common.sh"
filter=$scratch/filter

keys() {
    awk -v first="$1" -v last="$2" 'BEGIN { for (key = first; key <= last; key++) print "key " key }' >"$scratch/$3"
}
keys 1 30000 early
keys 30001 40000 late
keys 40001 80000 others

says "42136 slots in 84288 bytes" create "$filter" 40000
says "added 30000 keys" add "$filter" <"$scratch/early"

# A reader misses no key while a writer moves them.
run add "$filter" <"$scratch/late" >"$scratch/writer" &
says "30000 maybe, 0 absent" query "$filter" <"$scratch/early"
wait $!
says "10000 maybe, 0 absent" query "$filter" <"$scratch/late"

# Eight fingerprints of 16 bits are compared, so about 5 of these are false alarms.
says "absent" query "$filter" <"$scratch/others"
[ "$(cut -d ' ' -f 1 "$scratch/said")" -le 15 ]

# It fills past 97%, and a refusal loses nothing.
refuses "no room for line" add "$filter" <"$scratch/others"
[ "$(sed 's/.*line \([0-9]*\);.*/\1/' "$scratch/said")" -gt 872 ]
cat "$scratch/early" "$scratch/late" >"$scratch/all"
says "40000 maybe, 0 absent" query "$filter" <"$scratch/all"

refuses "usage"
refuses "not a number" create "$scratch/new" many
refuses "exists" create "$filter" 10
refuses "No such file" query "$scratch/new"
refuses "not a filter" query "$scratch/early"
dd if="$filter" of="$scratch/short" bs=1000 count=1 2>/dev/null
refuses "not a filter" add "$scratch/short"
