#include "tools/measure/sweep/journal.h"

#include "asm/base/map.h"
#include "isa/elf_image.h"
#include "tools/load/message.h"
#include "tools/load/output.h"
#include "tools/measure/sweep/csv.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>

#define JOURNAL_HEADING "rondo sweep journal, version 1\n"

enum { WHY_SIZE = 256, DIGEST_DIGITS = 16, ROW_OFFSET = 2 * (DIGEST_DIGITS + 1) };

struct Journal {
    Arena arena;
    const char *path;
    Sweep *sweep;
    FILE *file;
    uint64_t *program_digests;
    Map rows; /* by the digest of their run */
    char *line;
    size_t line_size;
    bool foreign;
};

/* FNV-1a, begun from the digest so far. */
static uint64_t digest_bytes(uint64_t digest, const void *bytes, size_t size) {
    for (const unsigned char *byte = bytes; size > 0; size--) {
        digest = (digest ^ *byte++) * 0x100000001b3U;
    }
    return digest;
}

static uint64_t digest_text(uint64_t digest, const char *text) {
    return text ? digest_bytes(digest, text, strlen(text) + 1) : digest;
}

static void digest_programs(Journal *journal) {
    const Sweep *sweep = journal->sweep;
    journal->program_digests = ARENA_ARRAY(&journal->arena, uint64_t, sweep->programs.count);
    char *header = csv_header();
    if (!header) {
        arena_exhausted(&journal->arena);
    }
    const uint64_t terms[] = {TIMING_MODEL_VERSION, sweep->plan.max_cycles, sweep->checks};
    uint64_t common =
        digest_bytes(digest_text(digest_text(1, RONDO_VERSION), header), terms, sizeof terms);
    free(header);
    for (size_t i = 0; i < sweep->programs.count; i++) {
        const SweepProgram *program = &sweep->programs.items[i];
        char why[WHY_SIZE];
        void *bytes = NULL;
        size_t size = 0;
        if (program->image.code && !image_to_elf(&program->image, &bytes, &size, why, sizeof why)) {
            arena_exhausted(&journal->arena);
        }
        journal->program_digests[i] = digest_bytes(digest_text(common, program->name), bytes, size);
        free(bytes);
    }
}

static uint64_t digest_run(const Journal *journal, size_t run) {
    const SweepMachine *machine = sweep_machine(journal->sweep, run);
    uint64_t program = journal->program_digests[run / journal->sweep->machines.count];
    return digest_bytes(digest_text(program, machine->preset), &machine->config,
                        sizeof machine->config);
}

static void take_line(Journal *journal) {
    char *line = journal->line;
    line[strcspn(line, "\n")] = '\0';
    if (strlen(line) > ROW_OFFSET) {
        uint64_t digest = strtoull(line, NULL, 16);
        const char *row = line + ROW_OFFSET;
        if (strtoull(line + DIGEST_DIGITS, NULL, 16) == digest_text(digest, row)) {
            char *copy = arena_copy(&journal->arena, row, strlen(row));
            *map_place(&journal->arena, &journal->rows, &digest, sizeof digest) = copy;
        }
    }
}

static void read_rows(void *context) {
    Journal *journal = context;
    Sweep *sweep = journal->sweep;
    digest_programs(journal);
    rewind(journal->file);
    bool empty = getline(&journal->line, &journal->line_size, journal->file) < 0;
    journal->foreign = !empty && strcmp(journal->line, JOURNAL_HEADING) != 0;
    if (journal->foreign) {
        return;
    }
    while (getline(&journal->line, &journal->line_size, journal->file) >= 0) {
        take_line(journal);
    }
    /* The newline ends a last line that was cut short. */
    fputs(empty ? JOURNAL_HEADING : "\n", journal->file);
    for (size_t i = 0; i < sweep->count; i++) {
        uint64_t digest = digest_run(journal, sweep->first + i);
        const char *row = map_find(&journal->rows, &digest, sizeof digest);
        sweep->rows[i] = row ? strdup(row) : NULL;
    }
}

static bool complain(const Journal *journal, FILE *messages, const char *cause) {
    message_line(messages, "rondo: cannot keep the sweep's progress in %s: %s", journal->path,
                 cause);
    return false;
}

Journal *journal_open(const char *path, Sweep *sweep, FILE *messages) {
    if (!output_spares_inputs(path, messages)) {
        return NULL;
    }
    Journal *journal = calloc(1, sizeof *journal);
    if (!journal) {
        message_no_memory(messages);
        return NULL;
    }
    *journal = (Journal){.path = path, .sweep = sweep, .file = fopen(path, "a+")};
    if (!journal->file || !arena_guard(&journal->arena, read_rows, journal)) {
        complain(journal, messages, strerror(journal->file ? ENOMEM : errno));
    } else if (journal->foreign) {
        complain(journal, messages, "that file holds something else");
    } else {
        return journal;
    }
    journal_close(journal, true);
    return NULL;
}

bool journal_add(Journal *journal, size_t run, const char *row, FILE *messages) {
    uint64_t digest = digest_run(journal, run);
    fprintf(journal->file, "%016" PRIx64 " %016" PRIx64 " %s\n", digest, digest_text(digest, row),
            row);
    return (fflush(journal->file) == 0 && !ferror(journal->file)) ||
           complain(journal, messages, strerror(errno));
}

void journal_close(Journal *journal, bool keep) {
    if (journal->file) {
        fclose(journal->file);
    }
    if (!keep) {
        remove(journal->path);
    }
    free(journal->line);
    arena_free(&journal->arena);
    free(journal);
}
