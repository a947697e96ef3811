/* While output is being written, a signal that would end the program is put off until it has
 * cleaned up. */
#ifndef CLI_INTERRUPT_H
#define CLI_INTERRUPT_H

#include <stdbool.h>

void interrupts_defer(void);

/* An sr_cancel. */
bool is_interrupted(void *unused);

/* A signal that came now ends the program, unless the output is already in place. */
void interrupts_resume(bool is_written);

#endif
