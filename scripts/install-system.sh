#!/bin/sh
# Installs through apt whatever is missing: OpenFOAM, the libraries that gmsh's wheel loads, and any
# further packages named as arguments.
set -eu

if ! command -v apt-get >/dev/null; then
    command -v simpleFoam >/dev/null && exit 0
    echo "OpenFOAM is missing and there is no apt here. Use: conda env create -f environment.yml" >&2
    exit 1
fi

missing=""
command -v simpleFoam >/dev/null || missing=" openfoam"
"${PYTHON:-python3}" -c 'import ensurepip' 2>/dev/null || missing="$missing python3-venv"
for package in libglu1-mesa libgl1 libxft2 libxcursor1 libxinerama1 libgomp1 "$@"; do
    dpkg-query -W -f '${Status}\n' "$package" 2>/dev/null | grep -q 'ok installed' || missing="$missing $package"
done
[ -n "$missing" ] || exit 0

echo "Installing with apt:$missing"
as_root=""
[ "$(id -u)" = 0 ] || as_root="sudo"
$as_root apt-get update -qq
# shellcheck disable=SC2086
$as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends $missing
