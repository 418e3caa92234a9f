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

# Prints the server's major version, or nothing if there is no server.
pg_major() {
    pg_config --version 2>/dev/null | sed -E 's/^[^0-9]*([0-9]+).*/\1/' || true
}

# The directory of the server's test programs and Perl modules.
pg_tests() {
    echo "$(dirname "$(pg_config --pgxs 2>/dev/null)")/../test"
}

# build TARGET...: prints only the compiler's complaints.
build() {
    make --silent --jobs="$(nproc)" "$@" >&2
}

# build_extension TARGET...: the same in $PDS_BUILD, if that is set. PGXS would take the checkout's
# objects for its own in a VPATH build, so that directory is a tree of links to the sources.
build_extension() {
    local compiler options=()
    if [[ -n ${PDS_BUILD:-} ]]; then
        mkdir -p "$PDS_BUILD"
        find "$PDS_BUILD" -xtype l -delete
        cp -Rsn "$PWD"/{Makefile,pds.control,released,scripts,src,test} "$PDS_BUILD"
        find "$PDS_BUILD" -type l -name '*.[od]' -delete
        options+=(--directory="$PDS_BUILD")
    fi
    # A server names the compiler that built it, which need not be installed.
    read -r compiler _ < <(pg_config --cc)
    "$compiler" --version &>/dev/null || options+=(CC=gcc)
    build "${options[@]}" "$@"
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
