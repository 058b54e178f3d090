#include "tools/measure/numbers.h"

#include <inttypes.h>
#include <stdio.h>

NumberText number_grouped(uint64_t number) {
    NumberText digits;
    NumberText grouped = {{0}};
    int count = snprintf(digits.text, sizeof digits.text, "%" PRIu64, number);
    for (int i = 0, length = 0; i < count; i++) {
        if (i > 0 && (count - i) % 3 == 0) {
            grouped.text[length++] = ',';
        }
        grouped.text[length++] = digits.text[i];
    }
    return grouped;
}

NumberText number_scaled(double number) {
    static const char *const suffixes[] = {"", "k", "M", "G", "T", "P", "E"};
    size_t scale = 0;
    for (; number >= 999.5 && scale + 1 < sizeof suffixes / sizeof *suffixes; scale++) {
        number /= 1000;
    }
    NumberText scaled;
    snprintf(scaled.text, sizeof scaled.text, "%.3g%s", number, suffixes[scale]);
    return scaled;
}
