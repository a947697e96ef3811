#include "playground/browser.h"

#include "cli/script.h"
#include "daemon/live.h"

#include <check.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define ELEMENT_KEY "element-6066-11e4-a52e-4f735466cecf"

static script_server driver;
static char session[100] = "/session";

/* Sends a command of the session, with a body made by json_pack. The value lasts until the next. */
static json_t *command(const char *path, const char *format, ...)
{
    static json_t *document;
    va_list values;
    va_start(values, format);
    json_t *parameters = json_vpack_ex(NULL, 0, format, values);
    va_end(values);
    char url[400], *body = json_dumps(parameters, 0);
    snprintf(url, sizeof url, "%s%s", session, path);
    http_reply reply = HTTP(&driver.address, url, .body = body);
    ck_assert_msg(reply.status == 200, "%s %.1500s: %.500s", path, body, reply.body);
    json_decref(document);
    document = http_json(&reply);
    http_free(&reply);
    json_decref(parameters);
    free(body);
    return json_object_get(document, "value");
}

void browser_start(void)
{
    driver = script_serve("TMPDIR=$SCRATCH HOME=$SCRATCH exec chromedriver --port=0",
                          "successfully on port ");
    /* No name resolves, so the page is shown to work offline. Root cannot use the sandbox. */
    json_t *flags =
        json_pack("[ssssssss*]", "--headless", "--disable-gpu", "--disable-quic",
                  "--disable-component-update", "--disable-dev-shm-usage", "--no-proxy-server",
                  "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
                  geteuid() == 0 ? "--no-sandbox" : NULL);
    json_t *made = command("", "{s{s{s{ss} s{si} s{so s{ss}}}}}", "capabilities", "alwaysMatch",
                           "goog:loggingPrefs", "browser", "SEVERE", "timeouts", "script", 60000,
                           "goog:chromeOptions", "args", flags, "prefs",
                           "download.default_directory", scratch_path(""));
    snprintf(session, sizeof session, "/session/%s",
             json_string_value(json_object_get(made, "sessionId")));
}

void browser_stop(void)
{
    assert_status(HTTP(&driver.address, session, .method = "DELETE"), 200);
    script_stop(&driver);
}

void browser_open(const char *url, int width, int height)
{
    command("/goog/cdp/execute", "{ss s{si si si sb}}", "cmd", "Emulation.setDeviceMetricsOverride",
            "params", "width", width, "height", height, "deviceScaleFactor", 1, "mobile", false);
    command("/url", "{ss}", "url", url);
}

static const char *evaluate(const char *before, const char *expression, const char *after)
{
    return json_string_value(command("/execute/sync", "{ss+++ s[]}", "script",
                                     "const $ = (selector) => document.querySelector(selector);"
                                     "const text = (selector) => $(selector).innerText;",
                                     before, expression, after, "args"));
}

const char *browser_value(const char *expression)
{
    return evaluate("return (async () => String(await (", expression, ")))()");
}

void browser_await(const char *expression)
{
    evaluate("return (async () => { while (!(", expression,
             ")) await new Promise((resume) => setTimeout(resume, 10)); })()");
}

static json_t *find(const char *selector)
{
    return command("/element", "{ss ss}", "using", "css selector", "value", selector);
}

static const char *path_of(const char *selector, const char *action)
{
    static char path[256];
    snprintf(path, sizeof path, "/element/%s/%s",
             json_string_value(json_object_get(find(selector), ELEMENT_KEY)), action);
    return path;
}

void browser_click(const char *selector)
{
    command(path_of(selector, "click"), "{}");
}

void browser_type(const char *selector, const char *keys)
{
    command(path_of(selector, "value"), "{ss}", "text", keys);
}

static json_t *move_to(json_t *origin, int x, int y)
{
    return json_pack("{ss sO si si si}", "type", "pointerMove", "origin", origin, "x", x, "y", y,
                     "duration", 0);
}

void browser_drag(const char *selector, int from_x, int from_y, int to_x, int to_y)
{
    json_t *origin = find(selector);
    command("/actions", "{s[{ss ss s[o {ss si} o {ss si}]}]}", "actions", "type", "pointer", "id",
            "mouse", "actions", move_to(origin, from_x, from_y), "type", "pointerDown", "button", 0,
            move_to(origin, to_x, to_y), "type", "pointerUp", "button", 0);
}

void browser_assert_no_errors(void)
{
    json_t *entries = command("/se/log", "{ss}", "type", "browser");
    for (size_t i = 0; i < json_array_size(entries); i++) {
        const char *message =
            json_string_value(json_object_get(json_array_get(entries, i), "message"));
        /* The browser logs the refusals that tests ask for, too. */
        ck_assert_msg(strstr(message, "responded with a status of") && !strstr(message, " 404 "),
                      "%.1000s", message);
    }
}
