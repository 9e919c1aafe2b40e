. "$(dirname "$0")/common.sh"
file=$scratch/graph

# pairs FORMAT PAIRS [OPTION...]: the file that printf makes of FORMAT has this matching, which is its only maximum.
pairs() {
    format=$1 expected=$2
    shift 2
    printf "$format" >"$file"
    run --pairs "$@" "$file" >"$scratch/said" 2>"$scratch/noted" || cat "$scratch/noted"
    found=$(grep -v '^#' "$scratch/said" | tr '\n' ';')
    [ "$found" = "$expected" ] || { echo "match_graph on '$format': '$found', expected '$expected'"; exit 1; }
}

# fault FORMAT TEXT
fault() {
    printf "$1" >"$file"
    refuses "graph: $2" "$file"
}

banner='%%%%MatrixMarket matrix coordinate'
pairs "$banner pattern general\n%% a comment\n2 3 3\n1 1\n1 3\n2 1\n" "1 3;2 1;"
pairs '\357\273\277%%%%MATRIXMARKET Matrix COORDINATE Real General\r\n\r\n 2\t3 3 \r\n1 1 0\r\n\r\n1 3 .5\r\n2 1 -1e3' "1 3;2 1;"
pairs '%%MatrixMarket matrix coordinate pattern general\r2 3 3\r1 1\r1 3\r2 1\r' "1 3;2 1;"
for symmetry in symmetric Skew-Symmetric hermitian; do
    pairs "$banner real $symmetry\n2 2 1\n2 1 7\n" "1 2;2 1;"
done
pairs "$banner real general\n4000000000000 9 0\n" ""

pairs '1 1\n1 3\n2 1\n1 1\n' "1 3;2 1;"
pairs '# from\tto\n2\t0\n0\t0\n0\t18446744073709551615 # the last id\n' "0 18446744073709551615;2 0;"
pairs 'Client,Server,Weight\r\n"1", "1",0.5\r\n1,3,2\r\n,,\r\n2.0,1,1\r\n' "1 3;2 1;"
pairs 'Our jobs\nServer,Client\n1,1\n3,1\n1,2\n' "1 3;2 1;"
pairs '1.200000000000000000e+03 2E0\n' "1200 2;"
pairs '1;1;0,5\n1;3;2\n2;1;1\n' "1 3;2 1;"
pairs '%%MatrixMarket matrix coordinate pattern symmetric\n%% 1 2\n2 1\n' "2 1;"
pairs '\377\3767\000 \0008\000\r\000\n\000' "7 8;"
pairs '\376\377\0007\000 \0008' "7 8;"

# Columns are found by name, whoever wrote the file.
for header in ,client,server id,Client,SERVER 'Unnamed: 0,client_id,Server Name' '"","V1","V2"' ,0,1 index,job,host \
    '#,client,server' ,source,target '# id,client,server'; do
    pairs "$header\n0,1,1\n1,1,3\n2,2,1\n" "1 3;2 1;"
done
pairs '\tclient\tserver\n0\t1\t1\n1\t1\t3\n2\t2\t1\n' "1 3;2 1;"
pairs '"client" "server"\n"1" 1 1\n"2" 1 3\n"3" 2 1\n' "1 3;2 1;"
pairs 'client,weight,server\n1,7,1\n1,,3\n2,9,1\n' "1 3;2 1;"
pairs 'source,server,client\n7,1,1\n8,3,1\n9,1,2\n' "1 3;2 1;"
pairs 'server;job\n1;1\n3;1\n1;2\n' "1 3;2 1;"
for header in 'node1 node2' 'Our jobs\njob machine' 'A list of jobs' 'Exported in 2024\nclient server'; do
    pairs "$header\n1 1\n1 3\n2 1\n" "1 3;2 1;"
done
pairs 'job,weight,host\n1,7,1\n1,8,3\n2,9,1\n' "1 3;2 1;"
pairs 'a,b,c\n1,7,1\n3,8,1\n1,9,2\n' "1 3;2 1;" --columns c,A
pairs 'client server\n1 1 1\n2 1 3\n3 2 1\n' "1 3;2 1;" --columns 2,3
printf ',client,server\n0,1,10\n1,2,10\n' >"$file"
says "matched: 1," "$file"
fault 'a,b,c\n1,2,3\n' "line 1: the header does not name both 'client' and 'server'; say which"
fault ',server,weight\n1,2,3\n' "line 1: the header does not name both"
fault 'client,server,Client\n1,2,3\n' "line 1: both 'client' and 'Client' could be the client"
fault 'client server\n1 1 10\n' "line 2: this row has 3 fields, and the header 2; say which"
fault 'client,server\n1,2\n1,024,3\n' "line 3: this row has 3 fields, and the header 2"
for format in '0,1,10\n1,2,10\n' '"0" 1 x\n"1" 2 x\n'; do
    pairs "$format" "0 1;1 2;"
    grep -q "if it numbers the rows, give --columns 2,3" "$scratch/noted"
done
pairs '0,1,0.5\n1,2,10\n' "0 1;1 2;"
[ ! -s "$scratch/noted" ]
fault 'Ann Lee box\n' "line 1: this row has more than two names"
refuses "the header has no column 'job'" --columns job,box "$file"
refuses "one column twice" --columns 1,1 "$file"

