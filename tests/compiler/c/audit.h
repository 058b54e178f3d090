/* Goes after a translated program whose `main` has been renamed. It runs the program and, with
 * counts, then releases all that is left; the exit status is 5 unless that frees every word. */
#undef main

static void audit(void) {
    Word base = 0;
    memory_open(&base);
    size_t count = run_program();
#ifdef RONDO_TRACING
    (void)count;
#else
    for (size_t i = 0; i < count + program.global_count; i++) {
        drop(i < count ? extra[i] : program.globals[i - count]);
    }
    size_t words = 0;
    for (const Word *cell = next_cons; cell != NULL; cell = (const Word *)*cell) {
        words += CONS_WORDS;
    }
    for (size_t size = 1; size <= (size_t)(unused - memory); size++) {
        for (const Word *block = free_blocks[size_class(&size)]; block;
             block = (const Word *)*block) {
            words += size;
        }
    }
    if (words != (size_t)(unused - memory)) {
        exit(5);
    }
#endif
    __asm__ volatile("" : : "r"(&base));
}

int main(void) {
    system_run(audit);
    return 0;
}
