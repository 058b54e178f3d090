/* Prints a program in Baker's notation. Brackets that fit a line stay on it. In others, runs of
 * words fill their lines, and the arms of a choice stand one under the other. */
#include "asm/assembler.h"
#include "asm/spelling.h"

enum { WIDTH = 100, INDENT_MAX = 60 };

typedef struct Unit Unit;
typedef struct {
    LIST(Unit) units;
    size_t width; /* on one line, with the brackets */
} Brackets;

/* An item: its arms, if it has any, and then its words. */
struct Unit {
    Brackets arms[2];
    size_t arm_count;
    const char *words;
    size_t width;
};

typedef struct {
    Spelling spelling;
    Program *program;
    const Symbol *only; /* the function to print, or NULL for all */
    Buffer *out;
    size_t line_start;
} Printer;

static const char *words_of(Spelling *spelling, const Item *item) {
    switch (item->kind) {
    case ITEM_CONSTANT:
        return spell_constant(spelling, item->datum);
    case ITEM_CALL:
        return spell_routine(spelling, item->routine);
    case ITEM_FUNCTION:
        return arena_format(spelling->arena, "#'%s", spell_routine(spelling, item->routine));
    case ITEM_GLOBAL:
        return arena_format(spelling->arena, "%s %s",
                            spell_instruction(spelling, item->instruction),
                            spell_global(spelling, item->global));
    case ITEM_SCOPE:
        return spell_instruction(spelling,
                                 (Instruction){item->instruction.opcode, scope_item_reach(item)});
    default:
        return spell_instruction(spelling, item->instruction);
    }
}

static Brackets spell_block(Spelling *spelling, const Block *block) {
    Brackets brackets = {.width = block->count == 0 ? 2 : 1};
    LIST_RESERVE(spelling->arena, &brackets.units, block->count);
    for (size_t i = 0; i < block->count; i++) {
        const Item *item = &block->items[i];
        Unit unit = {.arm_count = item->kind == ITEM_CHOICE ? 2 : item->kind == ITEM_SCOPE ? 1 : 0};
        for (size_t arm = 0; arm < unit.arm_count; arm++) {
            unit.arms[arm] = spell_block(spelling, arm == 0 ? &item->first : &item->second);
            unit.width += unit.arms[arm].width + 1;
        }
        unit.words = words_of(spelling, item);
        unit.width += strlen(unit.words);
        brackets.width += unit.width + 1;
        LIST_PUSH(spelling->arena, &brackets.units, unit);
    }
    return brackets;
}

static size_t column(const Printer *printer) {
    return printer->out->length - printer->line_start;
}

static void new_line(Printer *printer, size_t indent) {
    buffer_add_byte(printer->out, '\n');
    printer->line_start = printer->out->length;
    buffer_add_repeated(printer->out, ' ', indent < INDENT_MAX ? indent : INDENT_MAX);
}

static void print_brackets(Printer *printer, const Brackets *brackets, size_t trailing);

/* `trailing` is the width of what must follow on its last line. */
static void print_unit(Printer *printer, const Unit *unit, size_t trailing) {
    size_t indent = column(printer);
    bool fits = indent + unit->width + trailing <= WIDTH;
    for (size_t arm = 0; arm < unit->arm_count; arm++) {
        bool last = arm + 1 == unit->arm_count;
        print_brackets(printer, &unit->arms[arm], last ? 1 + strlen(unit->words) : 0);
        if (fits || last) {
            buffer_add_byte(printer->out, ' ');
        } else {
            new_line(printer, indent);
        }
    }
    buffer_add_text(printer->out, unit->words);
}

static void print_brackets(Printer *printer, const Brackets *brackets, size_t trailing) {
    bool fits = column(printer) + brackets->width + trailing <= WIDTH;
    buffer_add_byte(printer->out, '[');
    size_t indent = column(printer);
    for (size_t i = 0; i < brackets->units.count; i++) {
        const Unit *unit = &brackets->units.items[i];
        size_t after = i + 1 == brackets->units.count ? 1 + trailing : 0;
        if (i != 0 && (fits || (unit->arm_count == 0 && unit[-1].arm_count == 0 &&
                                column(printer) + 1 + unit->width + after <= WIDTH))) {
            buffer_add_byte(printer->out, ' ');
        } else if (i != 0) {
            new_line(printer, indent);
        }
        print_unit(printer, unit, after);
    }
    buffer_add_byte(printer->out, ']');
}

