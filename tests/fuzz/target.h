/* Each tests/fuzz/NAME.c is a libFuzzer target. */
#ifndef FUZZ_TARGET_H
#define FUZZ_TARGET_H

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* Ends the run if there is a fault, so that libFuzzer saves the input. */
static inline void fuzz_expect_none(const char *fault)
{
    if (fault) {
        fprintf(stderr, "Fault: %s\n", fault);
        abort();
    }
}

#endif
