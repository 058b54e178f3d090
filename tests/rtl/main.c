/* rondo-lockstep FIRST COUNT [CLOCKS]   runs those generated programs in lockstep
 * rondo-lockstep NUMBER                 prints one */
#include "tests/rtl/campaign.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

enum { USUAL_CLOCKS = 20000, MOST_FAILURES = 10 };

int main(int count, char **arguments) {
    uint64_t numbers[3] = {0, 0, USUAL_CLOCKS};
    bool valid = count >= 2 && count <= 4;
    for (int i = 1; valid && i < count; i++) {
        char *end = NULL;
        numbers[i - 1] = strtoull(arguments[i], &end, 10);
        valid = end != arguments[i] && *end == '\0';
    }
    if (!valid) {
        fputs("usage: rondo-lockstep FIRST COUNT [CLOCKS], or rondo-lockstep NUMBER\n", stderr);
        return 2;
    }
    Buffer text = {0};
    Tally tally = {0};
    unsigned failures = 0;
    if (count == 2) {
        lockstep_program(numbers[0], &text);
    }
    for (uint64_t i = 0; i < numbers[1] && failures < MOST_FAILURES; i++) {
        failures += !lockstep_trial(numbers[0] + i, numbers[2], &tally, &text);
    }
    if (count > 2) {
        buffer_format(&text,
                      "%" PRIu64 " runs agreed, for %" PRIu64 " clocks; %" PRIu64
                      " of them were cut short\n",
                      tally.runs, tally.clocks, tally.cut_short);
    }
    fputs(buffer_text(&text), stdout);
    buffer_free(&text);
    return failures != 0;
}
