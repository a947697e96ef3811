#include "daemon/bodies.h"
#include "daemon/wire.h"
#include "support/suite.h"

#include <signal.h>
#include <string.h>
#include <unistd.h>

static void begin_draining(const live_daemon *daemon)
{
    kill(daemon->process, SIGTERM);
    json_decref(daemon_await_log(daemon, "\"draining\""));
}

START_TEST(what_is_in_flight_is_finished_and_sent)
{
    live_daemon daemon = daemon_start("");
    int idle = wire_open(&daemon), reader = wire_post_for_large_reply(&daemon);
    int uploader = wire_begin_post(&daemon, "/round", strlen(TWO_CROSSING_LINES), "");
    daemon_await_metric(&daemon, "snapround_requests_in_flight", 2);
    begin_draining(&daemon);

    assert_status(HTTP(&daemon, "/health"), 200);
    assert_problem(HTTP(&daemon, "/ready"), 503, "shutting_down", "another replica");
    assert_problem(HTTP(&daemon, "/round", .body = TWO_CROSSING_LINES), 503, "shutting_down", "");

    ck_assert(wire_print(uploader, TWO_CROSSING_LINES));
    http_reply reply = wire_finish(uploader);
    ck_assert_pstr_eq(http_header(&reply, "Connection"), "close");
    assert_status(reply, 200);
    assert_status(wire_finish(reader), 200);
    daemon_await_exit(&daemon);
    close(idle);
}
END_TEST

/* The second signal stands in for the end of the grace period, which takes the same path. */
START_TEST(work_that_outlasts_the_grace_is_told_so)
{
    live_daemon daemon = daemon_start("--workers 1");
    int running, waiting;
    wire_occupy(&daemon, &running, &waiting, 2 << 20);
    begin_draining(&daemon);
    ck_assert(!wire_has_news(running, 50));

    kill(daemon.process, SIGINT);
    assert_problem(wire_finish(running), 503, "shutting_down", "again");
    assert_problem(wire_finish(waiting), 503, "shutting_down", "again");
    daemon_await_exit(&daemon);
}
END_TEST

START_TEST(a_stalled_client_cannot_hold_the_exit)
{
    live_daemon daemon = daemon_start("--client-timeout 1000");
    int stalled = wire_begin_post(&daemon, "/round", 1000, "");
    daemon_await_metric(&daemon, "snapround_requests_in_flight", 1);
    begin_draining(&daemon);
    daemon_stop(&daemon);
    close(stalled);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, what_is_in_flight_is_finished_and_sent);
    tcase_add_test(tests, work_that_outlasts_the_grace_is_told_so);
    tcase_add_test(tests, a_stalled_client_cannot_hold_the_exit);
}
