#!/bin/sh
# Usage: server.sh STAGE
#
# Runs a throwaway PostgreSQL that has the extension installed under STAGE, until it is sent
# SIGTERM. Once ready it prints PGHOST=FOLDER. Its only socket is in that folder, which no other
# user can enter, and its user and database are both postgres.
set -eu
where() {
    "${PG_CONFIG:-pg_config}" "--$1"
}

root=$(mktemp -d /tmp/snapround-postgres-XXXXXX)
server=
signal=KILL # until it is ready, and heeds another
stop() {
    trap '' TERM INT HUP
    [ -z "$server" ] || kill "-$signal" "$server" 2>/dev/null || true
    wait
    rm -rf "$root"
}
trap stop EXIT
trap exit TERM INT HUP

# It refuses to run as root.
stage=$1
if [ "$(id -u)" = 0 ]; then
    set -- setpriv --reuid nobody --regid "$(id -g nobody)" --clear-groups
else
    set --
fi

# PostgreSQL finds its folders from where its program is, so a copy of that sees a private tree.
cp -R "$stage/." "$root"
for folder in "$(where sharedir)" "$(where pkglibdir)"; do
    # A link will not do for a server that was unpacked where its user cannot go.
    links=-s
    "$@" test -r "$folder" || links=
    cp -Rn $links "$folder/." "$root$folder" || true # since 9.2, cp may fail for having skipped a file
done
bin=$root$(where bindir)
mkdir -p "$bin"
cp "$(where bindir)/postgres" "$(where bindir)/initdb" "$bin"
cd "$root"
[ "$(id -u)" != 0 ] || chown -Rh nobody "$root"
unset PGPORT PGDATA
"$@" "$bin/initdb" --auth trust --username postgres --encoding UTF8 --locale C --no-sync data >/dev/null
"$@" "$bin/postgres" -D data -h '' -k "$root" -F 2>log &
server=$!
tries=0
until "$(where bindir)/pg_isready" -q -h "$root" -U postgres; do
    if [ $((tries += 1)) -gt 300 ] || ! kill -0 $server 2>/dev/null; then
        echo "PostgreSQL did not start." | cat - log >&2
        exit 1
    fi
    sleep 0.1
done
signal=QUIT
echo "PGHOST=$root"
wait $server
