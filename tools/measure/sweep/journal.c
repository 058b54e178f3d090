#include "tools/measure/sweep/journal.h"

#include "asm/base/map.h"
#include "isa/elf_image.h"
#include "tools/load/message.h"
#include "tools/load/output.h"
#include "tools/measure/sweep/digest.h"

#include <errno.h>
#include <stdlib.h>

#define JOURNAL_HEADING "rondo sweep journal, version 1\n"

enum { WHY_SIZE = 256 };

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

static uint64_t digest_program(Journal *journal, const SweepProgram *program, uint64_t digest) {
    const Compilation *compilation = &program->compilation;
    digest = digest_text(digest_text(digest, program->name), compilation->optimize);
    digest = digest_text(digest_text(digest, compilation->automatic), compilation->eval);
    for (size_t i = 0; i < compilation->constants.count; i++) {
        digest = digest_text(digest, compilation->constants.items[i]);
    }
    char why[WHY_SIZE];
    void *bytes = NULL;
    size_t size = 0;
    if (program->image.code && !image_to_elf(&program->image, &bytes, &size, why, sizeof why)) {
        arena_exhausted(&journal->arena);
    }
    digest = digest_bytes(digest, bytes, size);
    free(bytes);
    return digest;
}

static void digest_programs(Journal *journal) {
    const Sweep *sweep = journal->sweep;
    journal->program_digests = ARENA_ARRAY(&journal->arena, uint64_t, sweep->programs.count);
    const uint64_t terms[] = {TIMING_MODEL_VERSION, sweep->plan.max_cycles, sweep->checks};
    uint64_t common = digest_text(digest_text(DIGEST_START, RONDO_VERSION), sweep->header);
    common = digest_bytes(common, terms, sizeof terms);
    for (size_t i = 0; i < sweep->programs.count; i++) {
        journal->program_digests[i] = digest_program(journal, &sweep->programs.items[i], common);
    }
}

static uint64_t digest_run(const Journal *journal, size_t run) {
    SweepMachine machine = sweep_machine(journal->sweep, run);
    uint64_t digest = journal->program_digests[sweep_program_index(journal->sweep, run)];
    digest = digest_bytes(digest_text(digest, machine.preset), &machine.config, sizeof(Config));
    return digest_text(digest, sweep_region(journal->sweep, run));
}

static void take_line(Journal *journal) {
    uint64_t digest = 0;
    journal->line[strcspn(journal->line, "\n")] = '\0';
    const char *row = digest_open_row(journal->line, &digest);
    if (row) {
        char *copy = arena_copy(&journal->arena, row, strlen(row));
        *map_place(&journal->arena, &journal->rows, &digest, sizeof digest) = copy;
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
    Buffer line = {0};
    digest_seal_row(&line, digest_run(journal, run), row);
    bool kept = !line.failed && fputs(line.bytes, journal->file) >= 0 &&
                fflush(journal->file) == 0 && !ferror(journal->file);
    int cause = line.failed ? ENOMEM : errno;
    buffer_free(&line);
    return kept || complain(journal, messages, strerror(cause));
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
