/* The keys that describe a machine. One table drives --set, config files, help and JSON. */
#ifndef RONDO_SIM_CONFIG_H
#define RONDO_SIM_CONFIG_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { RC_CLASSIC, RC_DEFERRED, RC_ANCHORED, RC_COPY };
enum { PERM_NETWORK, PERM_SERIAL };
enum { CONTROL_ISTACK, CONTROL_PC };
enum { RELEASE_LAZY, RELEASE_EAGER };
enum { OFF_CHIP_LINES, OFF_CHIP_WORDS };
enum { HEADER_KNOWN, HEADER_FETCHED };
enum { FRESH_FETCH, FRESH_CLEAR };
enum { BOOT_WIRED, BOOT_MEMORY };
enum { ZERO_LOADER, ZERO_CHIP };

/* X(field, key, default, ideal, least, most, form, choices, meaning)
 *
 * The ideal values are the default machine of timing model 1, and never change. */
#define CONFIG_KEYS(X)                                                                             \
    X(rc, "rc", RC_ANCHORED, RC_ANCHORED, 0, 3, CHOICE, "classic deferred anchored copy",          \
      "how references are counted")                                                                \
    X(perm_unit, "perm.unit", PERM_NETWORK, PERM_NETWORK, 0, 1, CHOICE, "network serial",          \
      "a permutation network, or a stack that moves one word a clock")                             \
    X(perm_width, "perm.width", 16, 16, 1, 1024, NUMBER, "",                                       \
      "registers that the permutation unit reaches in one clock")                                  \
    X(perm_off_chip, "perm.off_chip", OFF_CHIP_WORDS, OFF_CHIP_LINES, 0, 1, CHOICE, "lines words", \
      "whether a permutation reaches spilled words through two line buffers, or singly")           \
    X(dstack_capacity, "dstack.capacity", 64, 64, 8, 1 << 24, NUMBER, "",                          \
      "data stack words on chip, those registers included")                                        \
    X(dstack_limit, "dstack.limit", 1 << 24, 1 << 24, 8, 1 << 24, NUMBER, "",                      \
      "words that the data stack may hold in all")                                                 \
    X(dstack_count, "dstack.count", 1, 0, 0, 1, NUMBER, "",                                        \
      "clocks for roll-by and funcall-any to take their count off the stack")                      \
    X(control, "control", CONTROL_ISTACK, CONTROL_ISTACK, 0, 1, CHOICE, "istack pc",               \
      "an instruction stack, or a program counter with return addresses")                          \
    X(istack_capacity, "istack.capacity", 256, 256, 8, 1 << 24, NUMBER, "",                        \
      "instruction words, or return addresses, on chip")                                           \
    X(istack_limit, "istack.limit", 1 << 24, 1 << 24, 8, 1 << 28, NUMBER, "",                      \
      "instruction words that may be pending in all")                                              \
    X(istack_shift, "istack.shift", 16, 1 << 28, 4, 1 << 28, NUMBER, "",                           \
      "words that the instruction stack shifts in a clock, either way")                            \
    X(call_header, "call.header", HEADER_FETCHED, HEADER_KNOWN, 0, 1, CHOICE, "known fetched",     \
      "whether a call is checked at once, or when the routine's header has been read")             \
    X(anchor_levels, "anchor.levels", 64, 64, 0, 65535, NUMBER, "", "anchors on chip")             \
    X(anchor_per_scope, "anchor.per_scope", 4, 4, 1, 65535, NUMBER, "",                            \
      "anchors that may wait for the same end of scope, as a loop's do")                           \
    X(icache_size, "icache.size", 16384, 16384, 0, 1 << 24, CACHE, "",                             \
      "bytes of instruction cache; 0 leaves the instruction stack as the only code cache")         \
    X(icache_ways, "icache.ways", 1, 1, 1, 64, POWER, "",                                          \
      "lines in each set of the instruction cache; the least recently used one is replaced")       \
    X(icache_latency, "icache.latency", 1, 0, 0, 16, NUMBER, "",                                   \
      "clocks from an address to the instruction cache's answer")                                  \
    X(dcache_size, "dcache.size", 16384, 16384, 0, 1 << 24, CACHE, "",                             \
      "bytes of write-back data cache; 0 leaves a buffer of one line")                             \
    X(dcache_ways, "dcache.ways", 1, 1, 1, 64, POWER, "",                                          \
      "lines in each set of the data cache; the least recently used one is replaced")              \
    X(dcache_latency, "dcache.latency", 1, 0, 0, 16, NUMBER, "",                                   \
      "clocks from an address to the data cache's answer")                                         \
    X(dcache_write_buffer, "dcache.write_buffer", 1, 0, 0, 1, NUMBER, "",                          \
      "dirty lines that may be written back while the machine goes on")                            \
    X(dcache_fresh, "dcache.fresh", FRESH_CLEAR, FRESH_FETCH, 0, 1, CHOICE, "fetch clear",         \
      "whether a line of cells that were never used is read from memory, or cleared on chip")      \
    X(memory_latency, "memory.latency", 20, 20, 0, 10000, NUMBER, "",                              \
      "clocks to the first word of a line")                                                        \
    X(memory_width, "memory.width", 8, 8, 1, 64, NUMBER, "",                                       \
      "bytes that the memory port moves in a clock")                                               \
    X(boot, "boot", BOOT_MEMORY, BOOT_WIRED, 0, 1, CHOICE, "wired memory",                         \
      "whether the addresses of main and the assists, and the memory sizes, are wired in or read") \
    X(heap_cells, "heap.cells", 1 << 24, 1 << 24, 1, 60000000, NUMBER, "",                         \
      "the heap, in cons cells, besides the image's constants")                                    \
    X(heap_zero, "heap.zero", ZERO_LOADER, ZERO_LOADER, 0, 1, CHOICE, "loader chip",               \
      "who clears the heap: the loader before reset, or the chip after it")                        \
    X(allocator_release, "allocator.release", RELEASE_LAZY, RELEASE_LAZY, 0, 1, CHOICE,            \
      "lazy eager", "a garbage stack, or recursive freeing at once")                               \
    X(alu_multiply, "alu.multiply", 3, 3, 1, 1000, NUMBER, "", "clocks to multiply integers")      \
    X(alu_divide, "alu.divide", 5, 12, 1, 1000, NUMBER, "",                                        \
      "clocks to divide or take a square root, besides those that alu.divide_bits adds")           \
    X(alu_divide_bits, "alu.divide_bits", 2, 0, 0, 64, NUMBER, "",                                 \
      "bits of a quotient or a root found in each further clock; with 0 there are no such clocks") \
    X(alu_float, "alu.float", 3, 3, 1, 1000, NUMBER, "",                                           \
      "clocks to add, multiply or convert floats")                                                 \
    X(alu_convert, "alu.convert", 3, 0, 0, 1000, NUMBER, "",                                       \
      "further clocks when an integer meets a float, or is an operand of an FFT")                  \
    X(alu_lanes, "alu.lanes", 4, 16, 1, 16, POWER, "",                                             \
      "additions or multiplications that a parallel instruction does at a time")                   \
    X(alu_latch, "alu.latch", 1, 0, 0, 1, NUMBER, "",                                              \
      "clocks to move a parallel instruction's operands to its latches, and its results back")     \
    X(alu_twiddle, "alu.twiddle", 2, 1, 1, 2, NUMBER, "",                                          \
      "layers of float operations in which fft8 turns two numbers by an eighth of a circle")       \
    X(alu_mix, "alu.mix", 2, 0, 0, 1000, NUMBER, "",                                               \
      "clocks for each multiplication in a hash (two) or a locator's home (three)")                \
    X(cores, "cores", 1, 1, 1, CORES_MAX, NUMBER, "",                                              \
      "cores that run the image, and share its constants and the memory port")                     \
    X(coherence_clocks, "coherence.clocks", 4, 4, 0, 1000, NUMBER, "",                             \
      "clocks for which a core holds the port to take a line from the other cores' caches")

