/* An image is turned back into a Program, which needs no library, and that is printed. */
#include "asm/disassembler.h"

#include "asm/assembler.h"
#include "asm/decoder.h"
#include "asm/syntax/report.h"

typedef struct {
    Workspace workspace;
    Decoder decoder;
    Buffer *out;
} Disassembly;

/* The linker knows an assist by its name, so that is the one sort of routine that is not anonymous.
 */
static void declare_routine(Disassembly *job, const ImageRoutine *record) {
    Decoder *decoder = &job->decoder;
    for (unsigned opcode = 0; opcode < OPCODE_COUNT; opcode++) {
        if (decoder->image->assists[opcode] == record->address) {
            Routine *assist =
                program_define(decoder->program, SPACE_PROGRAM,
                               assist_name(&job->workspace, (Opcode)opcode), (Position){0});
            map_set_at(&job->workspace.arena, &decoder->routines, record, assist);
            return;
        }
    }
    decode_routine(decoder, record->address);
}

static void rebuild_routine(Disassembly *job, uint32_t header) {
    const Image *image = job->decoder.image;
    Routine *routine = decode_body(&job->decoder, header);
    uint32_t words = 1 + header_length(image->code[header]);
    size_t lines = lines_spanned(header, words);
    routine->remark =
        arena_format(&job->workspace.arena, "address %u, %u word%s in %zu line%s", header, words,
                     words == 1 ? "" : "s", lines, lines == 1 ? "" : "s");
}

static void rebuild_globals(Disassembly *job) {
    const Image *image = job->decoder.image;
    job->decoder.globals = ARENA_ARRAY(&job->workspace.arena, Global *, image->global_count);
    for (uint32_t i = 0; i < image->global_count; i++) {
        Global *global = job->decoder.globals[i] = ARENA_NEW(&job->workspace.arena, Global);
        Word word = image->cells[global_cell(i)].words[i % CELL_WORDS];
        *global = (Global){.name = decode_name(&job->decoder, image->globals[i]), .defined = true};
        if (word != WORD_UNBOUND && strcmp(global->name->name, SYMBOL_NAMES) != 0) {
            global->value = decode_word(&job->decoder, word);
        }
        LIST_PUSH(&job->workspace.arena, &job->decoder.program->globals, global);
    }
}

static void disassemble(void *context) {
    Disassembly *job = context;
    const Image *image = job->decoder.image;
    Program *program = job->decoder.program = program_new(&job->workspace);
    program->standalone = true;
    decode_sources(&job->decoder);
    for (uint32_t i = 0; i < image->routine_count; i++) {
        declare_routine(job, &image->routines[i]);
    }
    program->entry = decode_routine(&job->decoder, image->entry);
    rebuild_globals(job);
    for (uint32_t i = 0; i < image->routine_count; i++) {
        rebuild_routine(job, image->routines[i].address);
    }
    program_print(program, job->out);
}

bool disassemble_image(const Image *image, Buffer *out, Buffer *messages) {
    Disassembly job = {.decoder = {.image = image, .budget = SIZE_MAX}, .out = out};
    bool done = workspace_guard(&job.workspace, disassemble, &job);
    if (messages != NULL) {
        buffer_add_text(messages, report_text(&job.workspace));
    }
    workspace_free(&job.workspace);
    return done;
}
