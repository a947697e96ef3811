#include "snapround.h"

const char *sr_status_describe(sr_status status)
{
    switch (status) {
    case SR_OK:
        return "success";
    case SR_NO_MEMORY:
        return "the memory budget is spent, or the system has no more";
    case SR_CANCELLED:
        return "the work was cancelled";
    case SR_BAD_ARGUMENT:
        return "an argument is not valid";
    case SR_OUT_OF_RANGE:
        return "a coordinate is not finite, or is 10^15 pixels or more from zero";
    case SR_TOO_LARGE:
        return "the input or the result has too many items for 32-bit indexes";
    }
    return "unknown status";
}

const char *sr_version(void)
{
    return SR_VERSION;
}
