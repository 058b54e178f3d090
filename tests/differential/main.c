/* The command that runs a long campaign, or repeats a failure. */
#include "tests/differential/campaign.h"
#include "tests/differential/generator.h"

#include <ctype.h>
#include <errno.h>
#include <getopt.h>
#include <stdlib.h>

static const char usage[] = "usage: rondo-differential [OPTION]...\n"
                            "Compares Rondo with SBCL on random programs.\n"
                            "  --first SEED   the first program [0]\n"
                            "  --count N      how many [1000]\n"
                            "  --thorough     run each in all 24 setups, and not in one\n"
                            "  --c            run each as C, and not on the machine\n"
                            "  --shrink N     how many failures to shrink and print [3]\n"
                            "  --show         only print the first program\n";

static bool parse_number(const char *text, uint64_t *number) {
    char *end = NULL;
    errno = 0;
    *number = strtoull(text, &end, 10);
    return isdigit((unsigned char)*text) && *end == '\0' && errno == 0;
}

static void show(uint64_t seed) {
    Buffer text = {0};
    Buffer indented = {0};
    generate_program(&(Recipe){.seed = seed}, NULL, &text);
    lay_out_program(buffer_text(&text), &indented);
    (void)fputs(buffer_text(&indented), stdout);
    buffer_free(&text);
    buffer_free(&indented);
}

int main(int argc, char **argv) {
    Campaign campaign = {.count = 1000, .shrunk_max = 3};
    uint64_t *const numbers[] = {&campaign.first, &campaign.count, &campaign.shrunk_max};
    int thorough = 0;
    int translated = 0;
    int shown = 0;
    const struct option options[] = {{"first", required_argument, NULL, 0},
                                     {"count", required_argument, NULL, 0},
                                     {"shrink", required_argument, NULL, 0},
                                     {"thorough", no_argument, &thorough, 1},
                                     {"show", no_argument, &shown, 1},
                                     {"c", no_argument, &translated, 1},
                                     {0}};
    int index = 0;
    int found = 0;
    while ((found = getopt_long(argc, argv, "", options, &index)) == 0 &&
           (options[index].flag != NULL || parse_number(optarg, numbers[index]))) {
    }
    if (found != -1 || optind < argc) {
        (void)fputs(usage, stderr);
        return 2;
    }
    if (shown) {
        show(campaign.first);
        return EXIT_SUCCESS;
    }
    campaign.thorough = thorough;
    campaign.translated = translated;
    Tally tally = campaign_run(campaign, stdout);
    tally_print(&tally, stdout);
    return tally.failed == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