typedef struct {
#define X(field, ...) uint32_t field;
    CONFIG_KEYS(X)
#undef X
} Config;

enum { CORES_MAX = 16 };
enum { CONFIG_KEY_COUNT = sizeof(Config) / sizeof(uint32_t), CONFIG_TEXT_SIZE = 16 };

typedef enum {
    KEY_NUMBER,
    KEY_CHOICE,
    KEY_POWER, /* a power of two */
    KEY_CACHE  /* 0, or a power of two from 64 */
} KeyForm;

typedef struct {
    const char *name;
    const char *choices; /* separated by spaces, in the order of their values */
    const char *meaning;
    size_t offset;
    uint32_t least;
    uint32_t most;
    KeyForm form;
} ConfigKey;

typedef struct {
    const char *name;
    const char *settings; /* KEY=VALUE, separated by spaces, over the default machine */
    const char *meaning;
    bool ideal; /* the settings are over the ideal machine instead */
} ConfigPreset;

extern const ConfigKey config_keys[CONFIG_KEY_COUNT];
extern const ConfigPreset config_presets[]; /* ends with a NULL name */

Config config_default(void);
Config config_ideal(void);

/* These leave `config` alone on failure, and say in `why` what would be valid. The key `preset`
 * replaces the whole machine with a named one. */
bool config_set(Config *config, const char *key, const char *value, char *why, size_t why_size);
bool config_assign(Config *config, const char *key_equals_value, char *why, size_t why_size);

/* The same for each of several, separated by spaces. Those before a failure have been made. */
bool config_assign_all(Config *config, const char *settings, char *why, size_t why_size);

/* For a Config that came from a file as numbers. */
bool config_is_valid(const Config *config);

uint32_t config_value(const Config *config, const ConfigKey *key);

/* The value as `config_set` would take it. */
void config_text(const Config *config, const ConfigKey *key, char text[CONFIG_TEXT_SIZE]);

/* What the key takes, in words: "classic, deferred, anchored or copy"; "8 to 16777216". */
void config_describe_range(const ConfigKey *key, char *text, size_t size);

#endif
