#!/bin/sh
# Usage: unpack-server.sh PG_CONFIG
#
# Unpacks PostgreSQL with its headers and PostGIS, and makes PG_CONFIG a link to its pg_config.
set -eu
root=$1.root
"$(dirname "$0")/../../packaging/unpack-packages.sh" "$root" \
    postgresql postgresql-server-dev-all postgresql-postgis
# Without this module the server does no JIT compilation, and needs no LLVM.
rm -rf "$root"/usr/lib/postgresql/*/lib/llvmjit.so "$root"/usr/lib/postgresql/*/lib/bitcode
# Installing would have chosen among the versions of PostGIS in this way.
for control in "$root"/usr/share/postgresql/*/extension/postgis-[0-9]*.control; do
    ln -sf "${control##*/}" "${control%/*}/postgis.control"
done
ln -sfr "$root"/usr/lib/postgresql/*/bin/pg_config "$1"
