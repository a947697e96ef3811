#include "playground/playground.h"

#include "job/pipeline.h"
#include "playground/embed.h"

#include <jansson.h>
#include <string.h>

EMBED(page, "server/playground/index.html");
EMBED(style, "server/playground/style.css");
EMBED(icon, "server/playground/icon.svg");
EMBED(sample, "docs/sample.geojson");
// clang-format off
#define SCRIPTS(F) F(main) F(answers) F(inputs) F(options) F(panel) F(jobs) \
    F(examples) F(map) F(drawing) F(reader) F(topology) F(painter)
// clang-format on
#define EMBED_SCRIPT(name) EMBED(name##_js, "server/playground/" #name ".js");
#define SCRIPT_ASSET(name)                                                                         \
    {"/playground/" #name ".js", "text/javascript; charset=utf-8", name##_js, name##_js_end},
SCRIPTS(EMBED_SCRIPT)

static playground_asset assets[] = {
    {"/playground/operations.json", "application/json", NULL, NULL},
    {"/", "text/html; charset=utf-8", page, page_end},
    {"/playground/style.css", "text/css; charset=utf-8", style, style_end},
    {"/playground/icon.svg", "image/svg+xml", icon, icon_end},
    {"/playground/sample.geojson", "application/geo+json", sample, sample_end},
    SCRIPTS(SCRIPT_ASSET)};

const char playground_policy[] =
    "default-src 'none'; script-src 'self'; worker-src 'self'; style-src 'self'; img-src 'self'; "
    "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'";

/* Makes the first asset. The page builds its controls from that, so it holds no list of operations
 * or options. */
bool playground_prepare(void)
{
    json_t *operations = json_array();
    const sr_operation *kind;
    const sr_option_info *info;
    int failed = 0;
    for (size_t i = 0; (kind = sr_operation_at(i)); i++) {
        json_t *options = json_array();
        for (size_t j = 0; (info = operation_option_at(kind, j)); j++)
            failed |= json_array_append_new(
                options, json_pack("{ss ss ss sb}", "name", info->name, "values", info->values,
                                   "help", info->help, "is_switch", info->is_switch));
        failed |= json_array_append_new(
            operations, json_pack("{ss ss so}", "name", sr_operation_name(kind), "summary",
                                  sr_operation_summary(kind), "options", options));
    }
    json_t *description = json_pack("{so}", "operations", operations);
    const char *text = assets[0].start = failed ? NULL : json_dumps(description, JSON_COMPACT);
    assets[0].end = text ? text + strlen(text) : NULL;
    json_decref(description);
    return text;
}

const playground_asset *playground_find(const char *path)
{
    for (size_t i = 0; i < sizeof assets / sizeof *assets; i++)
        if (strcmp(path, assets[i].path) == 0)
            return &assets[i];
    return NULL;
}
