/* The locator unit: the hardware half of tables, Franco and Friedman's ARRAYs.
 *
 *   table --oldest--> locator <--> locator <--> locator <--newest-- table
 *                        |
 *                      entry: key, value
 *
 * It finds, adds and removes locators by hash (sim/units/locator_chain.h). Hashing a key, comparing
 * two keys and copying a shared table are the firmware's work. */
#ifndef RONDO_SIM_UNITS_LOCATOR_UNIT_H
#define RONDO_SIM_UNITS_LOCATOR_UNIT_H

#include "sim/units/unit.h"

bool locator_unit_execute(Machine *machine, Opcode opcode);

#endif
