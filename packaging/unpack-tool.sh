#!/bin/sh
# Usage: unpack-tool.sh PACKAGE DESTINATION
#
# Links DESTINATION to the program that it is named after: on PATH, or else in its Debian package,
# which is unpacked into DESTINATION.root.
set -eu
package=$1 destination=$2 program=$(basename "$2")
mkdir -p "$(dirname "$destination")"

if found=$(PATH=$PATH:/usr/sbin command -v "$program"); then
    ln -sf "$found" "$destination"
else
    "$(dirname "$0")/unpack-packages.sh" "$destination.root" "$package"
    ln -sfr "$destination.root"/usr/*bin/"$program" "$destination"
fi
