/* Any bytes: the reader must agree with jansson, on one thread and when it reads ahead. */
#include "fuzz/target.h"
#include "geojson/in_turn.h"
#include "geojson/oracle.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    sr_context *context = sr_context_new(NULL, NULL);
    sr_context_set_parallel_for(context, run_in_turn, NULL, 1 + size % 3);
    fuzz_expect_none(reader_disagreement(context, (const char *)data, size));
    sr_free(context);
    return 0;
}
