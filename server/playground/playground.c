#include "playground/playground.h"

#include "playground/embed.h"

#include <string.h>

EMBED(page, "server/playground/index.html");

static const struct {
    const char *path, *content_type, *start, *end;
} assets[] = {
    {"/", "text/html; charset=utf-8", page, page_end},
};

const char playground_policy[] =
    "default-src 'none'; script-src 'self'; worker-src 'self'; style-src 'self'; img-src 'self'; "
    "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'";

bool playground_find(const char *path, playground_asset *asset)
{
    for (size_t i = 0; i < sizeof assets / sizeof *assets; i++) {
        if (strcmp(path, assets[i].path) == 0) {
            size_t size = (size_t)(assets[i].end - assets[i].start);
            *asset = (playground_asset){assets[i].start, size, assets[i].content_type};
            return true;
        }
    }
    return false;
}
