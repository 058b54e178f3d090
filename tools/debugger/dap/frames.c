/* The backtrace. A frame's id is its number plus one. Before its first instruction and after its
 * last the machine has no frames, and one is made up, so that its scopes can still be shown.
 *
 * A tail call leaves no frame either. But an editor that stops in the library should show the
 * program's own line, so a frame is also made up for the call that led there. */
#include "tools/debugger/core/library.h"
#include "tools/debugger/dap/adapter.h"
#include "tools/inspect/flow.h"
#include "tools/inspect/place.h"

enum { FRAMES_SENT_MAX = 10000, TAIL_CALLER_ID = INT32_MAX };

void request_threads(Adapter *adapter, Request *request) {
    (void)adapter;
    request_answer(request, "threads", json_pack("[{si ss}]", "id", THREAD_ID, "name", "Rondo"));
}

void frames_find_tail_caller(Launch *launch) {
    Frame frame;
    if (frame_innermost(launch->machine, &frame) &&
        debugger_is_library(launch->debugger, frame.address)) {
        uint32_t pending = debugger_pending_caller(launch->debugger);
        uint32_t caller = debugger_find_caller(launch->debugger);
        launch->tail_caller = caller == pending ? 0 : debugger_own_line(launch->debugger, caller);
    }
}

/* Where among the frames the tail caller's stands: after the library's that are innermost. */
static int64_t tail_caller_index(const Launch *launch) {
    if (launch->tail_caller == 0) {
        return INT64_MAX;
    }
    Frame frame;
    int64_t index = 0;
    for (bool more = frame_innermost(launch->machine, &frame);
         more && debugger_is_library(launch->debugger, frame.address);
         more = frame_outer(launch->machine, &frame)) {
        index++;
    }
    return index;
}

const Frame *read_frame(const Adapter *adapter, Request *request, Frame *frame) {
    int64_t id = read_number(request, request->arguments, "frameId", 1, 1);
    bool found = find_frame(adapter->launch.machine, (uint64_t)id - 1, frame);
    if (!found && id > 1 && id != TAIL_CALLER_ID) {
        request_fail(request, "there is no frame %d", (int)id);
    }
    return found && !request->error ? frame : NULL;
}

static json_t *describe_frame(const Adapter *adapter, uint32_t number, uint32_t address) {
    SourcePlace place = place_of(adapter->launch.machine->image, address);
    json_t *frame = json_pack("{sI so si si so ss}", "id", (json_int_t)number + 1, "name",
                              wire_text("%s", place.function), "line", 0, "column", 0,
                              "instructionPointerReference", code_reference(address),
                              "presentationHint", place.library ? "subtle" : "normal");
    sources_describe(adapter, address, frame, "source");
    if (place.library) { /* an editor then shows the program's own line instead */
        json_object_set_new(json_object_get(frame, "source"), "presentationHint",
                            json_string("deemphasize"));
    }
    return frame;
}

static json_t *made_up_frame(const Adapter *adapter) {
    const Machine *machine = adapter->launch.machine;
    const Image *image = machine->image;
    if (machine->state.status == MACHINE_HALTED) {
        return json_pack("{si ss si si}", "id", 1, "name", "(halted)", "line", 0, "column", 0);
    }
    return describe_frame(adapter, 0, flow_first(image, image_routine_at(image, image->entry)));
}

void request_stack_trace(Adapter *adapter, Request *request) {
    const Machine *machine = adapter->launch.machine;
    int64_t first = read_number(request, request->arguments, "startFrame", 0, 0);
    int64_t levels = read_number(request, request->arguments, "levels", 0, 0);
    if (!check_thread(request)) {
        return;
    }
    levels = levels == 0 || levels > FRAMES_SENT_MAX ? FRAMES_SENT_MAX : levels;
    int64_t inserted = tail_caller_index(&adapter->launch);
    int64_t total = (int64_t)count_frames(machine) + (inserted != INT64_MAX);
    json_t *frames = json_array();
    Frame frame;
    bool more = find_frame(machine, (uint64_t)(first - (first > inserted)), &frame);
    for (int64_t index = first; index < total && index < first + levels; index++) {
        if (index == inserted) {
            json_array_append_new(
                frames, describe_frame(adapter, TAIL_CALLER_ID - 1, adapter->launch.tail_caller));
        } else {
            json_array_append_new(frames, more
                                              ? describe_frame(adapter, frame.number, frame.address)
                                              : made_up_frame(adapter));
            more = more && frame_outer(machine, &frame);
        }
    }
    request_answer(request, "stackFrames", frames);
    request_answer(request, "totalFrames", json_integer(total));
}
