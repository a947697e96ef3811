/* Seeded random numbers (Steele, Lea and Flood's SplitMix64), the same on every machine. */
#ifndef SUPPORT_RANDOM_H
#define SUPPORT_RANDOM_H

#include <stdint.h>

typedef struct {
    uint64_t state;
} random_source;

static inline uint64_t random_bits(random_source *source)
{
    uint64_t bits = source->state += 0x9e3779b97f4a7c15U;
    bits = (bits ^ bits >> 30) * 0xbf58476d1ce4e5b9U;
    bits = (bits ^ bits >> 27) * 0x94d049bb133111ebU;
    return bits ^ bits >> 31;
}

/* From `least` to `most`, both included. */
static inline int random_int(random_source *source, int least, int most)
{
    return least + (int)(random_bits(source) % (uint64_t)(most - least + 1));
}

static inline double random_real(random_source *source, double least, double most)
{
    return least + (most - least) * (double)(random_bits(source) >> 11) * 0x1p-53;
}

#endif
