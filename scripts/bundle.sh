#!/usr/bin/env bash
# Lays out the OpenFX bundle. Usage: bundle.sh FOLDER_WITH_THE_LIBRARY MODEL_FILE BUNDLE [RUST_TARGET]
# SUBJECT_MODEL names the file of the model for cutting out subjects.
set -euo pipefail

built=$1
model=$2
bundle=$3
root=$(dirname "$0")/..

# `make install` may run this as root, who has no rustc to ask.
case ${4:-$(uname -m)-$(uname -s)} in
  *-[Dd]arwin) library=libhalfway.dylib platform=MacOS ;;
  x86_64-*-windows-* | x86_64-*_NT-*) library=halfway.dll platform=Win64 ;;
  x86_64-*[Ll]inux*) library=libhalfway.so platform=Linux-x86-64 ;;
  aarch64-*[Ll]inux*) library=libhalfway.so platform=Linux-aarch64 ;;
  *)
    echo "bundle: the systems are Linux on x86-64 or aarch64, macOS, and Windows on x86-64" >&2
    exit 1
    ;;
esac

version=$(sed -n 's/^version = "\(.*\)".*/\1/p' "$root/Cargo.toml" | head -n 1)
mkdir -p "$bundle/Contents/$platform" "$bundle/Contents/Resources"
sed "s/@VERSION@/$version/" "$root/plugin-bundle/Info.plist" >"$bundle/Contents/Info.plist"
cp "$root"/plugin-bundle/Resources/* "$bundle/Contents/Resources"
# Natron looks for the icon of the effects' menu under the menu's name.
cp "$root/plugin-bundle/Resources/org.halfway.Morph.png" "$bundle/Contents/Resources/Halfway.png"
# A new file, renamed into place: writing over a library that a running host has loaded would crash the host.
cp "$built/$library" "$bundle/Contents/$platform/.Halfway.ofx.new"
mv -f "$bundle/Contents/$platform/.Halfway.ofx.new" "$bundle/Contents/$platform/Halfway.ofx"

add_model() {
    local weights=$bundle/Contents/Resources/$1
    mkdir -p "$weights"
    cp "$root/LICENSE-APACHE" "$weights/LICENSE.txt"
    sed "s/@NAME@/$2/; s/@FOLDER@/$1/" "$root/plugin-bundle/model-notice.txt" >"$weights/NOTICE.txt"
    # Renamed into place too, so that a running host never reads half of it.
    install -m 644 "$3" "$weights/.model.new"
    mv -f "$weights/.model.new" "$weights/model.safetensors"
}

add_model dinov2-small DINOv2-small "$model"
if [[ -f ${SUBJECT_MODEL:-} ]]; then
    add_model sam2.1-hiera-tiny "SAM 2.1 tiny" "$SUBJECT_MODEL"
else
    echo "bundle: it has no model for cutting out subjects, as SUBJECT_MODEL names no file" >&2
fi
