# Fetch QEMU's source from the system's Debian mirror, and configure it.
# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash disable=SC2154

# Print "URI SUITE" for each of Debian's own archives that APT is set to use.
debian_archives() {
    # shellcheck disable=SC2016
    apt-get indextargets --format '$(REPO_URI) $(RELEASE)' \
        'Origin: Debian' 'Component: main' 'Created-By: Packages' | sort -u
}

# private_apt DIR ARGUMENT...: apt-get, leaving the system's set-up alone.
private_apt() {
    apt-get -q -o Dir::Etc::sourcelist="$1/sources.list" \
        -o Dir::Etc::sourceparts=- -o Dir::State::lists="$1/lists" \
        -o Dir::Cache="$1/cache" -o Dir::Etc::preferencesparts=- \
        -o Acquire::Languages=none -o APT::Sandbox::User="$(id -un)" "${@:2}"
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
    logged "$dir/update.log" private_apt "$dir" update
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
        private_apt . source --download-only "qemu=$version" &> fetch.log ||
            logged "$work/fetch.log" \
                private_apt "$work" source --download-only qemu
    )
    logged "$work/unpack.log" dpkg-source -x "$work"/qemu_*.dsc "$work/source"
    mv "$work/source" "$dir"
    rm -rf "$work"
}

# configure_qemu SOURCE BUILD OPTION...: configure with nothing optional.
configure_qemu() {
    local source=$1 build=$2
    local options=(--without-default-features --disable-docs --disable-werror
        --disable-install-blobs --disable-debug-info)

    if grep -q -e --with-git-submodules "$source/configure"; then
        options+=(--with-git-submodules=ignore --meson="$(command -v meson)")
    else
        options+=(--disable-download --python="$(system_python)")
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
    configure_qemu "$source" "$build" --disable-system --disable-user \
        --enable-tools --enable-modules --extra-cflags=-O1
    logged "$build/ninja.log" ninja -C "$build" \
        qapi/qapi-builtin-types.h qemu-version.h config-poison.h
    touch "$build/.ready"
}
