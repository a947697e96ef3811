/* What the daemon does for a request, done once: check the options, read the layers, run the
 * operation on a pool, write the result. */
#include "cli/command.h"

#include "cli/interrupt.h"
#include "cli/run.h"
#include "runtime/budget.h"
#include "runtime/pool.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/param.h>

/* A gate on many files shows only those that fail. */
static bool is_silent(const command_run *run)
{
    return run->given.is_each && strcmp(sr_plan_value(run->work.plan->plan, "strict"), "true") == 0;
}

/* Those that output_write adds for a text format. */
static bool add_input_warnings(pipeline *work)
{
    return gdal_add_warnings(&work->result, true, work->failure);
}

static int run_pipeline(command_run *run, const operation_plan *plan)
{
    pipeline *work = &run->work;
    run->line = (progress){
        .command = sr_operation_name(run->kind), .context = run->context, .stage = &work->stage};
    bool done = pipeline_begin(work, run->context, plan, 0, &run->failure);
    work->add_warnings = add_input_warnings;
    done =
        done && input_read(run) && pipeline_compute(work) && (is_silent(run) || output_write(run));
    progress_stop(&run->line);
    int status = !done                              ? report_failure(run)
                 : work->result.table->has_findings ? EXIT_FAILURE
                                                    : EXIT_SUCCESS;
    if (done)
        report_warnings(run);
    gdal_close(&run->sources);
    pipeline_end(work);
    return status;
}

static int execute(command_run *run)
{
    const arguments *given = &run->given;
    if (!output_prepare(run))
        return report_failure(run);
    run->subject = NULL;
    const operation_plan *plan = operation_prepare(run->context, run->kind, given->options,
                                                   given->option_count, &run->failure);
    if (!plan)
        return report_failure(run);
    run->has_plan = true;
    pool *helpers = pool_new(given->workers - 1);
    if (!helpers) {
        run->subject = "the workers";
        fail_with_errno(run, "start", EAGAIN);
        return report_failure(run);
    }
    sr_context_set_parallel_for(run->context, pool_parallel_for, helpers, given->workers);
    sr_context_set_cancel(run->context, is_interrupted, NULL);
    int status = run_pipeline(run, plan);
    pool_free(helpers);
    return status;
}

static int report_memory_limit(command_run *run)
{
    problem_set_status(&run->failure, SR_NO_MEMORY);
    return report_failure(run);
}

/* The daemon's allocator, which hands one stage's pages to the next without the kernel's help. */
static int execute_within_budget(command_run *run)
{
    budget *memory = budget_new(run->given.max_memory);
    if (!memory)
        return report_memory_limit(run);
    budget_account account;
    budget_open(memory, &account);
    run->context = sr_context_new(budget_allocate, &account);
    int status = run->context ? execute(run) : report_memory_limit(run);
    sr_free(run->context);
    budget_close(&account);
    budget_free(memory);
    return status;
}

/* Goes on past a file that fails, and gives the worst status. */
static int execute_each(const command_run *all)
{
    int status = EXIT_SUCCESS;
    size_t failed = 0;
    for (size_t file = 0; file < all->given.input_count; file++) {
        int file_status = EXIT_SUCCESS;
        for (size_t turn = 0, layer_count = 1; turn < layer_count; turn++) {
            command_run run = {.kind = all->kind, .given = all->given, .choice.turn = turn};
            run.given.inputs += file;
            run.given.input_count = 1;
            int layer_status = execute_within_budget(&run);
            problem_clear(&run.failure);
            if (!run.has_plan)
                return layer_status;
            file_status = MAX(file_status, layer_status);
            layer_count = MAX(layer_count, run.choice.layer_count);
        }
        failed += file_status != EXIT_SUCCESS;
        status = MAX(status, file_status);
    }
    fprintf(stderr, "snapround %s: %zu of %zu files failed\n", sr_operation_name(all->kind), failed,
            all->given.input_count);
    return status;
}

int operation_command(const sr_operation *kind, int argc, char **argv)
{
    command_run run = {.kind = kind};
    int status = EXIT_SUCCESS;
    if (!arguments_parse(kind, argc, argv, &run.given, &run.failure))
        status = report_failure(&run);
    else if (run.given.wants_help)
        arguments_print_help(kind);
    else
        status = run.given.is_each ? execute_each(&run) : execute_within_budget(&run);
    problem_clear(&run.failure);
    arguments_free(&run.given);
    return status;
}
