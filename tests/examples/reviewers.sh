. "$(dirname "$0")/common.sh"
bids=$scratch/bids.csv

# sums_up TEXT ARGUMENT...: the summary has TEXT. The assignment is left in $scratch/assigned.
sums_up() {
    text=$1
    shift
    run "$@" >"$scratch/assigned" 2>"$scratch/summary" || { cat "$scratch/summary"; exit 1; }
    grep -qF -- "$text" "$scratch/summary" || { echo "reviewers: expected '$text' in:"; cat "$scratch/summary"; exit 1; }
}

# Evenness gives p1 to Eve, who only said maybe. The cheapest assignment gives Ann both papers.
printf 'bidder,submission,bid\nAnn,p1,yes\nBob,p1,yes\nCy,p1,yes\nEve,p1,maybe\n"Di, Jr",p1,conflict
Ann,p2,yes\n"Di, Jr",p2,yes\nBob,p2,no\nAnn,p2,yes\n' >"$bids"
sums_up "5 reviews of 2 papers, 0 on a maybe; 5 reviewers with 0 to 2 each" "$bids" 2
sums_up "p2 has only 2 of 3 reviewers" "$bids"
printf 'p1,Bob,yes\np1,Cy,yes\np1,Eve,maybe\np2,"Di, Jr",yes\np2,Ann,yes\nsubmission,reviewer,bid\n' >"$scratch/expected"
LC_ALL=C sort "$scratch/assigned" | diff -u "$scratch/expected" -

printf '\357\273\277Bids, round 1\r\n\r\nBid;"Submission"; BIDDER ;Note\r\nYes ;7;Zo\303\253;"a;b"\r\n;;;\r\nMAYBE;7;Al;' >"$scratch/saved.csv"
sums_up "2 reviews of 1 papers, 1 on a maybe" "$scratch/saved.csv"

printf 'bidder,submission,bid\nNan,1,yes\nNAN.,1,conflict\n' >"$bids"
sums_up "'NAN.' and 'Nan' are taken as two reviewers" "$bids"

# fault ROWS TEXT
fault() {
    printf "bidder,submission,bid\n$1" >"$bids"
    refuses "$2" "$bids"
}

fault '' "there are no bids"
fault 'Ann,1,eager\n' "line 2: bid is 'eager', not yes, maybe, no or conflict"
fault 'Ann,NaN,yes\n' "line 2: submission is 'NaN', a missing value"
fault 'Ann,,yes\n' "line 2: submission is missing"
fault 'Ann,1,yes\nBob,1,yes\nAnn,1,conflict\n' "line 4: Ann bids conflict on 1, but yes in line 2"
refuses "usage" "$bids" many

have_data || exit 0
grep -v '^spc-' "$data/balance/aamas2021-bids.csv" >"$bids"
sums_up "1553 reviews of 526 papers, 121 on a maybe" "$bids"
sums_up "1553 reviews of 526 papers, 78 on a maybe" "$bids" 3
sums_up "1188 reviews of 526 papers, 85 on a maybe" "$bids" 2
