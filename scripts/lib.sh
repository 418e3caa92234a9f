# shellcheck shell=bash
# Sourced by the other scripts. Leaves the shell strict and at the top of the checkout.

set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."

# The scripts start makes of their own, which must not join a calling make's job server.
unset MAKEFLAGS MFLAGS MAKELEVEL

die() {
    echo "${0##*/}: $*" >&2
    exit 1
}

pg_config() {
    command "${PG_CONFIG:-pg_config}" "$@"
}

# build TARGET...: prints only the compiler's complaints.
build() {
    make --silent --jobs="$(nproc)" "$@" >&2
}

# Prints the project's files, each ended by a NUL: all but what .gitignore names.
project_files() {
    find . \( -name .git -o -name __pycache__ -o -name .mypy_cache -o -path ./build \
        -o -path ./results \) -prune -o -type f ! -name '*.[od]' ! -name '*.so' ! -name '*.bc' \
        ! -name 'regression.*' -printf '%P\0' | sort -z
}

# selected PREFIX FILE...: prints the files that $T names, or all of them without it. A word of $T
# stands for the files called PREFIX<word>, with any extension, or failing that for each file whose
# path contains it.
selected() {
    local prefix=$1 words word file found
    shift
    read -ra words <<<"${T:-}"
    ((${#words[@]})) || printf '%s\n' "$@"
    for word in "${words[@]}"; do
        found=
        for file; do
            [[ /$file != */"$prefix$word".* ]] || { echo "$file" && found=1; }
        done
        [[ -n $found ]] || printf '%s\n' "$@" | grep -F -- "$word" || true
    done | sort -u
}
