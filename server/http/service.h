/* What every request shares, for the life of the daemon. */
#ifndef HTTP_SERVICE_H
#define HTTP_SERVICE_H

#include "http/linger.h"
#include "http/log.h"
#include "http/metrics.h"
#include "http/request_job.h"
#include "http/watch.h"

typedef struct {
    job_resources resources;
    logger *log;
    metrics *counters;
    watch connections;
    lingering closing;
    uint64_t first_request_id; /* random, so that replicas differ */
    _Atomic uint64_t requests;
    atomic_size_t in_flight; /* operations admitted and not yet wholly answered */
    size_t most_in_flight;
    atomic_bool draining;
} service;

#endif
