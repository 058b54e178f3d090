/* What the adapter's own files share. */
#ifndef RONDO_TOOLS_DEBUGGER_DAP_ADAPTER_H
#define RONDO_TOOLS_DEBUGGER_DAP_ADAPTER_H

#include "asm/disassembler.h"
#include "tools/debugger/core/debugger.h"
#include "tools/debugger/dap/dap.h"
#include "tools/debugger/dap/wire.h"
#include "tools/inspect/variables.h"

enum { THREAD_ID = 1, DAP_WHY_SIZE = 1024, DAP_VALUE_SIZE = 256 };

typedef enum {
    STATE_STOPPED,
    STATE_MOVING,
    STATE_READING, /* the motion waits for the program's input */
    STATE_ENDED    /* the client has been told so */
} AdapterState;

/* What one `launch` makes. Zeroed, there is none. */
typedef struct {
    json_t *arguments;
    Image *image; /* NULL for a snapshot, which has its own */
    Debugger *debugger;
    const Machine *machine;
    json_t *paths; /* for each of the image's files, where it is on disk, or null */
    bool stops_on_entry;
    bool stops_at_end;
    bool only_runs; /* noDebug */

    AdapterState state;
    Motion motion;
    Direction direction;
    const char *arrival;  /* the reason to give when the motion is done */
    uint32_t tail_caller; /* see frames.c; 0 while the machine moves */
    uint64_t printed;     /* bytes of the program's output that have been sent */
    bool line_open;
    Buffer handles; /* a pile of what each variablesReference means, until the machine moves */
    Buffer listing; /* a pile of all the code's lines, once they have been asked for */
} Launch;

typedef struct {
    const DapOptions *options;
    json_int_t sequence;
    bool finished;
    bool failed;
    json_t *events; /* to be sent after the response in hand */

    int first_line; /* as the client counts: 0 or 1 */
    int first_column;
    bool pages_variables;
    bool configured;

    json_t *breakpoints; /* see breakpoints.c */
    json_int_t breakpoint_count;
    Launch launch;
} Adapter;

typedef struct {
    json_t *arguments;
    json_t *body;  /* of the response; an empty object at first */
    json_t *error; /* the first; NULL while it succeeds */
} Request;

#define REQUEST(function, ...) void request_##function(Adapter *adapter, Request *request);
#include "tools/debugger/dap/requests.def"
#undef REQUEST

/* ---- dap.c. As in jansson, a json_t that is passed on to be sent is taken, and may be NULL ----
 */

void send_event(Adapter *adapter, const char *event, json_t *body);
void send_output(Adapter *adapter, const char *category, json_t *text);

/* ---- request.c ---- */

/* Returns false. */
bool request_fail(Request *request, const char *format, ...) PRINTF_LIKE(2, 3);
void request_answer(Request *request, const char *key, json_t *value);

/* Members of the arguments or of a part of them. One that is absent or null gives NULL or `usual`,
 * and so does one of the wrong type, which also fails the request. */
json_t *read_member(Request *request, const json_t *object, const char *name, json_type type);
const char *read_text(Request *request, const json_t *object, const char *name);
bool read_flag(Request *request, const json_t *object, const char *name, bool usual);
int64_t read_number(Request *request, const json_t *object, const char *name, int64_t least,
                    int64_t usual); /* of at most 31 bits */

/* Fails the request if the member is absent. Returns whether the request still stands. */
bool require_member(Request *request, const json_t *object, const char *name);

/* Fails the request if it names another thread than the one. */
bool check_thread(Request *request);

/* ---- launch.c ---- */

void launch_free(Launch *launch);

/* ---- sources.c ---- */

/* Fills in `paths`, given those of the program's files. */
void sources_locate(Launch *launch, const json_t *files);

/* Adds the source, line and column of an address, if it has any. */
void sources_describe(const Adapter *adapter, uint32_t address, json_t *object, const char *key);

/* The image's file that a Source object names. */
bool sources_find(const Launch *launch, const json_t *source, uint32_t *file);

/* ---- breakpoints.c ---- */

/* Gives a new launch all that have been asked for, and tells the client what came of each. */
void breakpoints_place_all(Adapter *adapter);

/* What the client asked for, given the core's number; NULL if it did not. */
json_t *breakpoint_wish(const Adapter *adapter, unsigned number);

/* ---- running.c ---- */

void running_begin(Adapter *adapter);
void running_start(Adapter *adapter, Motion motion, Direction direction, uint64_t count);
void running_goto(Adapter *adapter, uint64_t cycle);
void running_resume(Adapter *adapter); /* once the input that it waited for has been given */
void running_advance(Adapter *adapter);

/* ---- frames.c ---- */

/* Call when a motion has stopped, and not if it is to go on. */
void frames_find_tail_caller(Launch *launch);

/* The request's frameId, or else the innermost. NULL if the machine has no frames, or once the
 * request has failed. */
const Frame *read_frame(const Adapter *adapter, Request *request, Frame *frame);

/* ---- variables.c ---- */

/* Adds the value's text under `key`, its type, and a reference if it unfolds. */
void describe_value(Adapter *adapter, Word value, json_t *object, const char *key);

/* ---- console.c ---- */

/* A log message, with each {expression} in it replaced by its value. */
json_t *interpolate(const Machine *machine, const char *message);

/* ---- code.c ---- */

json_t *code_reference(uint32_t address);

/* Reads the member `name` and `offset` as an address, which need not be an instruction's. */
bool read_code_reference(Request *request, const json_t *object, const char *name,
                         int64_t *address);

#endif
