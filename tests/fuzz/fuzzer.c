/* libFuzzer's way in: `fuzzer TARGET [OPTION | FILE | FOLDER]...`, with absolute paths, since it
 * works in a scratch folder of its own. `fuzzer TARGET --seeds FOLDER` writes the seeds. */
#include "tests/fuzz/promises.h"
#include "tests/fuzz/sandbox.h"
#include "tools/load/output.h"

#include <inttypes.h>
#include <limits.h>
#include <stdlib.h>
#include <unistd.h>

int LLVMFuzzerInitialize(int *count, char ***arguments);
int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size);

/* libFuzzer passes no context. */
static const Target *chosen;
static char scratch[] = "rondo-fuzz-XXXXXX";

static void write_seed(void *folder, Input seed) {
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/seed-%016" PRIx64, (const char *)folder, input_hash(seed));
    demand(output_write(path, seed.bytes, seed.size, stderr), "a seed can be written");
}

static void leave_scratch(void) {
    if (chdir("..") == 0) {
        rmdir(scratch);
    }
}

int LLVMFuzzerInitialize(int *count, char ***arguments) {
    char **words = *arguments;
    chosen = *count > 1 ? target_named(words[1]) : NULL;
    if (!chosen) {
#define X(name) " " #name
        fputs("name a target:" FUZZ_TARGETS(X) "\n", stderr);
#undef X
        exit(2);
    }
    if (*count == 4 && strcmp(words[2], "--seeds") == 0) {
        chosen->seed(write_seed, words[3]);
        exit(0);
    }
    words[1] = words[0];
    ++*arguments;
    --*count;
    const char *temporary = getenv("TMPDIR");
    demand(chdir(temporary ? temporary : "/tmp") == 0 && mkdtemp(scratch) && chdir(scratch) == 0 &&
               freopen("/dev/null", "r", stdin) && freopen("/dev/null", "w", stdout),
           "there is a scratch folder");
    atexit(leave_scratch);
    return 0;
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
    sandbox_run(chosen, (Input){(const char *)bytes, size});
    return 0;
}
