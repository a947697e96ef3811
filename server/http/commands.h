/* The subcommands that speak HTTP. argv[0] is the subcommand's name. Each returns the exit status:
 * 0, 1 for a failure, or 2 for bad usage. */
#ifndef HTTP_COMMANDS_H
#define HTTP_COMMANDS_H

/* Runs the daemon until SIGTERM or SIGINT. */
int serve_command(int argc, char **argv);

/* Asks a running daemon for /health. */
int health_command(int argc, char **argv);

#endif
