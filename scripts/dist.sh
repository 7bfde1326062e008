#!/usr/bin/env bash
# Builds this system's binaries so that they run on other machines, and packs them.
set -euo pipefail
cd "$(dirname "$0")/.."

# That of Rocky Linux 8.
glibc=2.28
out=${CARGO_TARGET_DIR:-target}
target=$(rustc --print host-tuple)

scripts/setup.sh dist
case $target in
  *-linux-gnu)
    # Zig links against the symbols of an older glibc than the machine's.
    PATH=$(cd "$out/tools/bin" && pwd):$PATH cargo zigbuild --release --locked --target "$target.$glibc"
    scripts/check-elf.sh "$glibc" "$out/$target/release/libhalfway.so" "$out/$target/release/halfway"
    ;;
  *-apple-darwin)
    target=universal-apple-darwin
    MACOSX_DEPLOYMENT_TARGET=11.0 cargo build --release --locked --target={aarch64,x86_64}-apple-darwin
    mkdir -p "$out/$target/release"
    for file in halfway libhalfway.dylib; do
      lipo -create "$out"/{aarch64,x86_64}-apple-darwin/release/"$file" -output "$out/$target/release/$file"
    done
    ;;
  *-windows-*)
    # With its own C runtime, the plug-in does not depend on the version that a host ships.
    RUSTFLAGS="${RUSTFLAGS:-} -C target-feature=+crt-static" cargo build --release --locked --target "$target"
    ;;
  *)
    echo "dist: there is no archive for $target" >&2
    exit 1
    ;;
esac
model=$("$out/$target/release/halfway" model | tr -d '\r')
SUBJECT_MODEL=$("$out/$target/release/halfway" model --subject | tr -d '\r')
export SUBJECT_MODEL
scripts/archive.sh "$target" "$out/$target/release" "$model" "$out/dist"
