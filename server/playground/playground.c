#include "playground/playground.h"

#include "playground/embed.h"

#include <string.h>

EMBED(page, "server/playground/index.html");
EMBED(style, "server/playground/style.css");
EMBED(icon, "server/playground/icon.svg");
EMBED(sample, "docs/sample.geojson");
EMBED(main_js, "server/playground/main.js");
EMBED(panel_js, "server/playground/panel.js");
EMBED(jobs_js, "server/playground/jobs.js");
EMBED(examples_js, "server/playground/examples.js");
EMBED(map_js, "server/playground/map.js");
EMBED(drawing_js, "server/playground/drawing.js");
EMBED(reader_js, "server/playground/reader.js");
EMBED(painter_js, "server/playground/painter.js");

#define SCRIPT(name)                                                                               \
    "/playground/" #name ".js", "text/javascript; charset=utf-8", name##_js, name##_js_end

static const struct {
    const char *path, *content_type, *start, *end;
} assets[] = {
    {"/", "text/html; charset=utf-8", page, page_end},
    {"/playground/style.css", "text/css; charset=utf-8", style, style_end},
    {"/playground/icon.svg", "image/svg+xml", icon, icon_end},
    {"/playground/sample.geojson", "application/geo+json", sample, sample_end},
    {SCRIPT(main)},
    {SCRIPT(panel)},
    {SCRIPT(jobs)},
    {SCRIPT(examples)},
    {SCRIPT(map)},
    {SCRIPT(drawing)},
    {SCRIPT(reader)},
    {SCRIPT(painter)},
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
