#include "tools/panel/trail.h"

#include "tools/inspect/frames.h"
#include "tools/inspect/print.h"

const char *tile_label(char text[TILE_TEXT_SIZE], const Machine *machine, Word word) {
    const Image *image = machine->image;
    const ImageRoutine *routine =
        word_is(word, TYPE_ROUTINE) ? image_routine_at(image, word_payload(word)) : NULL;
    if (!routine) {
        return print_word_briefly(text, TILE_TEXT_SIZE, machine, word);
    }
    snprintf(text, TILE_TEXT_SIZE, "#'%s", image_string(image, routine->name));
    return text;
}

static void name_tile(TileText *tile, const char *names) {
    snprintf(tile->name, sizeof tile->name, "%.*s", (int)strcspn(names, " "), names);
    for (size_t length = 0; *names != '\0' && length + 2 < sizeof tile->names; names++) {
        if (*names == ' ') {
            tile->names[length++] = ',';
        }
        tile->names[length++] = *names;
    }
}

static void view_data(DataView *view, const Machine *machine) {
    StackSlot slots[TILE_ROWS];
    size_t count = stack_slots(machine, slots, TILE_ROWS);
    *view = (DataView){.top = stack_top(machine)};
    for (size_t place = 0; place < count; place++) {
        TileText *tile = &view->tiles[place];
        Word word = view->top.words[place];
        tile_label(tile->value, machine, word);
        name_tile(tile, slots[place].name);
        if (word_is_pointer(word) && cell_matches(&machine->cells[word_payload(word)], word)) {
            tile->count = machine->cells[word_payload(word)].count;
        }
    }
}

static void view_code(CodeView *view, const Machine *machine) {
    bool in_hand = phase_has_instruction(machine->state.sequencer.phase);
    uint32_t index = machine->state.istack.depth;
    *view = (CodeView){0};
    for (index -= in_hand && index > 0; index-- > 0 && view->count < PENDING_MAX;) {
        Code code = machine->istack[index];
        if (code_opcode(code) != OP_EXTENSION) {
            view->pending[view->count++] = (Pending){index, machine->origins[index], code};
        }
    }
}

void trail_begin(Trail *trail, const Machine *machine) {
    *trail = (Trail){.cycle = machine->state.clock,
                     .ring_turns = machine->state.counters.istack_ring_turns,
                     .at_boundary = machine_at_boundary(machine)};
    view_data(&trail->data, machine);
    view_code(&trail->code, machine);
}

static void follow_data(Trail *trail, const Machine *machine) {
    const Sequencer *sequencer = &machine->state.sequencer;
    Move move = {.cycle = trail->cycle,
                 .address = sequencer->origin,
                 .instruction = {(Opcode)sequencer->opcode, sequencer->operand}};
    StackTop top = stack_top(machine);
    bool whole = trail->at_boundary && sequencer->stall == STALL_NONE;
    if (move_find(&move, &trail->data.top, &top, whole)) {
        memmove(&trail->moves[1], &trail->moves[0], (TRAIL_MOVES - 1) * sizeof(Move));
        trail->moves[0] = move;
        trail->move_count += trail->move_count < TRAIL_MOVES;
        trail->data_before = trail->data;
    }
    while (trail->move_count > 0 &&
           trail->cycle - trail->moves[trail->move_count - 1].cycle >= TRAIL_CLOCKS) {
        trail->move_count--;
    }
    view_data(&trail->data, machine);
}

static void follow_code(Trail *trail, const Machine *machine) {
    CodeView code;
    view_code(&code, machine);
    if (memcmp(code.pending, trail->code.pending, sizeof code.pending) != 0) {
        trail->code_before = trail->code;
        trail->code = code;
        trail->shifted_at = trail->cycle;
    }
    if (machine->state.counters.istack_ring_turns > trail->ring_turns) {
        trail->turned_at = trail->cycle;
        trail->turned = machine->state.istack.ring_routine;
    } else if (trail->cycle - trail->turned_at >= TRAIL_CLOCKS) {
        trail->turned = 0;
    }
    trail->ring_turns = machine->state.counters.istack_ring_turns;
}

void trail_extend(Trail *trail, const Machine *machine) {
    trail->cycle = machine->state.clock;
    memmove(&trail->stalls[1], &trail->stalls[0], TRAIL_CLOCKS - 1);
    trail->stalls[0] = (uint8_t)machine->state.sequencer.stall;
    trail->clocks += trail->clocks < TRAIL_CLOCKS;
    follow_data(trail, machine);
    follow_code(trail, machine);
    trail->at_boundary = machine_at_boundary(machine);
}
