/* The members that say something of a whole result. */
#include "document/members.h"

#include "json/walk.h"

static bool is_in_group(const sr_fact *fact, const char *group)
{
    return fact->group && strcmp(fact->group, group) == 0;
}

void write_facts(const sr_fact *facts, size_t count, text_buffer *out)
{
    for (size_t i = 0; i < count; i++) {
        const sr_fact *fact = &facts[i];
        bool opens = fact->group && (i == 0 || !is_in_group(fact - 1, fact->group));
        bool closes = fact->group && (i + 1 == count || !is_in_group(fact + 1, fact->group));
        TEXT_ADD(out, ",\"");
        if (opens) {
            text_add_string(out, fact->group);
            TEXT_ADD(out, "\":{\"");
        }
        text_add_string(out, fact->name);
        TEXT_ADD(out, "\":");
        if (fact->type == SR_FACT_TEXT)
            text_add_quoted(out, span_of(fact->text));
        else if (fact->type == SR_FACT_FLAG)
            text_add_string(out, fact->number != 0 ? "true" : "false");
        else
            text_add_number(out, fact->number);
        text_add(out, "}", closes);
    }
}

void write_places(const sr_table *table, text_buffer *out)
{
    for (size_t i = 0; i < table->place_count; i++) {
        const sr_spot *place = &table->places[i];
        if (i == 0 || strcmp(place->list, place[-1].list) != 0) {
            text_add_string(out, i == 0 ? "," : "],");
            text_add_quoted(out, span_of(place->list));
            TEXT_ADD(out, ":[");
        } else {
            TEXT_ADD(out, ",");
        }
        TEXT_ADD(out, "{\"width\":");
        text_add_number(out, place->width);
        TEXT_ADD(out, ",\"at\":[");
        text_add_number(out, place->at.x);
        TEXT_ADD(out, ",");
        text_add_number(out, place->at.y);
        TEXT_ADD(out, "]}");
    }
    text_add(out, "]", table->place_count > 0);
}

span collection_member(const document *input, const char *name)
{
    span wanted = span_of(name), found = {0};
    for (uint32_t i = input->notes.foreign; i != SR_NONE;) {
        const foreign_member *member = &input->foreign.items[i];
        if (string_lookup(member->name, &wanted, 1, false) == 0)
            found = member->value;
        i = member->skip ? i + member->skip : SR_NONE;
    }
    return found;
}

/* A member of that name stays if it is the user's own and we have none to give. */
static bool replaces_warnings(const outcome *result)
{
    item_walk old = items_of(collection_member(result->input, "warnings"));
    return sr_job_warning_at(result->job, 0) ||
           (item_next(&old) && member_named(old.value, "code").size > 0 &&
            member_named(old.value, "features").size > 0);
}

void write_leading_members(const outcome *result, const span *reserved, text_buffer *out)
{
    const document *input = result->input;
    if (input->crs.size > 0) {
        TEXT_ADD(out, ",\"crs\":");
        text_add_json(out, input->crs, input->has_non_finite);
    }
    if (keeps_collection(result->table)) {
        const span replaced[] = {SPAN_OF("metrics"),
                                 SPAN_OF("collapsed"),
                                 span_of(result->table->repaired ? "repaired" : "collapsed"),
                                 span_of(replaces_warnings(result) ? "warnings" : ""),
                                 {0}};
        write_foreign(input, input->notes, reserved, replaced, out);
    }
    write_facts(result->table->summary, result->table->summary_count, out);
}

static void write_numbers(const uint32_t *numbers, size_t count, text_buffer *out)
{
    text_add_list(out, (sr_lists){(uint32_t[]){0, (uint32_t)count}, numbers}, 0);
}

static void write_repairs(const sr_table *table, text_buffer *out)
{
    TEXT_ADD(out, ",\"repaired\":[");
    for (size_t i = 0; i < table->repaired_count; i++) {
        text_add_string(out, i == 0 ? "{\"feature\":" : ",{\"feature\":");
        text_add_index(out, table->repaired[i]);
        TEXT_ADD(out, ",\"reason\":");
        text_add_quoted(out, span_of(table->repair_reasons[i]));
        TEXT_ADD(out, "}");
    }
    TEXT_ADD(out, "]");
}

void write_trailing_members(const outcome *result, text_buffer *out)
{
    if (result->table->repaired)
        write_repairs(result->table, out);
    if (result->table->collapsed) {
        TEXT_ADD(out, ",\"collapsed\":");
        write_numbers(result->table->collapsed, result->table->collapsed_count, out);
    }
    const sr_warning *warning;
    size_t count = 0;
    for (; (warning = sr_job_warning_at(result->job, count)); count++) {
        text_add_string(out, count == 0 ? ",\"warnings\":[{\"code\":" : ",{\"code\":");
        text_add_quoted(out, span_of(warning->code));
        TEXT_ADD(out, ",\"count\":");
        text_add_index(out, warning->count);
        TEXT_ADD(out, ",\"features\":");
        write_numbers(warning->features, warning->feature_count, out);
        TEXT_ADD(out, ",\"detail\":");
        text_add_quoted(out, span_of(warning->detail));
        TEXT_ADD(out, "}");
    }
    text_add(out, "]", count > 0);
}
