#!/bin/sh
# Usage: unpack-packages.sh ROOT PACKAGE...
#
# Unpacks Debian packages into the new folder ROOT, since installing them would set up a service on
# this machine. Of what they depend on, the shared libraries are installed, and the packages whose
# names start with the first PACKAGE's are unpacked too.
set -eu
root=$1 family=$2
shift
here=$(cd "$(dirname "$0")" && pwd)

if [ "${INSTALL_PACKAGES:-yes}" = no ] || ! command -v apt-get >/dev/null; then
    echo "Missing: the programs of Debian's $*." >&2
    exit 1
fi

echo "Unpacking $* into $root." >&2
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
chmod 755 "$work"
mkdir -p "$(dirname "$root")"

private_apt() {
    apt-get -qq -o Dir::State::Lists="$work/lists" -o Dir::Cache="$work" "$@"
}

download() {
    apt-get -qq download "$1" 2>/dev/null && return
    # The package lists are missing or stale. A private copy needs no root.
    if [ ! -d lists ]; then
        mkdir -p lists/partial
        private_apt update || true
    fi
    private_apt download "$1"
}

unpack() {
    [ ! -e "$1.deb" ] || return 0
    download "$1"
    mv "$1"_*.deb "$1.deb"
    dpkg-deb --extract "$1.deb" root
    # The first of any alternatives, without its version.
    # shellcheck disable=SC2016 # dpkg-deb fills these in
    for needed in $(dpkg-deb --show --showformat '${Pre-Depends},${Depends}' "$1.deb" |
        tr , '\n' | sed 's/^ *//; s/[ :].*//'); do
        case $needed in
        "$family"*) unpack "$needed" ;;
        # LLVM is large, and serves only PostgreSQL's optional JIT compiler.
        lib*-dev | lib*-perl | libjs-* | libllvm*) ;;
        lib*) echo "$needed" >>libraries ;;
        esac
    done
}

(
    cd "$work"
    : >libraries
    for package; do
        unpack "$package"
    done
)
xargs "$here/need-packages.sh" <"$work/libraries"
rm -rf "$root"
mv "$work/root" "$root"
