#!/bin/sh
# Usage: unpack-tool.sh PACKAGE DESTINATION
#
# Puts the program that DESTINATION is named after there: from PATH, or else out of its Debian
# package. The package is not installed, since that would also start a server on this machine.
set -eu
package=$1 destination=$2 program=$(basename "$2")
mkdir -p "$(dirname "$destination")"

if found=$(PATH=$PATH:/usr/sbin command -v "$program"); then
    ln -sf "$found" "$destination"
    exit
fi
if [ "${INSTALL_PACKAGES:-yes}" = no ] || ! command -v apt-get >/dev/null; then
    echo "Missing: $program, which Debian has in the package $package." >&2
    exit 1
fi

echo "Unpacking $program from the package $package into $destination." >&2
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
(
    cd "$work"
    chmod 755 .
    if ! apt-get -qq download "$package" 2>/dev/null; then
        # The package lists are missing or stale. A private copy needs no root.
        mkdir -p lists/partial
        set -- -qq -o Dir::State::Lists="$work/lists" -o Dir::Cache="$work"
        apt-get "$@" update || true
        apt-get "$@" download "$package"
    fi
    dpkg-deb --extract ./*.deb files
)
cp "$work"/files/usr/*bin/"$program" "$destination"
