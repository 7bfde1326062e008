#!/usr/bin/env bash
# Makes the manual's pictures from the demo's drawings. It needs ffmpeg and both models.
# Usage: pictures.sh COMMAND DRAW_PAIR OUT_FOLDER
set -euo pipefail

if [[ $# -ne 3 ]]; then
  echo "usage: pictures.sh COMMAND DRAW_PAIR OUT_FOLDER" >&2
  exit 2
fi
absolute() { echo "$(cd "$(dirname "$1")" && pwd)/$(basename "$1")"; }
halfway=$(absolute "$1")
draw_pair=$(absolute "$2")
mkdir -p "$3"
out=$(cd "$3" && pwd)

# Without a model, some renders would only warn, and the manual would show what Halfway does not do.
"$halfway" model --subject >/dev/null
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
"$draw_pair" . --guide

# sheet NAME COLUMNS FILTER PICTURE...: each picture through the filter, in a grid. A palette keeps the file small.
sheet() {
  local name=$1 columns=$2 filter=$3 inputs=() graph='' cells='' index=0
  shift 3
  for picture in "$@"; do
    inputs+=(-i "$picture")
    graph+="[$index]$filter,format=rgb24,setsar=1[cell$index];"
    cells+="[cell$index]"
    index=$((index + 1))
  done
  graph+="${cells}concat=n=$#,tile=${columns}x$(($# / columns)):padding=4:color=white,split[all][again];"
  graph+='[all]palettegen=reserve_transparent=0[palette];[again][palette]paletteuse=dither=none'
  ffmpeg -v error -y "${inputs[@]}" -filter_complex "$graph" -frames:v 1 -map_metadata -1 -bitexact "$out/$name.png"
}
small=scale=176:-1:flags=area
large=scale=296:-1:flags=area

"$halfway" render from.png to.png --frames 5 --warp none --subject off -o dissolve.#.png
"$halfway" render from.png to.png --frames 5 -o morph.#.png
sheet before-and-after 5 "$small" dissolve.[1-5].png morph.[1-5].png

printf '%s\n' '183 297 236 194' '203 290 236 170' '176 350 301 235' >points.txt
"$halfway" render from.png turned.png -o doubled.png
"$halfway" render from.png turned.png --view mismatch -o mismatch.png
"$halfway" render from.png turned.png --points points.txt -o mended.png
sheet mending 3 crop=240:240:60:150,"$large" doubled.png mismatch.png mended.png

"$halfway" render cat-title.png fox-title.png --frames 5 -o title.#.png
"$halfway" render cat-title.png fox-title.png --wipe linear --wipe-softness 0.3 --frames 5 -o wiped.#.png
# The titles are on transparency, and are shown over black.
sheet titles 5 format=gbrap,premultiply=inplace=1,"$small" title.[1-5].png wiped.[1-5].png

"$halfway" render from.####.png to.####.png -o shot.####.png
sheet moving-shots 5 "$small" {from,shot,to}.00{01,04,07,10,13}.png

"$halfway" cut talk.####.png -o hidden.####.png
sheet jump-cuts 6 scale=146:-1:flags=area {talk,hidden}.00{06..11}.png

for amount in 0 0.6; do
  "$halfway" render from.png to.png --alpha 1 --extrapolation "$amount" --hold-framing -o "past.$amount.png"
done
sheet caricature 3 "$large" from.png past.0.png past.0.6.png

printf '%s\n' '92 306 112 304' '419 306 399 304' '187 247 187 247' '324 247 324 247' >cheeks.txt
"$halfway" warp face.png --points cheeks.txt -o bent.png
"$halfway" warp face.png --points cheeks.txt --subject on -o still.png
sheet beauty 3 "$large" face.png bent.png still.png

"$halfway" render from.png to.png --size 256x256 --frames 40 --fps 16 --loop --overshoot 0.4 --hold-framing \
  -o "$out/morph.gif"
