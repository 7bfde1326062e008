#!/usr/bin/env bash
# Prints the licence notices of the crates that are linked in. Usage: notices.sh RUST_TARGET...
set -euo pipefail
export LC_ALL=C
cd "$(dirname "$0")/.."

# Unlike `cargo metadata`, `cargo tree` leaves out what only the tests' features pull in.
linked=$(cargo tree --locked --package halfway --edges normal,no-proc-macro --prefix none "${@/#/--target=}" | cut -d ' ' -f 1,2)
crates=$(cargo metadata --locked --format-version 1 "${@/#/--filter-platform=}" | jq -r '
  .packages[] | select(.source) | [.name + " v" + .version, .license, .repository, .manifest_path] | join("|")')
# On Windows, lines end in a carriage return and paths have backslashes.
crates=$(tr -d '\r' <<<"$crates" | tr '\134' /)

echo "Halfway's binaries contain these Rust crates, unchanged."
echo "The source of each is published in Cargo's registry under the name and version given here."
while IFS='|' read -r crate licence repository manifest; do
  grep -qxF "$crate" <<<"$linked" || continue
  printf '\n==== %s: %s\n%s\n' "$crate" "$licence" "$repository"
  folder=${manifest%/*}
  files=$(cd "$folder" && find . -maxdepth 2 -type f | sort | sed -nE '/^\.\/(UN)?(LICEN|[Ll]icen|COPY|NOTICE)/p')
  if [[ -n $files ]]; then
    while read -r file; do
      printf '\n---- %s\n\n' "${file#./}"
      cat "$folder/$file"
    done <<<"$files"
  elif [[ -f scripts/notices/${crate% *}.txt ]]; then
    echo
    cat "scripts/notices/${crate% *}.txt"
  elif [[ $licence == *Apache-2.0* && $licence != *' AND '* ]]; then
    # This licence's text names no holder, so any copy serves.
    printf '\nUsed under Apache-2.0, whose text is in LICENSE-APACHE.\n'
  else
    echo "notices: $crate is published without its licence: put its notice in scripts/notices/${crate% *}.txt" >&2
    exit 1
  fi
done <<<"$crates"
