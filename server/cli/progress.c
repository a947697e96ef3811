#include "cli/progress.h"

#include "common/clock.h"
#include "common/quantity.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define WIPE_LINE "\r\033[K"

static const double QUIET_SECONDS = 0.5, REFRESH_SECONDS = 0.1;

static const char *const STAGE_WORDS[STAGE_COUNT] = {
    [STAGE_QUEUE] = "starting",
    [STAGE_PARSE] = "reading",
    [STAGE_ROUND] = "computing",
    [STAGE_WRITE] = "writing",
};

static bool stops_within(progress *line, double seconds)
{
    struct timespec until = clock_after(CLOCK_REALTIME, seconds);
    return sem_timedwait(&line->stop, &until) == 0;
}

static void *show(void *user)
{
    progress *line = user;
    double start = clock_now();
    if (stops_within(line, QUIET_SECONDS))
        return NULL;
    do {
        fprintf(stderr, WIPE_LINE "snapround %s: %s, %.1f s, %s in use", line->command,
                STAGE_WORDS[*line->stage], clock_now() - start,
                quantity_format_size(sr_context_bytes_in_use(line->context)).text);
    } while (!stops_within(line, REFRESH_SECONDS));
    fputs(WIPE_LINE, stderr);
    return NULL;
}

void progress_start(progress *line)
{
    const char *terminal = getenv("TERM");
    if (line->is_running || !isatty(STDERR_FILENO) || (terminal && strcmp(terminal, "dumb") == 0))
        return;
    sem_init(&line->stop, 0, 0);
    line->is_running = pthread_create(&line->thread, NULL, show, line) == 0;
}

void progress_stop(progress *line)
{
    if (!line->is_running)
        return;
    sem_post(&line->stop);
    pthread_join(line->thread, NULL);
    sem_destroy(&line->stop);
    line->is_running = false;
}