static void begin_paragraph(Printer *printer, size_t start) {
    if (printer->out->length != start) {
        buffer_add_byte(printer->out, '\n');
    }
}

static void print_comment(Buffer *out, const Routine *routine) {
    const Source *source = routine->position.source;
    if (source != NULL) {
        buffer_add_text(out, "; ");
        buffer_add_visible(out, source->name, strlen(source->name));
        buffer_format(out, ":%u%s", routine->position.line, routine->remark == NULL ? "\n" : "");
    }
    if (routine->remark != NULL) {
        buffer_format(out, "%s %s\n", source != NULL ? "," : ";", routine->remark);
    }
}

static void print_routine(Printer *printer, Routine *routine) {
    Buffer *out = printer->out;
    print_comment(out, routine);
    if (routine->arguments != ARGUMENTS_ANY) {
        buffer_format(out, ".arguments %u%s", routine->arguments,
                      routine->results == RESULTS_UNKNOWN ? "\n" : " ");
    }
    if (routine->results != RESULTS_UNKNOWN) {
        buffer_format(out, ".results %d\n", routine->results);
    }
    Brackets body = spell_block(&printer->spelling, &routine->body);
    printer->line_start = out->length;
    buffer_format(out, "%s:", spell_routine(&printer->spelling, routine));
    if (column(printer) + 1 + body.width <= WIDTH) {
        buffer_add_byte(out, ' ');
    } else {
        new_line(printer, 2);
    }
    print_brackets(printer, &body, 0);
    buffer_add_byte(out, '\n');
}

static void print_directives(Printer *printer) {
    Spelling *spelling = &printer->spelling;
    const Program *program = printer->program;
    buffer_add_text(printer->out, program->standalone ? ".standalone\n" : "");
    for (size_t i = 0; i < program->globals.count; i++) {
        const Global *global = program->globals.items[i];
        if (global_is_printed(global)) {
            buffer_format(printer->out, ".global %s", spell_global(spelling, global));
            if (global->value != NULL) {
                buffer_format(printer->out, " %s", spell_value(spelling, global->value));
            }
            buffer_add_byte(printer->out, '\n');
        }
    }
    for (size_t i = 0; i < spelling->constants.count; i++) {
        const Datum *datum = spelling->constants.items[i];
        buffer_format(printer->out, ".constant %s %s\n", spell_constant(spelling, datum),
                      spell_value(spelling, datum));
    }
}

static bool is_part_of(const Routine *routine, const Symbol *function) {
    size_t length = strlen(function->lisp_name);
    const char *name = routine->name->lisp_name;
    return strncmp(name, function->lisp_name, length) == 0 && strchr("%&", name[length]) != NULL;
}

static void print_program(void *context) {
    Printer *printer = context;
    Program *program = printer->program;
    Workspace *workspace = program->workspace;
    spelling_prepare(&printer->spelling, program);
    if (workspace->messages.errors != 0) {
        return;
    }
    size_t start = printer->out->length;
    Routine *named = printer->only ? program_routine(program, SPACE_PROGRAM, printer->only) : NULL;
    named = named != NULL ? program_find(program, named) : NULL;
    if (printer->only == NULL) {
        print_directives(printer);
    } else if (named != NULL) {
        print_routine(printer, named);
    }
    for (size_t i = 0; i < printer->spelling.routines.count; i++) {
        Routine *routine = printer->spelling.routines.items[i];
        if (printer->only == NULL || (routine != named && is_part_of(routine, printer->only))) {
            begin_paragraph(printer, start);
            print_routine(printer, routine);
        }
    }
    if (printer->out->failed) {
        arena_exhausted(&workspace->arena);
    }
}

bool program_print(Program *program, Buffer *out) {
    Printer printer = {.program = program, .out = out};
    return workspace_guard(program->workspace, print_program, &printer);
}

bool program_print_function(Program *program, const Symbol *name, Buffer *out) {
    Printer printer = {.program = program, .only = name, .out = out};
    return workspace_guard(program->workspace, print_program, &printer);
}
