# Fetch QEMU's source from the system's Debian mirror, and configure it.
# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash disable=SC2154

# What it takes to configure QEMU and to compile against it, for need().
# shellcheck disable=SC2034
build_packages=(cc=gcc /usr/include/stdio.h=libc6-dev make=make meson=meson
    ninja=ninja-build pkg-config=pkg-config python3=python3 bzip2=bzip2
    pc:glib-2.0=libglib2.0-dev pc:pixman-1=libpixman-1-dev pc:zlib=zlib1g-dev
    pc:libarchive=libarchive-dev)

# Print "URI SUITE" for each of Debian's own archives that APT is set to use.
debian_archives() {
    # shellcheck disable=SC2016
    apt-get indextargets --format '$(REPO_URI) $(RELEASE)' \
        'Origin: Debian' 'Component: main' 'Created-By: Packages' | sort -u
}

# private_apt DIR get|cache ARGUMENT...: APT, with its whole state in DIR.
private_apt() {
    "apt-$2" -q -o Dir::Etc::sourcelist="$1/sources.list" \
        -o Dir::Etc::sourceparts=- -o Dir::State::lists="$1/lists" \
        -o Dir::Cache="$1/cache" -o Dir::Etc::preferencesparts=- \
        -o Acquire::Languages=none -o APT::Sandbox::User="$(id -un)" "${@:3}"
}

# open_archives DIR deb|deb-src [SUITE]: index SUITE, or the system's suites.
open_archives() {
    local dir=$1 type=$2 suite=${3-} archives
    local key=/usr/share/keyrings/debian-archive-keyring.gpg

    archives=$(debian_archives)
    if [ -z "$archives" ]; then
        # A fresh machine has no package lists yet.
        mkdir -p "$dir/system/partial"
        printf 'Dir::State::lists "%s";\nDir::Cache "%s";\n' \
            "$dir/system" "$dir/system" > "$dir/apt.conf"
        APT_CONFIG=$dir/apt.conf apt-get -qq update > /dev/null 2>&1 || true
        archives=$(APT_CONFIG=$dir/apt.conf debian_archives)
    fi
    [ -n "$archives" ] || die "APT knows no Debian mirror;" \
        "name QEMU's source with --qemu-source DIR"
    if [ -n "$suite" ]; then
        archives=$(awk -v suite="$suite" \
            '$2 !~ /security/ { print $1, suite; exit }' <<< "$archives")
    fi
    mkdir -p "$dir/lists/partial" "$dir/cache"
    awk -v head="$type [signed-by=$key]" '{ print head, $0, "main" }' \
        <<< "$archives" > "$dir/sources.list"
    logged "$dir/update.log" private_apt "$dir" get update
}

# Download source VERSION, or else the newest that the mirror really has.
download_source() {
    local version listed

    listed=$(private_apt "$PWD" cache madison qemu | awk '{ print $3 }')
    for version in $1 $(sort -Vru <<< "$listed"); do
        private_apt "$PWD" get source --download-only "qemu=$version" && return
    done
    return 1
}

# fetch_source DIR VERSION [SUITE]: unpack Debian's source, patched, in DIR.
# Old revisions vanish from the mirror; the current one then stands in.
fetch_source() {
    local dir=$1 version=$2 work=$1.download

    [ ! -d "$dir" ] || return 0
    say "fetching QEMU's source (${3:-$version})"
    rm -rf "$work"
    mkdir -p "$work"
    open_archives "$work" deb-src "${3-}"
    (
        cd "$work" || exit
        logged "$work/fetch.log" download_source "$version"
    )
    logged "$work/unpack.log" dpkg-source -x "$work"/qemu_*.dsc "$work/source"
    mv "$work/source" "$dir"
    rm -rf "$work"
}

# fetch_python_package DIR PACKAGE/SUITE: unpack it, without installing it.
fetch_python_package() {
    local work=$1.download

    [ ! -d "$1" ] || return 0
    say "fetching $2 for QEMU's configure"
    rm -rf "$work"
    mkdir -p "$work"
    open_archives "$work" deb "${2#*/}"
    (
        cd "$work" || exit
        logged "$work/fetch.log" private_apt "$work" get download "$2"
    )
    dpkg-deb -x "$work"/*.deb "$work/root"
    mv "$work/root/usr/lib/python3/dist-packages" "$1"
    rm -rf "$work"
}

# Put a Python package of a newer Debian on PYTHONPATH.
borrow_python_package() {
    local dir=$cache/python/${1%/*}

    locked python fetch_python_package "$dir" "$1"
    export PYTHONPATH=$dir${PYTHONPATH:+:$PYTHONPATH}
}

# QEMU 8.1 and later keep their build tools in a virtual environment.
uses_venv() {
    [ -e "$1/python/scripts/mkvenv.py" ]
}

# prepare_configure SOURCE: provide the Python tools that SOURCE asks for.
prepare_configure() {
    uses_venv "$1" || return 0
    need py:ensurepip=python3-venv py:distlib=python3-distlib
    have py:tomllib || need py:tomli=python3-tomli
    is_debian || return 0
    # Debian strips the wheels that QEMU's own archives carry.
    if dpkg --compare-versions "$(meson --version)" lt 1.5; then
        borrow_python_package meson/trixie
    fi
    if grep -q '^\[tooling\]' "$1/pythondeps.toml"; then
        need py:pip=python3-pip py:wheel=python3-wheel \
            py:setuptools=python3-setuptools
        borrow_python_package python3-pycotap/trixie
        borrow_python_package python3-qemu-qmp/trixie-backports
    fi
}

# configure_qemu SOURCE BUILD OPTION...: configure with nothing optional.
configure_qemu() {
    local source=$1 build=$2
    local options=(--without-default-features --disable-docs --disable-werror
        --disable-install-blobs --disable-debug-info)

    if uses_venv "$source"; then
        options+=(--disable-download --python="$(system_python)")
    else
        options+=(--with-git-submodules=ignore --meson="$(command -v meson)")
    fi
    rm -rf "$build"
    mkdir -p "$build"
    (
        cd "$build" || exit
        PATH=/usr/bin:$PATH logged "$build/configure.log" \
            "$source/configure" "${options[@]}" "${@:3}"
    )
}

# generate_headers SOURCE BUILD: all that a plugin needs of a QEMU build.
generate_headers() {
    local source=$1 build=$2

    [ ! -e "$build/.ready" ] || return 0
    say "generating QEMU's headers"
    prepare_configure "$source"
    configure_qemu "$source" "$build" --disable-system --disable-user \
        --enable-tools --enable-modules --extra-cflags=-O1
    logged "$build/ninja.log" ninja -C "$build" \
        qapi/qapi-builtin-types.h qemu-version.h config-poison.h
    touch "$build/.ready"
}
