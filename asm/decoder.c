#include "asm/decoder.h"

#include "asm/base/text.h"
#include "asm/syntax/reader.h"

#include <inttypes.h>

const Symbol *decode_name(Decoder *decoder, ImageName name) {
    Workspace *workspace = decoder->program->workspace;
    const char *text = image_string(decoder->image, name);
    Buffer clean = {.arena = &workspace->arena};
    while (*text != '\0') {
        size_t length = strcspn(text, "\n\t");
        buffer_add_visible(&clean, text, length);
        size_t kept = strspn(text + length, "\n\t");
        buffer_add(&clean, text + length, kept);
        text += length + kept;
    }
    return symbol_from_printed_name(workspace, buffer_text(&clean));
}

Routine *decode_routine(Decoder *decoder, uint32_t header) {
    const ImageRoutine *record = image_routine_at(decoder->image, header);
    Routine *routine = map_get_at(&decoder->routines, record);
    if (routine == NULL) {
        routine = program_define_anonymous(decoder->program, SPACE_PROGRAM,
                                           decode_name(decoder, record->name), (Position){0});
        map_set_at(&decoder->program->workspace->arena, &decoder->routines, record, routine);
    }
    return routine;
}

static const Symbol *decode_symbol(Decoder *decoder, uint32_t number) {
    const ImageName *record = &decoder->image->symbols[number];
    const Symbol *symbol = map_get_at(&decoder->symbols, record);
    if (symbol == NULL) {
        symbol = decode_name(decoder, *record);
        map_set_at(&decoder->program->workspace->arena, &decoder->symbols, record, (void *)symbol);
    }
    return symbol;
}

static bool spend(Decoder *decoder) {
    return decoder->budget != 0 && decoder->budget-- != 0;
}

static Datum *decode(Decoder *decoder, Word word, unsigned depth);

static Datum *decode_list(Decoder *decoder, Word word, unsigned depth) {
    Workspace *workspace = decoder->program->workspace;
    Datum *list = NULL;
    Datum **end = &list;
    for (; word_type(word) == TYPE_CONS && spend(decoder); end = &(*end)->cdr) {
        const Cell *cell = &decoder->image->cells[word_payload(word)];
        *end = datum_cons(workspace, (Position){0}, decode(decoder, cell->words[0], depth), NULL);
        word = cell->words[1];
    }
    *end = decode(decoder, word_type(word) == TYPE_CONS ? WORD_NIL : word, depth);
    return list;
}

static Datum *decode_vector(Decoder *decoder, uint32_t root, unsigned depth) {
    Workspace *workspace = decoder->program->workspace;
    const Cell *cells = decoder->image->cells;
    DatumList elements = {0};
    for (uint32_t i = 0; i < vector_length(&cells[root]) && spend(decoder); i++) {
        LIST_PUSH(&workspace->arena, &elements,
                  decode(decoder, vector_element(cells, root, i), depth));
    }
    return datum_vector(workspace, (Position){0}, elements.items, elements.count);
}

static Datum *decode_string(Decoder *decoder, uint32_t root) {
    Workspace *workspace = decoder->program->workspace;
    const Cell *cells = decoder->image->cells;
    Buffer text = {.arena = &workspace->arena};
    for (uint32_t i = 0; i < vector_length(&cells[root]) && spend(decoder); i++) {
        buffer_add_character(&text, word_payload(vector_element(cells, root, i)));
    }
    return datum_string(workspace, (Position){0}, text.bytes, text.length);
}

static Datum *decode_bignum(Decoder *decoder, uint32_t root) {
    Workspace *workspace = decoder->program->workspace;
    const Cell *cells = decoder->image->cells;
    LIST(int64_t) digits = {0};
    for (Word rest = cells[root].words[1]; rest != WORD_NIL;
         rest = cells[word_payload(rest)].words[1]) {
        LIST_PUSH(&workspace->arena, &digits, word_integer(cells[word_payload(rest)].words[0]));
    }
    Buffer text = {.arena = &workspace->arena};
    buffer_add_text(&text, word_integer(cells[root].words[0]) < 0 ? "-" : "");
    for (size_t i = digits.count; i-- > 0;) {
        buffer_format(&text, "%0*" PRId64, i + 1 == digits.count ? 1 : BIGNUM_DIGIT_WIDTH,
                      digits.items[i]);
    }
    Datum *bignum = datum_new(workspace, (Position){0}, DATUM_BIGNUM);
    bignum->text = text.bytes;
    bignum->length = text.length;
    return bignum;
}

static Datum *decode(Decoder *decoder, Word word, unsigned depth) {
    Workspace *workspace = decoder->program->workspace;
    Position nowhere = {0};
    if (depth > READER_DEPTH_MAX) {
        return datum_nil(workspace, nowhere); /* the printer gives up before it gets here */
    }
    switch (word_type(word)) {
    case TYPE_INTEGER:
        return datum_integer(workspace, nowhere, word_integer(word));
    case TYPE_FLOAT:
        return datum_float(workspace, nowhere, word_float(word));
    case TYPE_CHARACTER:
        return datum_character(workspace, nowhere, word_payload(word));
    case TYPE_SYMBOL:
        return datum_symbol(workspace, nowhere, decode_symbol(decoder, word_payload(word)));
    case TYPE_ROUTINE: {
        Datum *datum = datum_new(workspace, nowhere, DATUM_ROUTINE);
        datum->routine = decode_routine(decoder, word_payload(word));
        return datum;
    }
    case TYPE_CONS:
        return decode_list(decoder, word, depth + 1);
    case TYPE_STRING:
        return decode_string(decoder, word_payload(word));
    case TYPE_BIGNUM:
        return decode_bignum(decoder, word_payload(word));
    default:
        return decode_vector(decoder, word_payload(word), depth + 1);
    }
}

