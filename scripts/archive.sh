#!/usr/bin/env bash
# Packs built binaries with all that ships beside them.
# Usage: archive.sh RUST_TARGET FOLDER_WITH_BINARIES MODEL_FILE OUT_FOLDER
set -euo pipefail
umask 022

target=$1
built=$2
model=$3
out=$4
root=$(dirname "$0")/..

# Windows finds a DLL beside the program or on PATH, so there it goes with the command.
case $target in
  *-linux-*) system=linux bin=(halfway) lib=libhalfway.so ;;
  *-darwin) system=macos bin=(halfway) lib=libhalfway.dylib ;;
  *-windows-msvc) system=windows bin=(halfway.exe halfway.dll) lib=halfway.dll.lib ;;
  *-windows-gnu) system=windows bin=(halfway.exe halfway.dll) lib=libhalfway.dll.a ;;
  *)
    echo "archive: there is no archive for $target" >&2
    exit 1
    ;;
esac

version=$(sed -n 's/^version = "\(.*\)".*/\1/p' "$root/Cargo.toml" | head -n 1)
name=halfway-$version-$system-${target%%-*}
tree=$out/$name
rm -rf "$tree" "$tree.tar.gz" "$tree.zip"
mkdir -p "$tree"/{bin,lib,examples,licenses}

"$root/scripts/bundle.sh" "$built" "$model" "$tree/Halfway.ofx.bundle" "$target"
for file in "${bin[@]}"; do cp "$built/$file" "$tree/bin"; done
cp "$built/$lib" "$tree/lib"
cp -R "$root"/{README.md,LICENSE-APACHE,LICENSE-MIT,docs,farm,include} "$tree"
cp -R "$root/examples/c" "$tree/examples"
[[ $system != macos ]] || cp "$root/plugin-bundle/macos-first.txt" "$tree/READ ME FIRST.txt"
if [[ $target == universal-* ]]; then
  "$root/scripts/notices.sh" {aarch64,x86_64}-apple-darwin
else
  "$root/scripts/notices.sh" "$target"
fi >"$tree/licenses/crates.txt"
cp "$(rustc --print sysroot)/share/doc/rust/COPYRIGHT-library.html" "$tree/licenses/rust-standard-library.html"
# Whatever the checkout's modes, every artist on the machine must be able to read what root unpacks.
chmod -R u+w,a+rX,go-w "$tree"

cd "$out"
case $system in
  linux) tar --owner=0 --group=0 -czf "$name.tar.gz" "$name" ;;
  macos)
    # Signed last, since the signature covers the bundle's other files. It is ad hoc: it names no developer.
    codesign --force --sign - "$name/Halfway.ofx.bundle" "$name/bin/halfway" "$name/lib/$lib"
    tar --uid 0 --gid 0 --no-mac-metadata -czf "$name.tar.gz" "$name"
    ;;
  windows)
    if command -v zip >/dev/null; then
      zip -qr "$name.zip" "$name"
    else
      # Git Bash has no zip, but Windows' own tar writes the format.
      "$SYSTEMROOT/System32/tar" -acf "$name.zip" "$name"
    fi
    ;;
esac
rm -r "$name"
echo "Wrote $out/$(echo "$name".*)"
