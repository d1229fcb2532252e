#!/bin/sh
# Makes the embedded fonts from Debian's fonts-dejavu-core, with python3-fonttools.
# It keeps Latin, Greek, Cyrillic, punctuation, scripts, arrows and mathematical symbols.
set -eu
cd "$(dirname "$0")"
for face in DejaVuSans DejaVuSans-Bold; do
    python3 -m fontTools.subset "/usr/share/fonts/truetype/dejavu/$face.ttf" --output-file="$face.ttf" \
        --unicodes=20-7E,A0-24F,300-45F,490-491,1E00-1EFF,2010-205E,2070-209C,20AC,2100-214F,2190-2199,21D0-21D4,2200-22C5,27E8-27E9,FFFD \
        --no-hinting --layout-features= --drop-tables+=MATH,FFTM,kern --notdef-outline --name-IDs='*'
done