Datum *decode_word(Decoder *decoder, Word word) {
    return decode(decoder, word, 0);
}

Item decode_item(const Code *first) {
    Instruction instruction = instruction_decode(first);
    switch (instruction_table[instruction.opcode].operand) {
    case OPERAND_ROUTINE:
        return (Item){.kind = instruction.opcode == OP_CALL ? ITEM_CALL : ITEM_FUNCTION,
                      .instruction = instruction};
    case OPERAND_INTEGER:
    case OPERAND_LONG_INTEGER:
    case OPERAND_SYMBOL:
    case OPERAND_LITERAL:
        return (Item){.kind = ITEM_CONSTANT, .instruction = instruction};
    case OPERAND_GLOBAL:
        return (Item){.kind = ITEM_GLOBAL, .instruction = instruction};
    case OPERAND_CHOICE:
        return (Item){.kind = ITEM_CHOICE, .instruction = {instruction.opcode, 0}};
    case OPERAND_SCOPE:
    case OPERAND_ANCHOR:
        return (Item){.kind = ITEM_SCOPE,
                      .instruction = {instruction.opcode, scope_reach(instruction.operand)}};
    default:
        return (Item){.kind = ITEM_INSTRUCTION, .instruction = instruction};
    }
}

CodeSpan span_rest(const Code *code, CodeSpan span) {
    Opcode opcode = code_opcode(code[span.start]);
    span.start = opcode_has_arms(opcode) ? code_arms(code, span).second.end
                                         : span.start - 1 - instruction_table[opcode].extensions;
    return span;
}

CodeSpan span_of_routine(const Code *code, uint32_t header) {
    return (CodeSpan){header + header_length(code[header]), header};
}

void decode_sources(Decoder *decoder) {
    const Image *image = decoder->image;
    Arena *arena = &decoder->program->workspace->arena;
    decoder->sources = ARENA_ARRAY(arena, const Source *, image->file_count);
    for (uint32_t i = 0; i < image->file_count; i++) {
        const char *name = image_string(image, image->files[i].name);
        const char *text = image_string(image, image->files[i].text);
        Source *source = ARENA_NEW(arena, Source);
        *source = (Source){name, name, text, strlen(text), image->files[i].library != 0};
        decoder->sources[i] = source;
    }
}

static Position decode_position(const Decoder *decoder, uint32_t address) {
    const ImagePlace *place = &decoder->image->places[address];
    return place->line == 0 ? (Position){0}
                            : (Position){decoder->sources[place->file], place->line, place->column};
}

static Origin decode_origin(Decoder *decoder, uint32_t address) {
    const Image *image = decoder->image;
    const ImagePlace *place = &image->places[address];
    Origin origin = {decode_position(decoder, address), decode_name(decoder, place->function),
                     NULL};
    const Slot **end = &origin.slots;
    for (uint32_t number = place->slots; number != 0; number = image->slots[number].below) {
        ImageName name = image->slots[number].name;
        Slot *slot = ARENA_NEW(&decoder->program->workspace->arena, Slot);
        slot->name = name != 0 ? decode_name(decoder, name) : NULL;
        *end = slot;
        end = &slot->below;
    }
    return origin;
}

static const Datum *decode_constant(Decoder *decoder, Word word) {
    if (!word_is_pointer(word)) {
        return decode_word(decoder, word);
    }
    const Cell *cell = &decoder->image->cells[word_payload(word)];
    Datum *datum = map_get_at(&decoder->constants, cell);
    if (datum == NULL) {
        datum = decode_word(decoder, word);
        map_set_at(&decoder->program->workspace->arena, &decoder->constants, cell, datum);
    }
    return datum;
}

static void decode_block(Decoder *decoder, CodeSpan span, Block *block) {
    const Code *code = decoder->image->code;
    size_t count = 0;
    for (CodeSpan rest = span; rest.start != rest.end; rest = span_rest(code, rest)) {
        count++;
    }
    LIST_RESERVE(&decoder->program->workspace->arena, block, count);
    for (; span.start != span.end; span = span_rest(code, span)) {
        Item item = decode_item(&code[span.start]);
        if (item.kind == ITEM_CONSTANT) {
            item.datum = decode_constant(decoder, instruction_constant(item.instruction));
        } else if (item.kind == ITEM_CALL || item.kind == ITEM_FUNCTION) {
            item.routine = decode_routine(decoder, (uint32_t)item.instruction.operand);
        } else if (item.kind == ITEM_GLOBAL) {
            item.global = decoder->globals[item.instruction.operand];
        } else if (item.kind != ITEM_INSTRUCTION) {
            Arms arms = code_arms(code, span);
            decode_block(decoder, arms.first, &item.first);
            decode_block(decoder, arms.second, &item.second);
        }
        if (decoder->with_origins) {
            item.origin = decode_origin(decoder, span.start);
        }
        block_add(decoder->program, block, item);
    }
}

Routine *decode_body(Decoder *decoder, uint32_t header) {
    const Code *code = decoder->image->code;
    Routine *routine = decode_routine(decoder, header);
    routine->position = decode_position(decoder, header);
    routine->arguments = header_arguments(code[header]);
    decode_block(decoder, span_of_routine(code, header), &routine->body);
    return routine;
}
