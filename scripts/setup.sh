#!/usr/bin/env bash
# Installs what is missing, where apt is at hand. Usage: setup.sh run COMMAND | test | lint | dist
#   run   a Vulkan driver, if COMMAND (the built halfway) finds no device
#   test  what the tests use: the validation layers, spirv-val, ffmpeg, C and C++ compilers, Vulkan's headers, OpenGL, oiiotool, openjd
#   lint  shellcheck, ruff, rustfmt and clippy
#   dist  jq; on Linux, binutils and Zig's linker; on macOS, Rust for both processors
set -euo pipefail

tools=${CARGO_TARGET_DIR:-$(dirname "$0")/../target}/tools

# On a machine that has just started, another program often holds one of apt's locks. apt itself waits for only some.
apt_get() {
  local as_root=() said
  ((EUID == 0)) || as_root=(sudo)
  for try in {1..300}; do
    said=$("${as_root[@]}" env LC_ALL=C DEBIAN_FRONTEND=noninteractive apt-get -qq "$@" 2>&1) && return
    [[ $said == *"Could not get lock"* ]] || break
    ((try > 1)) || echo "setup: waiting for another program that uses apt"
    sleep 2
  done
  echo "$said" >&2
  return 1
}

install() {
  local missing=()
  if ! command -v apt-get >/dev/null; then
    echo "setup: there is no apt here. Make sure that your system's versions of these are installed: $*" >&2
    return
  fi
  for package in "$@"; do
    [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) == installed ]] || missing+=("$package")
  done
  ((${#missing[@]})) || return 0
  echo "setup: installing ${missing[*]}"
  apt_get update
  apt_get install -y --no-install-recommends "${missing[@]}"
}

# Usage: pip_install PROGRAM REQUIREMENT...
pip_install() {
  [[ ! -x $tools/bin/$1 ]] || return 0
  python3 -m venv "$tools"
  "$tools/bin/pip" install --quiet "${@:2}"
}

case ${1:-} in
  run) "$2" devices >/dev/null 2>&1 || install libvulkan1 mesa-vulkan-drivers ;;
  test)
    install libvulkan1 mesa-vulkan-drivers vulkan-validationlayers libvulkan-dev spirv-tools ffmpeg \
      g++ binutils libexpat1-dev libegl1 libgl1 libgl1-mesa-dri openimageio-tools python3-venv
    pip_install openjd 'openjd-cli==0.8.*'
    ;;
  lint)
    command -v shellcheck >/dev/null || install shellcheck
    install python3-venv
    pip_install ruff 'ruff==0.14.*'
    { cargo fmt --version && cargo clippy --version; } >/dev/null 2>&1 || rustup component add rustfmt clippy
    ;;
  dist)
    command -v jq >/dev/null || install jq
    case $(uname -s) in
      Linux)
        install binutils python3-venv
        pip_install cargo-zigbuild 'cargo-zigbuild==0.24.*' 'ziglang==0.15.*'
        ;;
      Darwin) rustup target add aarch64-apple-darwin x86_64-apple-darwin ;;
    esac
    ;;
  *)
    echo "usage: setup.sh run COMMAND | test | lint | dist" >&2
    exit 2
    ;;
esac
