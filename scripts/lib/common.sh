# What every script needs: messages, the cache directory and Debian packages.
# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash

top=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
cache=${XDG_CACHE_HOME:-$HOME/.cache}/qemu-superio
export top cache

say() {
    printf '%s: %s\n' "${0##*/}" "$*" >&2
}

die() {
    say "$@"
    exit 1
}

# Print the comment at the head of the script.
usage() {
    sed -n '2,/SPDX/{/SPDX/d;s/^# \{0,1\}//p}' "$0"
}

# logged LOG COMMAND...: run quietly, and show the end of LOG on failure.
logged() {
    local log=$1
    shift
    "$@" > "$log" 2>&1 && return
    tail -n 30 "$log" >&2
    die "'$1' failed; the rest is in $log"
}

# locked NAME COMMAND...: run while no other checkout holds the lock NAME.
locked() {
    mkdir -p "$cache/locks"
    (
        flock -n 9 || {
            say "waiting for another build to finish with $1"
            flock 9
        }
        "${@:2}"
    ) 9> "$cache/locks/$1"
}

is_debian() {
    [ -e /etc/debian_version ] && command -v apt-get > /dev/null
}

# have WHAT: a command, a /file, a pc:library or a py:module is present.
have() {
    case $1 in
    /*) compgen -G "$1" > /dev/null ;;
    pc:*) pkg-config --exists "${1#pc:}" 2> /dev/null ;;
    py:*) "$(system_python)" -c "import ${1#py:}" 2> /dev/null ;;
    *) command -v "$1" > /dev/null ;;
    esac
}

# The Python that the distribution's python3-* packages install for.
system_python() {
    PATH=/usr/bin:$PATH command -v python3 || echo python3
}

install_packages() {
    local apt=(env DEBIAN_FRONTEND=noninteractive
        apt-get -qq -o DPkg::Lock::Timeout=600)

    if [ "$(id -u)" != 0 ]; then
        have sudo || die "as root, run: apt-get install $*"
        apt=(sudo "${apt[@]}")
    fi
    say "installing $*"
    # One unreachable third-party source must not stop the installation.
    "${apt[@]}" update > "$cache/apt-update.log" 2>&1 || true
    logged "$cache/apt-install.log" \
        "${apt[@]}" install -y --no-install-recommends "$@"
}

# need WHAT=PACKAGE...: install the Debian package of each missing WHAT.
need() {
    local pair missing=() packages=()

    for pair; do
        if ! have "${pair%=*}"; then
            missing+=("${pair%=*}")
            packages+=("${pair##*=}")
        fi
    done
    [ ${#missing[@]} -gt 0 ] || return 0
    is_debian || die "please install ${missing[*]#p[cy]:}" \
        "(Debian calls them ${packages[*]})"
    locked packages install_packages "${packages[@]}"
}

# run_module MODULE ARGUMENT...: become a Python program from scripts/. A
# minimal Debian has no Python to start one with.
run_module() {
    need py:subprocess=python3
    PYTHONPATH=$top/scripts exec "$(system_python)" -m "$@"
}
