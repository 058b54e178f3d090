/* librondo: Rondo's cycle-accurate simulator, for use from C and C++.
 *
 * The library has no global state. A machine or a program belongs to one thread at a time; an
 * image, a config or a snapshot that is not being changed may serve any number. A function that can
 * fail returns NULL or false, and says why in its RondoError, which may be NULL. Every `free` takes
 * NULL. */
#ifndef RONDO_H
#define RONDO_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct RondoProgram RondoProgram;
typedef struct RondoImage RondoImage;
typedef struct RondoConfig RondoConfig;
typedef struct RondoMachine RondoMachine;
typedef struct RondoSnapshot RondoSnapshot;

typedef struct {
    char message[512];
} RondoError;

/* "1.0.0" */
const char *rondo_version(void);

/* ---- Images, as `rondo build` makes them. Each is checked in full as it is loaded. ---- */

RondoImage *rondo_image_load(const char *path, RondoError *error);
RondoImage *rondo_image_from_bytes(const void *bytes, size_t size, RondoError *error);
void rondo_image_free(RondoImage *image);

/* ---- Compiling. A program is a list of sources, which can be compiled any number of times. ----
 */

RondoProgram *rondo_program_new(RondoError *error);
void rondo_program_free(RondoProgram *program);

/* A file is read by each rondo_compile. Text is copied, and stands for a file of that name: it is
 * assembly if the name ends in ".s", and Lisp if it ends in ".lisp". */
bool rondo_program_add_file(RondoProgram *program, const char *path, RondoError *error);
bool rondo_program_add_text(RondoProgram *program, const char *name, const char *text,
                            RondoError *error);

/* As --define: gives a constant of the program the Lisp form `value`, in place of any before. */
bool rondo_program_define(RondoProgram *program, const char *name, const char *value,
                          RondoError *error);

enum {
    RONDO_AUTO = 1,       /* --auto: the Lisp is Common Lisp */
    RONDO_UNOPTIMIZED = 2 /* -O0 */
};

/* `flags` is a sum of those. The image does not need the program. The error is the first one. */
RondoImage *rondo_compile(RondoProgram *program, unsigned flags, RondoError *error);

/* Every error and warning of the latest rondo_compile, as `rondo build` prints them. */
const char *rondo_program_messages(const RondoProgram *program);

/* ---- Machines ---- */

/* The default machine. Keys and values are those of `rondo keys`. */
RondoConfig *rondo_config_new(RondoError *error);
bool rondo_config_set(RondoConfig *config, const char *key, const char *value, RondoError *error);
void rondo_config_free(RondoConfig *config);

/* As --config: sets the keys that the file gives, or none if it has an error. */
bool rondo_config_read(RondoConfig *config, const char *path, RondoError *error);

/* A machine at cycle 0. The image must outlive it; the config is copied, and may be NULL. */
RondoMachine *rondo_machine_new(const RondoImage *image, const RondoConfig *config,
                                RondoError *error);
void rondo_machine_free(RondoMachine *machine);

/* ---- Running. However a run is divided among these, it takes the same cycles. ---- */

typedef enum { RONDO_RUNNING, RONDO_HALTED, RONDO_TRAPPED } RondoStatus;

#define RONDO_NO_LIMIT UINT64_MAX

RondoStatus rondo_tick(RondoMachine *machine);                 /* one clock */
RondoStatus rondo_step(RondoMachine *machine);                 /* to the next instruction */
RondoStatus rondo_run(RondoMachine *machine, uint64_t cycles); /* so many more, at full speed */

RondoStatus rondo_status(const RondoMachine *machine);
uint64_t rondo_cycle(const RondoMachine *machine);

/* The cause, in a line that lasts until the next call for this machine; NULL if it has not trapped.
 */
const char *rondo_trap(RondoMachine *machine);

/* ---- Looking, which costs the machine nothing. Place 0 is the top of the data stack. ---- */

size_t rondo_stack_depth(const RondoMachine *machine);

/* These return false, or NULL, if there is no such place or its value is not of that type. */
const char *rondo_stack_type(const RondoMachine *machine, size_t place); /* "integer", "cons"... */
bool rondo_stack_integer(const RondoMachine *machine, size_t place, int64_t *value);
bool rondo_stack_float(const RondoMachine *machine, size_t place, float *value);

/* The value as Lisp data; it ends in "..." if it has been cut to fit. `size` is at least 8. */
bool rondo_stack_text(const RondoMachine *machine, size_t place, char *text, size_t size);

/* ---- Statistics, as `rondo run --stats-json` would give them if it stopped at this cycle ---- */

/* All of them, as JSON that lasts until the next call of this for the machine. `host.seconds` is
 * the time spent in calls of rondo_run for 1000 cycles or more. */
const char *rondo_statistics(RondoMachine *machine, RondoError *error);

/* One of them but `host`, by its dotted key. The first gives a whole number, such as "cycles" or
 * "config.perm.width"; the second any number, such as "cycles_per_instruction". They return false
 * if there is no such number, as there is no "heap.leaked" before the machine halts. */
bool rondo_counter(const RondoMachine *machine, const char *key, uint64_t *value);
bool rondo_figure(const RondoMachine *machine, const char *key, double *value);

/* The keys of the counters that every machine has at every cycle, from 0; false past the last. */
enum { RONDO_KEY_SIZE = 64 };
bool rondo_counter_key(size_t index, char key[RONDO_KEY_SIZE]);

/* ---- Devices ---- */

/* Called in the clock that completes a `port@` or `port!`. Returning false, or being NULL, makes it
 * trap. A device must not call the library for the same machine. */
typedef struct {
    void *context;
    bool (*read)(void *context, int64_t address, int64_t *value);
    bool (*write)(void *context, int64_t address, int64_t value);
} RondoDevice;

enum {
    RONDO_CONSOLE_OUT = 0, /* a byte is written; with no device it is discarded */
    RONDO_CONSOLE_IN = 1,  /* a byte is read, or -1 at the end, which is all there is without one */
    RONDO_FIRST_FREE_ADDRESS = 256
};

/* Maps the device at the addresses from `first` to `last`: the console's, or free ones. */
bool rondo_attach(RondoMachine *machine, int64_t first, int64_t last, RondoDevice device,
                  RondoError *error);

/* ---- Snapshots. A device's own state is no part of one. ---- */

/* In memory, at any clock. It can be restored to any machine of the same RondoImage and keys. */
RondoSnapshot *rondo_snapshot(RondoMachine *machine, RondoError *error);
bool rondo_restore(RondoMachine *machine, const RondoSnapshot *snapshot, RondoError *error);
void rondo_snapshot_free(RondoSnapshot *snapshot);

/* As a file, which `rondo run`, `rondo debug` and `rondo panel` share. Saving needs a running
 * machine that is between two instructions, as rondo_step leaves it. What a device at
 * RONDO_CONSOLE_IN has yet to give is not saved: resumed without one, a read of it traps. */
bool rondo_save(const RondoMachine *machine, const char *path, RondoError *error);
RondoMachine *rondo_resume(const char *path, RondoError *error);

#ifdef __cplusplus
}
#endif

#endif
