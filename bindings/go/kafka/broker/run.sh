#!/bin/sh
# run.sh COMMAND...
#
# Fetches Apache Kafka with Maven, starts it on loopback in KRaft mode, runs the command with the broker's address in
# MATCHPOOL_TEST_BROKER, and stops it. The broker ends after five minutes even if this script is killed.
set -eu
here=$(cd "$(dirname "$0")" && pwd)
scratch=$(mktemp -d)
broker=
trap '[ -z "$broker" ] || { kill "$broker" && wait "$broker"; } 2>/dev/null || true; rm -rf "$scratch"' EXIT
trap 'exit 1' HUP INT TERM

mvn --batch-mode --quiet --file "$here/pom.xml" dependency:build-classpath -Dmdep.outputFile="$scratch/classpath"

ports=$(java "$here/FreePorts.java")
address=127.0.0.1:${ports% *}
controller=127.0.0.1:${ports#* }
cat >"$scratch/settings" <<END
process.roles=broker,controller
node.id=1
broker.rack=here
listeners=PLAINTEXT://$address,CONTROLLER://$controller
advertised.listeners=PLAINTEXT://$address
controller.listener.names=CONTROLLER
controller.quorum.voters=1@$controller
log.dirs=$scratch/data
auto.create.topics.enable=false
offsets.topic.replication.factor=1
offsets.topic.num.partitions=1
group.initial.rebalance.delay.ms=0
controlled.shutdown.enable=false
END

# The run is too short for the optimising compiler to pay.
export CLASSPATH="$(cat "$scratch/classpath")"
flags="-Xmx512m -XX:TieredStopAtLevel=1 -XX:+UseSerialGC -Djava.net.preferIPv4Stack=true"
fail() {
    tail -n 40 "$scratch/log"
    echo "$1" >&2
    exit 1
}
java $flags kafka.tools.StorageTool format --cluster-id bWF0Y2hwb29sLWJyb2tlcg --config "$scratch/settings" \
    >"$scratch/log" 2>&1 || fail "the broker's folder could not be formatted"
timeout --kill-after 10 300 java $flags kafka.Kafka "$scratch/settings" >"$scratch/log" 2>&1 &
broker=$!

deadline=$(($(date +%s) + 120))
until grep -q 'Kafka Server started' "$scratch/log"; do
    kill -0 "$broker" 2>/dev/null && [ "$(date +%s)" -lt "$deadline" ] || fail "the broker did not start"
    sleep 0.2
done
MATCHPOOL_TEST_BROKER=$address "$@"
