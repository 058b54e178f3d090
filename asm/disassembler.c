/* An image is turned back into a Program, which needs no library, and that is printed. */
#include "asm/disassembler.h"

#include "asm/assembler.h"
#include "asm/decoder.h"
#include "asm/syntax/report.h"

typedef struct {
    Workspace workspace;
    Decoder decoder;
    Global *globals;
    Source *sources;
    Map constants; /* by the address of the cell */
    Buffer *out;
} Disassembly;

static const Datum *constant_of(Disassembly *job, Word word) {
    if (!word_is_pointer(word)) {
        return decode_word(&job->decoder, word);
    }
    const Cell *cell = &job->decoder.image->cells[word_payload(word)];
    Datum *datum = map_get_at(&job->constants, cell);
    if (datum == NULL) {
        datum = decode_word(&job->decoder, word);
        map_set_at(&job->workspace.arena, &job->constants, cell, datum);
    }
    return datum;
}

static void rebuild_block(Disassembly *job, CodeSpan span, Block *block) {
    const Code *code = job->decoder.image->code;
    size_t count = 0;
    for (CodeSpan rest = span; rest.start != rest.end; rest = span_rest(code, rest)) {
        count++;
    }
    LIST_RESERVE(&job->workspace.arena, block, count);
    for (; span.start != span.end; span = span_rest(code, span)) {
        Item item = decode_item(&code[span.start]);
        if (item.kind == ITEM_CONSTANT) {
            item.datum = constant_of(job, instruction_constant(item.instruction));
        } else if (item.kind == ITEM_CALL || item.kind == ITEM_FUNCTION) {
            item.routine = decode_routine(&job->decoder, (uint32_t)item.instruction.operand);
        } else if (item.kind == ITEM_GLOBAL) {
            item.global = &job->globals[item.instruction.operand];
        } else if (item.kind != ITEM_INSTRUCTION) {
            Arms arms = code_arms(code, span);
            rebuild_block(job, arms.first, &item.first);
            rebuild_block(job, arms.second, &item.second);
        }
        block_add(job->decoder.program, block, item);
    }
}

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
    Routine *routine = decode_routine(&job->decoder, header);
    const ImagePlace *place = &image->places[header];
    if (place->line != 0) {
        routine->position = (Position){&job->sources[place->file], place->line, place->column};
    }
    uint32_t words = 1 + header_length(image->code[header]);
    size_t lines = lines_spanned(header, words);
    routine->remark =
        arena_format(&job->workspace.arena, "address %u, %u word%s in %zu line%s", header, words,
                     words == 1 ? "" : "s", lines, lines == 1 ? "" : "s");
    routine->arguments = header_arguments(image->code[header]);
    rebuild_block(job, span_of_routine(image->code, header), &routine->body);
}

static void rebuild_globals(Disassembly *job) {
    const Image *image = job->decoder.image;
    job->globals = ARENA_ARRAY(&job->workspace.arena, Global, image->global_count);
    for (uint32_t i = 0; i < image->global_count; i++) {
        Global *global = &job->globals[i];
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
    job->sources = ARENA_ARRAY(&job->workspace.arena, Source, image->file_count);
    for (uint32_t i = 0; i < image->file_count; i++) {
        const char *name = image_string(image, image->files[i].name);
        job->sources[i] = (Source){.path = name, .name = name, .text = ""};
    }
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
