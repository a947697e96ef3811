#ifndef NATIVE_BOUNDS_H
#define NATIVE_BOUNDS_H

#include "call.h"

PyObject *native_bounds(PyObject *module, PyObject *arguments);

#endif
