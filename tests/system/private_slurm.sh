#!/usr/bin/env bash
# Runs a command against a one-node Slurm of its own, on loopback, and stops it afterwards.
set -euo pipefail

folder=$(mktemp -d /tmp/roundtree-slurm-XXXXXX)
chmod 755 "$folder"
daemons=()
stop() {
    kill "${daemons[@]}" 2>/dev/null || true
    wait
    rm -rf "$folder"
}
trap stop EXIT

host=$(hostname -s)
port=$((20000 + $$ % 10000))
export SLURM_CONF=$folder/slurm.conf
cat >"$SLURM_CONF" <<CONF
ClusterName=private
SlurmctldHost=$host(127.0.0.1)
SlurmctldPort=$port
SlurmdPort=$((port + 1))
SlurmUser=$(id -un)
SlurmdUser=$(id -un)
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
AuthInfo=socket=$folder/munge.socket
StateSaveLocation=$folder
SlurmdSpoolDir=$folder
SlurmctldPidFile=$folder/slurmctld.pid
SlurmdPidFile=$folder/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SelectType=select/cons_tres
SlurmdParameters=config_overrides
MailProg=/bin/true
NodeName=$host NodeAddr=127.0.0.1 CPUs=8 State=UNKNOWN
PartitionName=all Nodes=$host Default=YES State=UP
CONF

wait_for() {
    for _ in {1..300}; do
        "$@" && return
        sleep 0.1
    done
    cat "$folder/log" >&2
    echo "Slurm did not start" >&2
    exit 1
}

node_is_idle() {
    [[ $(sinfo --noheader --format %T 2>/dev/null) == idle ]]
}

(umask 077 && head -c 128 /dev/urandom >"$folder/munge.key")
munged --foreground --key-file "$folder/munge.key" --socket "$folder/munge.socket" \
    --pid-file "$folder/munged.pid" --seed-file "$folder/munge.seed" >>"$folder/log" 2>&1 &
daemons+=($!)
wait_for test -S "$folder/munge.socket"
slurmctld -D >>"$folder/log" 2>&1 &
daemons+=($!)
slurmd -D >>"$folder/log" 2>&1 &
daemons+=($!)
wait_for node_is_idle
"$@"
