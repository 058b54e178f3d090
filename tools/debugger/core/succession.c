#include "tools/debugger/core/succession.h"

#include "asm/base/why.h"
#include "tools/debugger/core/core.h"

enum { WHY_SIZE = 256 };

void debugger_forget_run(Debugger *debugger) {
    RecordedConsole *console = &debugger->console;
    const Snapshot *snapshot = debugger->snapshot;
    const Checkpoint *first = history_rewind(&debugger->history, debugger->machine);
    console->position = first->console;
    console->input.length = snapshot && !snapshot->input_ended ? snapshot->input_size : 0;
    console->input_ended = false;
    console->output.length = 0;
    console->dropped = 0;
    bool whole = debugger->timeline.stride == UINT64_MAX;
    memset(&debugger->timeline, 0, sizeof debugger->timeline);
    timeline_begin(&debugger->timeline, &debugger->machine->state);
    if (whole) {
        debugger_forgo_timeline(debugger);
    }
    debugger->end_is_known = false;
    debugger->journey.stage = STAGE_IDLE;
}

bool debugger_inherit_input(Debugger *heir, const Debugger *old) {
    bool given = debugger_give_input(heir, old->console.input.bytes, old->console.input.length);
    heir->console.input_ended = old->console.input_ended;
    return given;
}

static uint32_t same_file(const Image *image, const Image *old, uint32_t file) {
    const char *name = image_string(old, old->files[file].name);
    uint32_t found = 0;
    while (found < image->file_count &&
           strcmp(image_string(image, image->files[found].name), name) != 0) {
        found++;
    }
    return found;
}

static bool inherit(Debugger *heir, const Image *old, const Trigger *trigger, Why why) {
    const Breakpoint *shown = &trigger->shown;
    if (shown->kind == BREAK_ADDRESS || shown->kind == WATCH_CELL) {
        return because(why, "code and cells may have moved");
    }
    BreakTarget target = {shown->kind, trigger->name, 0, trigger->subject};
    if (shown->kind == BREAK_LINE) {
        target.file = same_file(heir->machine->image, old, shown->file);
        target.number = shown->line;
    }
    heir->triggers.numbered = shown->number - 1;
    Breakpoint *copy = breakpoint_add(heir, target, why.text, why.size);
    if (!copy) {
        return false;
    }
    if (!breakpoint_set_condition(heir, copy, shown->condition, why.text, why.size)) {
        breakpoint_delete(heir, copy);
        return false;
    }
    breakpoint_enable(heir, copy, shown->enabled);
    copy->ignore = shown->ignore;
    copy->temporary = shown->temporary;
    return true;
}

void debugger_inherit_breakpoints(Debugger *heir, const Debugger *old, BreakpointLoss lose,
                                  void *context) {
    const Link *all = old->triggers.all;
    for (const Link *link = all; link; link = ring_next(all, link)) {
        char why[WHY_SIZE];
        if (!inherit(heir, old->machine->image, link->trigger, (Why){why, sizeof why}) && lose) {
            lose(context, &link->trigger->shown, why);
        }
    }
    heir->triggers.numbered = old->triggers.numbered;
    heir->engine = old->engine;
}
