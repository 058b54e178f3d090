/* Numbers for people to read. The result lasts until the end of the statement. */
#ifndef RONDO_TOOLS_MEASURE_NUMBERS_H
#define RONDO_TOOLS_MEASURE_NUMBERS_H

#include <stdint.h>

typedef struct {
    char text[32];
} NumberText;

NumberText number_grouped(uint64_t number); /* 1,234,567 */
NumberText number_scaled(double number);    /* 1.23M */

#endif
