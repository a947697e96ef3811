/* Each tests/<area>/test_*.c is one program: it defines add_tests, and main.c runs them. */
#ifndef SUPPORT_SUITE_H
#define SUPPORT_SUITE_H

#include <check.h>

void add_tests(TCase *tests);

#endif
