#!/usr/bin/env bash
# Print running, success or failed for a job id, so that a job the scheduler killed is retried.
id=${1%%;*}
state=$(squeue --noheader --states=all --jobs="$id" --format=%T 2>&1)
if [[ $state == *"Invalid job id"* || -z $state ]]; then # too old for the queue to remember
  state=$(sacct --noheader --allocations --parsable2 --jobs="$id" --format=State 2>/dev/null)
  state=${state:-FAILED}
fi
case $state in
  COMPLETED) echo success ;;
  BOOT_FAIL | CANCELLED* | DEADLINE | FAILED | NODE_FAIL | OUT_OF_MEMORY | PREEMPTED | TIMEOUT) echo failed ;;
  *) echo running ;; # or the controller did not answer: ask again
esac
