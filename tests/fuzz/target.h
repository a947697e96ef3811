/* Each tests/fuzz/NAME.c is a libFuzzer target. */
#ifndef FUZZ_TARGET_H
#define FUZZ_TARGET_H

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* A target may also define the first two of these, and call the third. */
int LLVMFuzzerInitialize(int *argc, char ***argv);
size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t most, unsigned seed);
size_t LLVMFuzzerMutate(uint8_t *data, size_t size, size_t most);

/* Ends the run if there is a fault, so that libFuzzer saves the input. */
static inline void fuzz_expect_none(const char *fault)
{
    if (fault) {
        fprintf(stderr, "Fault: %s\n", fault);
        abort();
    }
}

static inline void *fuzz_needed(void *block)
{
    fuzz_expect_none(block ? NULL : "the fuzzer itself is out of memory");
    return block;
}

#endif
