. "$(dirname "$0")/common.sh"

# A prober's decisions may differ between builds, so each share is checked to within sampling error.
share_within() {
    awk -v name="$1" -v low="$2" -v high="$3" '$1 == name && $4 >= low && $4 <= high { found = 1 } END { exit !found }' \
        "$scratch/said" || { echo "$1's share is not between $2 and $3 in:"; cat "$scratch/said"; exit 1; }
}

says "153.79" 100
share_within PRICED 0.75 0.88
share_within PLAN 0.56 0.73
share_within RCRS 0.55 0.72
share_within OCRS 0.42 0.58
share_within GREEDY 0.70 0.84
share_within SECRETARY 0.45 0.62

says "64 riders" 10 64
share_within PRICED 0.60 0.95
share_within GREEDY 0.35 0.59

refuses "usage" 0
refuses "usage" 1 0
refuses "usage" many
