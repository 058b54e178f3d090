/* The statistics, all at once. */
#include "tools/librondo/handles.h"

const char *rondo_statistics(RondoMachine *machine, RondoError *error) {
    free(machine->json);
    machine->json = NULL;
    size_t size = 0;
    Statistics statistics;
    FILE *out = open_memstream(&machine->json, &size);
    bool whole = out && handle_statistics(machine, true, &statistics) &&
                 statistics_write_json(&statistics, out) && !ferror(out);
    if ((out && fclose(out) != 0) || !whole || !machine->json) {
        because(why_of(error), "out of memory");
        return NULL;
    }
    return machine->json;
}
