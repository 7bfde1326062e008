#!/usr/bin/env bash
# Lays out the OpenFX bundle. Usage: bundle.sh FOLDER_WITH_THE_LIBRARY BUNDLE
set -euo pipefail

built=$1
bundle=$2
root=$(dirname "$0")/..

case $(uname -s) in
  Darwin) library=libhalfway.dylib platform=MacOS ;;
  MINGW* | MSYS* | CYGWIN*) library=halfway.dll platform=Win64 ;;
  *) library=libhalfway.so platform=Linux-$(uname -m | tr _ -) ;;
esac

version=$(sed -n 's/^version = "\(.*\)"/\1/p' "$root/Cargo.toml" | head -n 1)
mkdir -p "$bundle/Contents/$platform"
sed "s/@VERSION@/$version/" "$root/plugin-bundle/Info.plist" >"$bundle/Contents/Info.plist"
# A new file, renamed into place: writing over a library that a running host has loaded would crash the host.
cp "$built/$library" "$bundle/Contents/$platform/.Halfway.ofx.new"
mv -f "$bundle/Contents/$platform/.Halfway.ofx.new" "$bundle/Contents/$platform/Halfway.ofx"
