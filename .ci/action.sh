#!/usr/bin/env bash
# The step of action.yml that runs jstrip. Its inputs arrive in the environment, and no shell ever expands them.
set -eo pipefail

args=()

# Adds each line of $2 that is not blank as one argument, with $1 in front.
add_lines() {
  local line
  while read -r line; do
    line=${line%$'\r'}
    if [[ -n $line ]]; then args+=("$1$line"); fi
  done <<<"$2"
}

add_lines --profile= "$JSTRIP_PROFILE"
add_lines --config= "$JSTRIP_CONFIG"
add_lines --output= "$JSTRIP_OUTPUT"
add_lines "" "$JSTRIP_ARGUMENTS"

folder=$(mktemp -d)
trap 'rm -rf "$folder"' EXIT
args+=("--report=$folder/summary.md" --)
add_lines "" "$JSTRIP_INPUT"

status=0
node "$GITHUB_ACTION_PATH/bin/jstrip.js" build "${args[@]}" || status=$?
if [[ $JSTRIP_SUMMARY == true && -f $folder/summary.md ]]; then cat "$folder/summary.md" >>"$GITHUB_STEP_SUMMARY"; fi
exit "$status"
