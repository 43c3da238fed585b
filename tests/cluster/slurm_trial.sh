#!/usr/bin/env bash
# Run a small campaign through a real one-node SLURM, and compare its tables with a local run.
# For Debian, as root: it installs slurm-wlm and munge. The daemons live in a network namespace
# that has only the loopback device, keep their state in a temporary folder, and are stopped at the end.
set -euo pipefail
root=$(cd "$(dirname "$0")/../.." && pwd)

if [ "${1:-}" != --isolated ]; then
  [ "$(id -u)" = 0 ] || { echo "The trial must run as root." >&2; exit 1; }
  if ! command -v slurmctld >/dev/null || ! command -v munged >/dev/null || ! command -v ip >/dev/null; then
    apt-get update -qq
    # Keep the packages from starting their own daemons.
    if [ ! -e /usr/sbin/policy-rc.d ]; then
      printf '#!/bin/sh\nexit 101\n' >/usr/sbin/policy-rc.d
      chmod +x /usr/sbin/policy-rc.d
      trap 'rm -f /usr/sbin/policy-rc.d' EXIT
    fi
    DEBIAN_FRONTEND=noninteractive apt-get install -y -qq slurm-wlm munge iproute2 >/dev/null
  fi
  unshare --net --mount bash "$0" --isolated
  exit
fi

ip link set lo up
# Without a second address the resolver takes the machine to have no IPv4, and finds no localhost.
ip address add 127.0.0.2/8 dev lo

work=$(mktemp -d)
daemons=()
stop() {
  status=$?
  timeout 10 scancel --user root 2>/dev/null || true
  kill "${daemons[@]}" 2>/dev/null || true
  wait
  if [ "$status" = 0 ]; then rm -rf "$work"; else echo "The trial failed; its logs are in $work" >&2; fi
}
trap stop EXIT
chmod 755 "$work"
mkdir "$work"/{etc,state,spool,local,slurm}

# The plugin clears SLURM_CONF, so the settings go in the usual place, as only this trial sees it.
mount --bind "$work/etc" /etc/slurm
cat >/etc/slurm/slurm.conf <<CONF
ClusterName=trial
SlurmctldHost=$(hostname -s)(127.0.0.1)
SlurmUser=root
AuthInfo=socket=$work/munge.socket
StateSaveLocation=$work/state
SlurmdSpoolDir=$work/spool
SlurmctldPidFile=$work/slurmctld.pid
SlurmdPidFile=$work/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_Core_Memory
SlurmdParameters=config_overrides
# Without accounting, the plugin learns a job's fate from squeue, which must still remember it.
MinJobAge=600
NodeName=node NodeHostname=$(hostname -s) NodeAddr=127.0.0.1 CPUs=2 RealMemory=8000
PartitionName=trial Nodes=node Default=YES State=UP
CONF

mungekey --create --keyfile "$work/munge.key"
munged --foreground --force --key-file "$work/munge.key" --socket "$work/munge.socket" \
  --pid-file "$work/munged.pid" --seed-file "$work/munge.seed" >"$work/munged.log" 2>&1 &
daemons+=($!)
sleep 1
slurmctld -D >"$work/slurmctld.log" 2>&1 &
daemons+=($!)
slurmd -D -N node >"$work/slurmd.log" 2>&1 &
daemons+=($!)
timeout 60 bash -c 'until sinfo --noheader --format %T 2>/dev/null | grep -qx idle; do sleep 1; done'

# Two small campaigns of particles, and of fields a derived point model, a coarse minimum and a band.
fields=results/fields/lightly_bound/B4
campaign=(snakemake all "$fields/spectrum.parquet" "$fields/work/band_4-s1.parquet"
  --snakefile "$root/Snakefile" --config 'B=[4,5]' 'search={rounds: 1}' 'fields={images: 7}'
  'models={lightly_bound: {spacing: 0.45}}' 'derivation={largest_B: 4, rounds: 3, shards: 1}')
(cd "$work/local" && "${campaign[@]}" --cores 2 --quiet all)
submit() {
  (cd "$work/slurm" && "${campaign[@]}" --profile "$root/profiles/slurm" --slurm-status-command squeue \
    --slurm-init-seconds-before-status-checks 2 --seconds-between-status-checks 2 "$@")
}
submit
# A forced job works, and the one after it keeps its result.
submit --forcerun compare
grep '^seconds' "$work/slurm/results/logs/compare.log"
grep 'have been kept' "$work/slurm/results/logs/report.log"

echo "SLURM completed $(squeue --noheader --states COMPLETED | wc -l) jobs."
checksums() { (cd "$work/$1" && find results -name '*.parquet' | sort | xargs sha256sum); }
diff <(checksums local) <(checksums slurm)
echo "All $(checksums slurm | wc -l) tables are identical to the local run's."
