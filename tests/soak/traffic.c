#include "soak/traffic.h"

#include "daemon/bodies.h"
#include "daemon/wire.h"
#include "support/random.h"

#include <check.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

typedef enum { SMALL, LARGE, BAD, ABANDONED, KIND_COUNT } request_kind;

static const char *const KIND_NAMES[] = {"small", "large", "bad", "abandoned"};
static const request_kind CLIENT_KINDS[] = {SMALL, SMALL, LARGE, LARGE, BAD, ABANDONED};
static const char *const PATHS[] = {
    "/round?metrics=false&grid=1",
    "/round?metrics=false&grid=4&output=features&mode=stable",
    "/round?metrics=false&grid=1&output=lines&sources=true",
    "/subdivide?metrics=false&grid=1&into=triangles",
    "/check?metrics=false&distance=2",
};

enum {
    CLIENT_COUNT = sizeof CLIENT_KINDS / sizeof *CLIENT_KINDS,
    PATH_COUNT = sizeof PATHS / sizeof *PATHS,
};

typedef struct {
    char *body;
    http_reply right;
} sample;

typedef struct {
    traffic *all;
    request_kind kind;
    random_source random;
    pthread_t thread;
} client;

struct traffic {
    sample samples[ABANDONED][PATH_COUNT];
    client clients[CLIENT_COUNT];
    const live_daemon *target;
    atomic_bool stopping;
    atomic_size_t sent[KIND_COUNT];
};

static char *make_body(request_kind kind, unsigned seed)
{
    char *body = body_of_short_segments(kind == LARGE ? 120000 : 100 + 1000 * (kind == BAD), seed);
    if (kind == BAD)
        body[strlen(body) * seed / PATH_COUNT] = '!';
    return body;
}

traffic *traffic_new(void)
{
    traffic *clients = calloc(1, sizeof *clients);
    ck_assert_ptr_nonnull(clients);
    live_daemon quiet = daemon_start("--workers 1");
    for (request_kind kind = 0; kind < ABANDONED; kind++)
        for (unsigned i = 0; i < PATH_COUNT; i++) {
            sample *known = &clients->samples[kind][i];
            known->body = make_body(kind, i);
            known->right = HTTP(&quiet, PATHS[i], .body = known->body);
            ck_assert_int_eq(known->right.status / 100, kind == BAD ? 4 : 2);
        }
    daemon_stop(&quiet);
    for (size_t i = 0; i < CLIENT_COUNT; i++)
        clients->clients[i] = (client){.all = clients, .kind = CLIENT_KINDS[i], .random = {i}};
    return clients;
}

void traffic_free(traffic *clients)
{
    for (request_kind kind = 0; kind < KIND_COUNT; kind++) {
        printf("%8zu %s requests\n", (size_t)clients->sent[kind], KIND_NAMES[kind]);
        ck_assert_uint_gt(clients->sent[kind], 0);
        for (size_t i = 0; kind < ABANDONED && i < PATH_COUNT; i++) {
            free(clients->samples[kind][i].body);
            http_free(&clients->samples[kind][i].right);
        }
    }
    free(clients);
}

/* No retries here: getting past a replica that is stopping is the proxy's job. */
static void send_and_check(client *self)
{
    int which = random_int(&self->random, 0, PATH_COUNT - 1);
    const sample *known = &self->all->samples[self->kind][which];
    const char *coding = random_int(&self->random, 0, 3) ? NULL : "Accept-Encoding: gzip";
    http_reply reply =
        HTTP(self->all->target, PATHS[which], .body = known->body, .headers = {coding});
    if (reply.status == 200 && coding) {
        char *plain = body_gunzipped(reply.body, &reply.size);
        free(reply.body);
        reply.body = plain;
    }
    if (reply.status != known->right.status || strcmp(reply.body, known->right.body) != 0)
        ck_abort_msg("a %s request to %s got %ld: %.300s", KIND_NAMES[self->kind], PATHS[which],
                     reply.status, reply.body);
    http_free(&reply);
}

/* Leaves during the upload, the work or the reply. */
static void send_and_leave(client *self)
{
    const live_daemon *target = self->all->target;
    int wire;
    switch (random_int(&self->random, 0, 2)) {
    case 0:
        wire = wire_begin_post(target, "/round", 1000000, "");
        wire_print(wire, TWO_CROSSING_LINES);
        break;
    case 1:
        wire = wire_post_long_job(target, 0);
        break;
    default:
        wire = wire_post_for_large_reply(target);
    }
    usleep((useconds_t)random_int(&self->random, 0, 300000));
    close(wire);
}

static void *run_client(void *user)
{
    client *self = user;
    while (!self->all->stopping) {
        (self->kind == ABANDONED ? send_and_leave : send_and_check)(self);
        self->all->sent[self->kind]++;
        usleep(1000); /* each request takes a port, which then rests for a minute */
    }
    return NULL;
}

void traffic_start(traffic *clients, const live_daemon *target)
{
    clients->target = target;
    clients->stopping = false;
    for (client *each = clients->clients; each < clients->clients + CLIENT_COUNT; each++)
        ck_assert_int_eq(pthread_create(&each->thread, NULL, run_client, each), 0);
}

void traffic_stop(traffic *clients)
{
    clients->stopping = true;
    for (size_t i = 0; i < CLIENT_COUNT; i++)
        pthread_join(clients->clients[i].thread, NULL);
}
