/* Builds a file into the program, so that it runs from anywhere with nothing beside it. */
#ifndef PLAYGROUND_EMBED_H
#define PLAYGROUND_EMBED_H

#include <stddef.h>

/* At file scope, defines `name` as the bytes of `path`, which is relative to the top of the source
 * tree. The compiler does not report that dependency, so state it in a .mk file. */
#define EMBED(name, path)                                                                          \
    __asm__(".pushsection .rodata\n" #name ":\n"                                                   \
            ".incbin \"" path "\"\n" #name "_end:\n"                                               \
            ".popsection");                                                                        \
    extern const char name[] __attribute__((visibility("hidden"))), /* NOLINT: a declarator */     \
        name##_end[] __attribute__((visibility("hidden")))

#define EMBEDDED_SIZE(name) ((size_t)(name##_end - (name)))

#endif
