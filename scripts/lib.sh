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

# The same, or else the latest of Debian's that is installed or unpacked.
debian_major() {
    pg_major | grep . || find {,build/root}/usr/lib/postgresql -mindepth 1 -maxdepth 1 \
        -printf '%f\n' 2>/dev/null | sort -n | tail -1 || true
}

# Debian's packages are of no use to a server that was installed some other way.
server_is_debians() {
    local bindir
    bindir=$(pg_config --bindir 2>/dev/null) || [[ ${PG_CONFIG:-pg_config} != pg_config ]] || return 0
    [[ $bindir == */usr/lib/postgresql/* ]]
}

is_unpacked() {
    grep -qsxF "$1" build/root/packages
}

# Prints the libraries under a directory that are scripts naming others, each ended by a NUL.
linker_scripts() {
    find "$1" -type f -name 'lib*.[as]*' -size -4 -exec grep -lZ 'GNU ld script' {} + || true
}

# extend VARIABLE DIRECTORY...: adds those that exist to the end of a search path.
extend() {
    local variable=$1 directory
    for directory in "${@:2}"; do
        [[ ! -d $directory || :${!variable:-}: == *:"$directory":* ]] ||
            export "$variable=${!variable:+${!variable}:}$directory"
    done
}

# Lets every program find what scripts/provide has unpacked in build/root.
use_unpacked() {
    local root server
    # Debian's Python modules are for its own interpreter, whichever is first on PATH.
    export PDS_PYTHON=/usr/bin/python3
    export NODE_PATH=${NODE_PATH:-}
    extend NODE_PATH /usr/share/nodejs
    [[ -d build/root ]] || return 0

    root=$(realpath build/root)
    extend PATH "$root"/{usr/,}bin
    extend LD_LIBRARY_PATH "$root"/{usr/,}lib/"$(uname -m)"-linux-gnu "$root/usr/lib"
    extend LIBRARY_PATH "$root/usr/lib/$(uname -m)-linux-gnu"
    extend C_INCLUDE_PATH "$root"/usr/include{/"$(uname -m)"-linux-gnu,}
    extend PERL5LIB "$root"/usr/{share,lib/*}/{perl5,perl5/5.*,perl/5.*.*}
    extend PYTHONPATH "$root/usr/lib/python3/dist-packages"
    extend NODE_PATH "$root/usr/share/nodejs"
    [[ -x $PDS_PYTHON || ! -x $root$PDS_PYTHON ]] || PDS_PYTHON=$root$PDS_PYTHON
    server=$root/usr/lib/postgresql/$(debian_major)/bin/pg_config
    if [[ -x $server ]] && server_is_debians; then
        export PG_CONFIG=$server
    fi
}

# setup GROUP...: gets the packages that a task lacks, ready for use in this shell.
setup() {
    scripts/setup "$@"
    use_unpacked
}

# The directory of the server's test programs and Perl modules.
pg_tests() {
    echo "$(dirname "$(pg_config --pgxs 2>/dev/null)")/../test"
}

# A server names the compiler that built it, which need not be installed.
has_pg_compiler() {
    $(pg_config --cc) --version &>/dev/null
}

# build TARGET...: prints only the compiler's complaints.
build() {
    make --silent --jobs="$(nproc)" "$@" >&2
}

# build_extension TARGET...: the same in $PDS_BUILD, if that is set. PGXS would take the checkout's
# objects for its own in a VPATH build, so that directory is a tree of links to the sources.
build_extension() {
    local options=()
    if [[ -n ${PDS_BUILD:-} ]]; then
        mkdir -p "$PDS_BUILD"
        find "$PDS_BUILD" -xtype l -delete
        cp -Rsn "$PWD"/{Makefile,pds.control,released,scripts,src,test} "$PDS_BUILD"
        find "$PDS_BUILD" -type l -name '*.[od]' -delete
        options+=(--directory="$PDS_BUILD")
    fi
    has_pg_compiler || options+=(CC=gcc)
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

use_unpacked
