/* TCP addresses, in IPv4 and IPv6 alike. A host may be a name, and an IPv6 one may be in brackets.
 */
#ifndef HTTP_ADDRESS_H
#define HTTP_ADDRESS_H

#include <netinet/in.h>

/* Each returns a socket, or -1 with the reason in `*why`. */
int address_listen(const char *host, size_t port, const char **why);

/* Connecting, and each later read or write, gives up after `seconds`. */
int address_connect(const char *host, size_t port, int seconds, const char **why);

typedef struct {
    char host[INET6_ADDRSTRLEN];
    unsigned port;
} address_text;

address_text address_format(const struct sockaddr *address);

/* Where a socket is bound. */
address_text address_of_socket(int socket);

#endif