# Names, and what networkx writes.
pairs 'ann x\nann y\nbob x\n' "ann y;bob x;"
pairs "ann x {}\nann y {'weight': 2, 'kind': 'a b'}\nbob x {}\n" "ann y;bob x;"
pairs "1 1 {'weight': 2, 'cost': 3}\n1 3 {}\n2 1 {}\n" "1 3;2 1;"
pairs 'Client\tServer\nAnn Lee\tx\nAnn Lee\tbig y\n7\tx\n' '"Ann Lee" "big y";7 x;'
pairs '"Lee, Ann";1\n"Lee, Ann";3\n"#7";1\n' '"Lee, Ann" 3;"#7" 1;'
pairs 'job,machine\nann,x\nann,y\nbob,x\n' "ann y;bob x;"
pairs 'who,where\nann,1\nann,3\nbob,1\n' "ann 3;bob 1;"
pairs 'who,where\nann,x\n' "ann x;" --columns who,where
pairs 'who,where\nann,x\n' "who where;ann x;"
grep -q "line 1 is taken as an edge" "$scratch/noted"
pairs '07 1\n07 NA\n7 1\n' "07 NA;7 1;" --names
pairs '\377\376=\330\000\336 \0008\000' "$(printf '\360\237\230\200') 8;"
fault 'ann,x\nbob,NA\n' "line 2: the server is 'NA'; if that is a name"
fault 'ann,x\nbob,#N/A\n' "line 2: the server is '#N/A', a spreadsheet's error"
fault 'ann,x\n#7,y\n' "line 2: if this is a comment"
fault '1,2\n3,4\nsum,6\n' "line 3: the client is 'sum', not a plain whole number"

# Another case, a period, a space, a combining accent and a full-width letter.
for twin in 'zo\303\213' 'Zo\303\253.' 'Z o\303\253' 'Zoe\314\210' '\357\274\272o\303\253'; do
    printf "client,server\nann,Zo\303\253\nbob,$twin\ncy,Zoey\n" >"$file"
    says "matched: 3," "$file" 2>"$scratch/noted"
    grep -q "are taken as two servers" "$scratch/noted"
done
pairs 'client,server\nann,10.0.1.11\nanna,10.0.11.1\n' "ann 10.0.1.11;anna 10.0.11.1;"
[ ! -s "$scratch/noted" ]

# A quoted line break.
pairs '"A\r\nnote",client,server\r\n"one\r\n\r\n# 5,5,5\r\n""two""",1,1\r\n,1,3\r\n,2,1\r\n' "1 3;2 1;"
pairs '"Ann\nLee",x\n"Ann\r\nLee",y\nbob,x\n' '"Ann;Lee" y;bob x;'
fault 'client,server,note\n1,2,"a\nb"\n3,,c\n' "line 4: the server is missing"
fault 'a,"x\nb,y\nc,"z\n' "line 1: a quote is not closed"

printf '1 1\n1 2\n2 1\n' >"$file"
says "matched: 2, moves: 1" --policy forest "$file"
printf '2 2\n' >>"$file"
refuses "client 2 closes a cycle" --policy FOREST "$file"

fault '' "line 1: the file has no data"
fault 'client,server\n' "line 1: there are no edges"
fault '1 2\r\n\r\n3\r\n' "line 3: the server is missing"
fault '1 2\n-3 4\n' "line 2: the client is '-3', not a plain whole number"
fault '1,2\n#REF!,4\n' "line 2: the client is '#REF!'"
fault '1 1.5e0\n' "line 1: the server is '1.5e0'"
fault '1 2\n3 4.5\n' "line 2: the server is '4.5'"
fault '1 2\n3 1.000\n' "line 2: the server is '1.000'"
fault '1 18446744073709551616\n' "line 1: the server is '18446744073709551616'"
fault '2 2 1\n1 1\n' "line 2: this edge has 2 fields, and the first had 3"
fault '1,"2\n' "line 1: a quote is not closed"
fault '\037\213\010\000\000' "line 1: this is not plain text"
fault '%%%%MatrixMarket matrix array real general\n1 1\n5\n' "line 1: this is 'matrix array'"
fault "$banner real\n" "line 1: the banner lacks"
fault "$banner real sideways\n" "line 1: the symmetry 'sideways' is unknown"
fault "$banner real symmetric\n2 3 0\n" "line 2: a matrix that stores one half must be square"
fault "$banner real general\n2 2\n" "line 2: the number of entries is missing"
fault "$banner real general\n2 2 1\n0 1 5\n" "line 3: the row is 0, not from 1 to 2"
fault "$banner real general\n2 2 1\n1 3 5\n" "line 3: the column is 3, not from 1 to 2"
fault "$banner real general\n2 2 2\n1 1 5\n" "line 3: the file ends after 1 of 2 entries"
fault "$banner real general\n2 2 1\n1 1 5\n2 2 5\n" "line 4: there are more entries than the 1 stated"
fault "$banner real general\n2 20 2\n1 1 5\n2 1" "line 4: the file is cut short: this entry lacks its value"
fault "$banner complex general\n2 2 1\n1 1 5 -\n" "line 3: the file is cut short"
fault "$banner integer general\n2 2 2\n1 1\n2 2 5\n" "line 3: this entry lacks its value"
refuses "missing: No such file" "$scratch/missing"
refuses "$scratch: " "$scratch" # Each system has its own words for reading a folder.
refuses "usage"
refuses "no moving policy 'OCR'" --policy OCR "$file"

have_data || exit 0
tail -n +2 "$data/graphs/expected.tsv" | cut -f 1,5,6 >"$scratch/maxima"
printf 'p2p-Gnutella31.e\t147892\t16359\n' >>"$scratch/maxima"
[ "$(wc -l <"$scratch/maxima")" -eq 26 ]
while read -r name edges maximum; do
    for policy in SHORTEST_PATH BINARY_BFS TIERED; do
        says "matched: $maximum," --policy "$policy" "$data/graphs/$name"
    done
    grep -q "have $edges edges" "$scratch/said" || { echo "$name does not have $edges edges"; exit 1; }
done <"$scratch/maxima"
