#include "cli/interrupt.h"

#include <signal.h>
#include <stdatomic.h>
#include <stddef.h>

static atomic_int caught_signal;

static void catch_signal(int number)
{
    caught_signal = number;
}

void interrupts_defer(void)
{
    static const int endings[] = {SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGXCPU, SIGALRM};
    struct sigaction catching = {.sa_handler = catch_signal}, before;
    for (size_t i = 0; i < sizeof endings / sizeof *endings; i++)
        if (sigaction(endings[i], NULL, &before) == 0 && before.sa_handler != SIG_IGN)
            sigaction(endings[i], &catching, NULL);
}

bool is_interrupted(void *unused)
{
    (void)unused;
    return caught_signal != 0;
}

void interrupts_resume(bool is_written)
{
    if (caught_signal && !is_written) {
        signal(caught_signal, SIG_DFL);
        raise(caught_signal);
    }
    caught_signal = 0;
}
