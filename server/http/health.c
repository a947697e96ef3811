/* A health check that needs no other program in the image. */
#include "http/address.h"
#include "http/commands.h"
#include "settings/settings.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

enum { PATIENCE_SECONDS = 3 };

/* NULL if all is well, or else what is not. */
static const char *ask(int daemon)
{
    static const char REQUEST[] =
        "GET /health HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\n\r\n";
    static const char WANTED[] = "HTTP/1.1 200 ";
    char reply[1024] = "";
    if (send(daemon, REQUEST, strlen(REQUEST), MSG_NOSIGNAL) < 0 ||
        recv(daemon, reply, sizeof reply, MSG_WAITALL) < 0)
        return errno == EAGAIN ? "no answer in time" : strerror(errno);
    return strncmp(reply, WANTED, strlen(WANTED)) == 0 ? NULL : "the answer was not 200 OK";
}

int health_command(int argc, char **argv)
{
    settings chosen;
    int status;
    if (!settings_read(&chosen, SETTINGS_ADDRESS,
                       "Exit 0 if the daemon at this address answers GET /health, and else 1.",
                       argc, argv, &status))
        return status;
    const char *fault;
    int daemon = address_connect(chosen.host, chosen.port, PATIENCE_SECONDS, &fault);
    if (daemon >= 0) {
        fault = ask(daemon);
        close(daemon);
    }
    if (!fault)
        return EXIT_SUCCESS;
    fprintf(stderr, "snapround health: %s port %zu: %s\n", chosen.host, chosen.port, fault);
    return EXIT_FAILURE;
}
