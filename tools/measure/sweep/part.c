#include "tools/measure/sweep/part.h"

#include "asm/base/text.h"
#include "tools/load/message.h"
#include "tools/load/output.h"
#include "tools/measure/sweep/digest.h"

#include <errno.h>
#include <stdlib.h>
#include <unistd.h>

#define HEADING_START "rondo sweep part, version 1, of plan "
#define PART_BYTES_MAX ((size_t)1 << 34)

enum { HEADING_SIZE = 128 };

const char *part_path(const Plan *plan, size_t part) {
    return plan_path(plan, arena_format(plan->arena, PARTS_FOLDER "/%zu.rows", part));
}

static void make_heading(const Plan *plan, size_t part, char heading[HEADING_SIZE]) {
    snprintf(heading, HEADING_SIZE, HEADING_START DIGEST_FORMAT ", part %zu", plan->id, part);
}

/* Ends the next line in place and moves past it. NULL unless a whole line is left. */
static const char *take_line(char **next, const char *end) {
    char *line = *next;
    char *newline = line < end ? memchr(line, '\n', (size_t)(end - line)) : NULL;
    if (newline) {
        *newline = '\0';
        *next = newline + 1;
    }
    return newline ? line : NULL;
}

static const char *check_heading(const Plan *plan, size_t part, const char *line) {
    char heading[HEADING_SIZE];
    make_heading(plan, part, heading);
    if (!line || strncmp(line, HEADING_START, strlen(HEADING_START)) != 0) {
        return "it is damaged, or is not a part";
    }
    return strcmp(line, heading) == 0                                     ? NULL
           : strtoull(line + strlen(HEADING_START), NULL, 16) == plan->id ? "it is another part"
                                                                          : "it is of another plan";
}

static char **row_in_hand(const Sweep *sweep, size_t run) {
    bool held = run >= sweep->first && run - sweep->first < sweep->count;
    return held ? &sweep->rows[run - sweep->first] : NULL;
}

/* Returns NULL, or what is wrong with the file. */
static const char *take_rows(const Plan *plan, size_t part, Buffer *file) {
    char *next = file->bytes;
    const char *end = next ? next + file->length : NULL;
    const char *fault = check_heading(plan, part, take_line(&next, end));
    size_t run = sweep_part_end(plan->sweep, part - 1, plan->parts);
    for (; !fault && run < sweep_part_end(plan->sweep, part, plan->parts); run++) {
        const char *line = take_line(&next, end);
        uint64_t key = 0;
        const char *row = line ? digest_open_row(line, &key) : NULL;
        char **place = row_in_hand(plan->sweep, run);
        if (!row) {
            fault = line ? "a row is damaged" : "it is cut short";
        } else if (key != plan->id + run) {
            fault = "a row is missing, repeated or of another plan";
        } else if (place && !(*place = strdup(row))) {
            fault = "out of memory";
        }
    }
    return fault || next == end ? fault : "it goes on after its last row";
}

static void drop_rows(const Plan *plan, size_t part) {
    size_t run = sweep_part_end(plan->sweep, part - 1, plan->parts);
    for (; run < sweep_part_end(plan->sweep, part, plan->parts); run++) {
        char **place = row_in_hand(plan->sweep, run);
        if (place) {
            free(*place);
            *place = NULL;
        }
    }
}

bool part_read(const Plan *plan, size_t part) {
    const char *path = part_path(plan, part);
    if (access(path, F_OK) != 0 && errno == ENOENT) {
        return false;
    }
    Buffer file = {0};
    const char *fault = file_read(path, PART_BYTES_MAX, &file);
    fault = fault ? fault : take_rows(plan, part, &file);
    buffer_free(&file);
    if (fault) {
        message_line(plan->messages, "rondo sweep: cannot use %s: %s", path, fault);
        drop_rows(plan, part);
    }
    return !fault;
}

bool part_write(const Plan *plan, size_t part) {
    const Sweep *sweep = plan->sweep;
    const char *path = part_path(plan, part);
    char heading[HEADING_SIZE];
    make_heading(plan, part, heading);
    Buffer file = {0};
    buffer_format(&file, "%s\n", heading);
    for (size_t i = 0; i < sweep->count; i++) {
        digest_seal_row(&file, plan->id + sweep->first + i, sweep->rows[i]);
    }
    bool written = file.failed ? message_no_memory(plan->messages)
                               : output_update(path, file.bytes, file.length, plan->messages);
    buffer_free(&file);
    return written;
}
