#include "cli/script.h"

#include "operations/asking.h"

#include <check.h>
#include <limits.h>
#include <signal.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

enum { MOST_STRINGS = 4096, POLL_MICROSECONDS = 10000 };

static char folder[PATH_MAX];
static char *strings[MOST_STRINGS];
static size_t string_count;

static char *keep(char *text)
{
    ck_assert(text && string_count < MOST_STRINGS);
    return strings[string_count++] = text;
}

void scratch_make(void)
{
    const char *temporary = getenv("TMPDIR");
    snprintf(folder, sizeof folder, "%s/snapround-test-XXXXXX", temporary ? temporary : "/tmp");
    ck_assert(mkdtemp(folder));
    setenv("SCRATCH", folder, true);
    setenv("TOP", keep(getcwd(NULL, 0)), true);
    setenv("BUILT", keep(realpath(BUILD_DIRECTORY, NULL)), true);
}

void scratch_remove(void)
{
    char *output;
    ck_assert_int_eq(shell_run(&output, "rm -rf \"$SCRATCH\""), 0);
    free(output);
    while (string_count > 0)
        free(strings[--string_count]);
}

const char *scratch_path(const char *name)
{
    char *path;
    return keep(asprintf(&path, "%s/%s", folder, name) > 0 ? path : NULL);
}

void scratch_write(const char *name, const char *text)
{
    FILE *file = fopen(scratch_path(name), "we");
    ck_assert_msg(file && fputs(text, file) >= 0 && fclose(file) == 0, "cannot write %s", name);
}

void scratch_write_json(const char *name, const char *literal)
{
    scratch_write(name, keep(with_double_quotes(literal)));
}

__attribute__((format(printf, 2, 0))) static script_result run(bool must_succeed,
                                                               const char *format, va_list values)
{
    char *script, *out, *err;
    scratch_write(".script", keep(vasprintf(&script, format, values) >= 0 ? script : NULL));
    int status = shell_run(&out,
                           "cd \"$SCRATCH\" && LC_ALL=C PATH=${SNAPROUND_WRAPPER:-$BUILT}:$PATH "
                           "sh %s .script </dev/null 2>.errors",
                           must_succeed ? "-e" : "");
    shell_run(&err, "cat \"$SCRATCH/.errors\"");
    script_result result = {status, keep(out), keep(err)};
    if (must_succeed && status != 0) {
        fprintf(stderr, "%s%s", out, err);
        ck_abort_msg("status %d from: %.2000s", status, script);
    }
    return result;
}

script_result script_run(const char *format, ...)
{
    va_list values;
    va_start(values, format);
    script_result result = run(false, format, values);
    va_end(values);
    return result;
}

const char *script_output(const char *format, ...)
{
    va_list values;
    va_start(values, format);
    script_result result = run(true, format, values);
    va_end(values);
    return result.out;
}

script_server script_serve(const char *script, const char *announcement)
{
    script_server server = {.address.log = memfd_create("log", MFD_CLOEXEC)};
    live_daemon *address = &server.address;
    ck_assert_int_ge(address->log, 0);
    address->process = fork();
    if (address->process == 0) {
        prctl(PR_SET_PDEATHSIG, SIGTERM);
        if (setpgid(0, 0) == 0 && chdir(folder) == 0 && dup2(address->log, STDOUT_FILENO) >= 0 &&
            dup2(address->log, STDERR_FILENO) >= 0)
            execl("/bin/sh", "sh", "-ec", script, NULL);
        _exit(EXIT_FAILURE);
    }
    ck_assert_int_gt(address->process, 0);
    for (;; usleep(POLL_MICROSECONDS)) {
        bool has_ended = waitpid(address->process, NULL, WNOHANG) != 0;
        char *log = daemon_log(address), *found = strstr(log, announcement);
        if (has_ended)
            ck_abort_msg("%s ended: %s", script,
                         log + (strlen(log) > 2000 ? strlen(log) - 2000 : 0));
        if (found && strchr(found, '\n')) {
            address->port = (unsigned)strtoul(found + strlen(announcement), NULL, 10);
            snprintf(address->url, sizeof address->url, "http://127.0.0.1:%u", address->port);
            server.out = keep(log);
            return server;
        }
        free(log);
    }
}

void script_stop(script_server *server)
{
    kill(-server->address.process, SIGTERM);
    waitpid(server->address.process, NULL, 0);
    close(server->address.log);
}

void script_assert_contains(const char *text, const char *part, int line)
{
    ck_assert_msg(strstr(text, part), "line %d: no \"%s\" in: %.2000s", line, part, text);
}

void script_assert_fails(const char *script, int status, const char *words)
{
    script_result result = script_run("%s", script);
    ASSERT_CONTAINS(result.err, words);
    ck_assert_int_eq(result.status, status);
    ck_assert_str_eq(result.out, "");
}
