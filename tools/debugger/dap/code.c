/* Disassembly. A routine runs from its highest address down, and editors list code by rising
 * address. So the address that they are given is CODE_TOP less the machine's own. */
#include "tools/debugger/core/numeral.h"
#include "tools/debugger/dap/adapter.h"
#include "tools/inspect/pile.h"

#include <inttypes.h>
#include <stdlib.h>

enum { CODE_TOP = 1 << 28, INSTRUCTIONS_MAX = 1 << 16, INDENTS_MAX = 16 };

static json_t *reference_of(int64_t address) {
    return wire_text("0x%08" PRIx64, (uint64_t)(CODE_TOP - address));
}

json_t *code_reference(uint32_t address) {
    return reference_of(address);
}

bool read_code_reference(Request *request, const json_t *object, const char *name,
                         int64_t *address) {
    const char *text = read_text(request, object, name);
    int64_t offset = read_number(request, object, "offset", INT32_MIN, 0);
    uint64_t reference = 0;
    if (require_member(request, object, name) &&
        (!numeral_whole(text, &reference) || reference > INT32_MAX)) {
        request_fail(request, "`%s` is no address of code", text);
    }
    *address = request->error ? 0 : CODE_TOP - (int64_t)reference - offset;
    return !request->error;
}

/* All routines, by falling address. */
static bool make_listing(Launch *launch) {
    const Image *image = launch->machine->image;
    for (uint32_t i = image->routine_count; i-- > 0;) {
        size_t count = 0;
        ListingLine *lines = disassemble_routine(image, image->routines[i].address, &count);
        launch->listing.failed |= !lines;
        if (lines) {
            buffer_add(&launch->listing, lines, count * sizeof *lines);
        }
        free(lines);
    }
    bool made = !launch->listing.failed;
    if (!made) {
        buffer_free(&launch->listing);
    }
    return made;
}

static json_t *describe_line(const Adapter *adapter, const ListingLine *line) {
    const Image *image = adapter->launch.machine->image;
    const ImageRoutine *routine = image_routine_at(image, line->address);
    int indent = 2 * (line->depth < INDENTS_MAX ? (int)line->depth : INDENTS_MAX);
    json_t *instruction =
        json_pack("{so so so so}", "address", reference_of(line->address), "instruction",
                  wire_text("%*s%s", indent, "", line->text), "instructionBytes",
                  wire_text("%08" PRIx32, (uint32_t)image->code[line->address]), "symbol",
                  wire_text("%s", image_string(image, routine->name)));
    sources_describe(adapter, line->address, instruction, "location");
    return instruction;
}

/* The client must get as many lines as it asks for, so those beyond the code are made up. */
static json_t *describe_index(const Adapter *adapter, int64_t index) {
    const ListingLine *lines = PILE_ITEMS(&adapter->launch.listing, ListingLine);
    int64_t count = (int64_t)PILE_COUNT(&adapter->launch.listing, ListingLine);
    if (index >= 0 && index < count) {
        return describe_line(adapter, &lines[index]);
    }
    int64_t address =
        index < 0 ? adapter->launch.machine->image->code_count - index : count - index;
    return json_pack("{so ss ss}", "address", reference_of(address), "instruction", "",
                     "presentationHint", "invalid");
}

/* The inverse; between two lines, the later. */
static int64_t index_of(const Launch *launch, int64_t address) {
    const ListingLine *lines = PILE_ITEMS(&launch->listing, ListingLine);
    int64_t count = (int64_t)PILE_COUNT(&launch->listing, ListingLine);
    int64_t top = launch->machine->image->code_count;
    if (address > top || address <= 0) {
        return address > top ? top - address : count - address;
    }
    int64_t index = 0;
    while (index < count && lines[index].address > address) {
        index++;
    }
    return index;
}

void request_disassemble(Adapter *adapter, Request *request) {
    const json_t *arguments = request->arguments;
    int64_t offset = read_number(request, arguments, "instructionOffset", -INSTRUCTIONS_MAX, 0);
    int64_t count = read_number(request, arguments, "instructionCount", 0, 0);
    int64_t address = 0;
    if (count > INSTRUCTIONS_MAX) {
        request_fail(request, "`instructionCount` may be at most %d", INSTRUCTIONS_MAX);
    }
    if (!require_member(request, arguments, "instructionCount") ||
        !read_code_reference(request, arguments, "memoryReference", &address)) {
        return;
    }
    if (adapter->launch.listing.length == 0 && !make_listing(&adapter->launch)) {
        request_fail(request, "out of memory");
        return;
    }
    int64_t first = index_of(&adapter->launch, address) + offset;
    json_t *instructions = json_array();
    for (int64_t i = 0; i < count; i++) {
        json_array_append_new(instructions, describe_index(adapter, first + i));
    }
    request_answer(request, "instructions", instructions);
}
