/* What a job needs to know of the features' attributes. The document has its records. */
#ifndef DOCUMENT_VALUES_H
#define DOCUMENT_VALUES_H

#include "document/document.h"
#include "json/text.h"

/* The JSON value of a feature's property. It is empty if there is none, or if `scratch`, whose
 * spare room is used, has failed. */
span property_of(const document *input, size_t feature, const char *name, text_buffer *scratch);

/* Gives a job the values of its plan's property `index`. If a feature has it twice, the last
 * counts.
 *
 * Groups are of equal JSON values: 1 equals 1.0 and 1e0, "a" equals "\u0061", and the order of an
 * object's members does not count. Numbers are compared as the decimals that they are, so long
 * identifiers stay distinct. */
bool give_property(sr_context *context, sr_job *job, size_t index, const sr_property *property,
                   const document *input, problem *failure);

/* Tells a job of each array, at any depth, in the properties of a feature that has lines. */
bool note_property_arrays(sr_job *job, const document *input, problem *failure);

#endif
