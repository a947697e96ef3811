#include "http/log.h"

#include "common/clock.h"
#include "json/text.h"

#include <errno.h>
#include <limits.h>
#include <poll.h>
#include <pthread.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>
#include <time.h>
#include <unistd.h>

enum {
    BUFFER_SIZE = 2 << 20,
    BATCH_MICROSECONDS = 5000,
    LAST_WRITE_MILLISECONDS = 300,
    LONGEST_TEXT = 128,
    LONGEST_MEMBER = 3 * LONGEST_TEXT + 16, /* less its name */
};

struct logger {
    int descriptor;
    pthread_t thread;
    pthread_mutex_t lock;
    pthread_cond_t line_arrived;
    bool stopping;
    bool is_stuck; /* in a write, as to a terminal that nobody reads, so its thread outlives it */
    _Atomic uint64_t dropped;
    char *filling; /* one of the buffers, while the other is written */
    size_t filled;
    char buffers[2][BUFFER_SIZE];
};

/* ---- Writing ---- */

/* Whole lines, at most PIPE_BUF bytes at a time, so that they do not mix with another process's. */
static void write_lines(logger *log, const char *text, const char *end)
{
    while (text < end) {
        const char *last = memrchr(text, '\n', (size_t)MIN(end - text, PIPE_BUF));
        ssize_t written = write(log->descriptor, text, (size_t)(last + 1 - text));
        if (written >= 0)
            text += written;
        else if (errno == EAGAIN || errno == EINTR)
            poll(&(struct pollfd){log->descriptor, POLLOUT, 0}, 1, -1);
        else
            for (; text <= last; text++)
                log->dropped += *text == '\n';
    }
}

static void *write_batches(void *user)
{
    logger *log = user;
    for (bool stopping = false; !stopping;) {
        pthread_mutex_lock(&log->lock);
        while (log->filled == 0 && !log->stopping)
            pthread_cond_wait(&log->line_arrived, &log->lock);
        char *batch = log->filling;
        size_t size = log->filled;
        log->filling = log->buffers[batch == log->buffers[0]];
        log->filled = 0;
        stopping = log->stopping;
        pthread_mutex_unlock(&log->lock);
        write_lines(log, batch, batch + size);
        if (!stopping)
            usleep(BATCH_MICROSECONDS);
    }
    return NULL;
}

logger *logger_new(int descriptor)
{
    logger *log = calloc(1, sizeof *log);
    if (!log)
        return NULL;
    log->descriptor = descriptor;
    log->filling = log->buffers[0];
    pthread_mutex_init(&log->lock, NULL);
    pthread_cond_init(&log->line_arrived, NULL);
    if (pthread_create(&log->thread, NULL, write_batches, log) == 0)
        return log;
    free(log);
    return NULL;
}

void logger_stop(logger *log)
{
    pthread_mutex_lock(&log->lock);
    log->stopping = true;
    pthread_cond_signal(&log->line_arrived);
    pthread_mutex_unlock(&log->lock);

    struct timespec deadline = clock_after(CLOCK_REALTIME, LAST_WRITE_MILLISECONDS / 1000.0);
    log->is_stuck = pthread_timedjoin_np(log->thread, NULL, &deadline) != 0;
    if (log->is_stuck)
        pthread_detach(log->thread);
}

void logger_free(logger *log)
{
    if (!log)
        return;
    logger_stop(log);
    if (!log->is_stuck)
        free(log);
}

uint64_t logger_dropped_lines(logger *log)
{
    return log->dropped;
}

/* ---- Lines ---- */

static void append(log_line *line, const char *text)
{
    line->size = (size_t)(stpcpy(line->text + line->size, text) - line->text);
}

static bool begin_member(log_line *line, const char *name)
{
    if (line->size + strlen(name) + LONGEST_MEMBER + sizeof "}\n" > sizeof line->text)
        return false;
    append(line, ",\"");
    append(line, name);
    append(line, "\":");
    return true;
}

void log_begin(log_line *line, const char *event)
{
    static _Thread_local time_t last_second;
    static _Thread_local char opening[48];
    struct timespec now;
    clock_gettime(CLOCK_REALTIME, &now);
    if (now.tv_sec != last_second) {
        struct tm utc;
        strftime(opening, sizeof opening, "{\"time\":\"%FT%T", gmtime_r(&now.tv_sec, &utc));
        last_second = now.tv_sec;
    }
    char fraction[2 * INDEX_ROOM];
    *put_thousandths(fraction, (uint64_t)now.tv_nsec / 1000000) = '\0';
    line->size = 0;
    append(line, opening);
    append(line, fraction + strlen("0"));
    append(line, "Z\"");
    log_text(line, "event", event);
}

void log_text(log_line *line, const char *name, const char *text)
{
    static const char HEX[] = "0123456789ABCDEF";
    if (!begin_member(line, name))
        return;
    append(line, "\"");
    for (size_t i = 0; i < LONGEST_TEXT && text[i]; i++) {
        unsigned char byte = (unsigned char)text[i];
        if (byte < ' ' || byte > '~' || byte == '"' || byte == '\\')
            append(line, (char[]){'%', HEX[byte / 16], HEX[byte % 16], '\0'});
        else
            line->text[line->size++] = text[i];
    }
    append(line, "\"");
}

void log_count(log_line *line, const char *name, uint64_t count)
{
    if (begin_member(line, name))
        line->size = (size_t)(put_index(line->text + line->size, count) - line->text);
}

void log_milliseconds(log_line *line, const char *name, double milliseconds)
{
    uint64_t microseconds = milliseconds > 0 ? (uint64_t)(milliseconds * 1000) : 0;
    if (begin_member(line, name))
        line->size = (size_t)(put_thousandths(line->text + line->size, microseconds) - line->text);
}

void log_end(log_line *line, logger *log)
{
    append(line, "}\n");
    pthread_mutex_lock(&log->lock);
    if (log->filled + line->size <= BUFFER_SIZE) {
        memcpy(log->filling + log->filled, line->text, line->size);
        log->filled += line->size;
        pthread_cond_signal(&log->line_arrived);
    } else {
        log->dropped++;
    }
    pthread_mutex_unlock(&log->lock);
}
