#include "asm/link/linker.h"
#include "isa/elf_format.h"
#include "tests/asm/assembly.h"

#include <stdlib.h>

static const char program[] = ".global total '(1 \"two\")\n"
                              "main: [global total\n"
                              "       square]\n"
                              "square: [dup *]\n"
                              "%assist-*: []\n";

typedef struct {
    char *bytes;
    size_t size;
} File;

static File file_of(const char *path, const char *text) {
    Image image;
    assert_true(assemble_text(path, text, &image, NULL));
    File file;
    char why[200];
    assert_true(image_to_elf(&image, (void **)&file.bytes, &file.size, why, sizeof why));
    image_free(&image);
    return file;
}

static ImageNote *note_of(File file) {
    return (ImageNote *)(file.bytes + sizeof(Elf64_Ehdr));
}

static void assert_not_loaded(const void *bytes, size_t size, const char *part) {
    Image image;
    char why[200] = "";
    assert_false(image_from_elf(bytes, size, &image, why, sizeof why));
    assert_contains(why, part);
    assert_null(image.code);
}

static void an_image_survives_its_file(void **state) {
    (void)state;
    File file = file_of("test.s", program);
    Image original = assembled(program);
    Image loaded;
    char why[200];
    assert_true(image_from_elf(file.bytes, file.size, &loaded, why, sizeof why));
    assert_same_program(&original, &loaded);
#define X(name, array, count)                                                                      \
    assert_int_equal(original.count, loaded.count);                                                \
    assert_memory_equal(original.array, loaded.array, original.count * sizeof *original.array);
    IMAGE_SECTIONS(X)
#undef X
    image_free(&original);
    image_free(&loaded);
    free(file.bytes);
}

static void the_folder_of_the_source_leaves_no_trace(void **state) {
    (void)state;
    File one = file_of("a.s", program);
    File other = file_of("/some/other/../place/a.s", program);
    assert_int_equal(one.size, other.size);
    assert_memory_equal(one.bytes, other.bytes, one.size);
    free(one.bytes);
    free(other.bytes);
}

static void standard_tools_read_it(void **state) {
    (void)state;
    File file = file_of("a.s", program);
    write_bytes("a.elf", file.bytes, file.size);
    free(file.bytes);
    Outcome listing = RUN("readelf", "--all", "--debug-dump", "--enable-checks", "a.elf");
    assert_contains(listing.out, "Rondo");
    assert_string_equal(listing.err, "");
    assert_outcome(listing, 0, NULL, NULL);
    assert_outcome(RUN("nm", "--numeric-sort", "a.elf"), 0,
                   "0000000000000004 T main\n0000000000000010 T square\n000000000000001c T "
                   "%assist-*\n0000000010000028 D total\n",
                   NULL);
    assert_outcome(RUN("addr2line", "-fe", "a.elf", "0xc", "0x8", "0x14"), 0,
                   "main\n./a.s:2\nmain\n./a.s:3\nsquare\n./a.s:4\n", NULL);
    assert_outcome(SHELL("eu-addr2line -e a.elf 0xc 0x8 0x14 | cut -d: -f1,2 | sed 's|^[./]*/||'"),
                   0, "a.s:2\na.s:3\na.s:4\n", NULL);
}

static void any_damage_is_noticed(void **state) {
    (void)state;
    File file = file_of("a.s", program);
    for (size_t i = 0; i < file.size; i++) {
        file.bytes[i] ^= 0x10;
        bool identity =
            i < SELFMAG || (i >= sizeof(Elf64_Ehdr) && i < sizeof(Elf64_Ehdr) + sizeof(ImageNote));
        assert_not_loaded(file.bytes, file.size, identity ? "it " : "checksum does not match");
        file.bytes[i] ^= 0x10;
        assert_not_loaded(file.bytes, i,
                          i == 0        ? "empty"
                          : i < SELFMAG ? "not an ELF file"
                                        : "truncated");
    }
    assert_not_loaded(file.bytes, file.size + 1, "damaged"); /* the stream leaves a NUL there */
    free(file.bytes);
}

static void foreign_and_newer_files_are_told_apart(void **state) {
    (void)state;
    size_t size = 0;
    char *foreign = read_file("/bin/sh", &size);
    assert_not_loaded(foreign, size, "it is an ELF file, but not a Rondo image");
    free(foreign);
    assert_not_loaded(program, sizeof program, "it is not an ELF file");
    File file = file_of("a.s", program);
    note_of(file)->version = IMAGE_FORMAT_VERSION + 1;
    note_of(file)->checksum = image_checksum(file.bytes, file.size);
    assert_not_loaded(file.bytes, file.size, "it needs a newer Rondo");
    free(file.bytes);
}

static void a_right_checksum_earns_no_trust(void **state) {
    (void)state;
    File file = file_of("a.s", program);
    size_t malformed = 0;
    for (size_t i = 0; i < file.size; i++) {
        char original = file.bytes[i];
        for (int change = 0; change < 2; change++) {
            file.bytes[i] = (char)(change == 0 ? original + 8 : ~original);
            note_of(file)->checksum = image_checksum(file.bytes, file.size);
            Image image;
            char why[200] = "";
            if (image_from_elf(file.bytes, file.size, &image, why, sizeof why)) {
                assert_true(image_verify(&image, why, sizeof why));
            }
            malformed += strstr(why, "it is malformed") != NULL;
            image_free(&image);
        }
        file.bytes[i] = original;
    }
    assert_true(malformed > file.size / 2);
    free(file.bytes);
}

static void an_image_of_version_1_still_runs(void **state) {
    (void)state;
    static const char image[] = RONDO_SOURCE_DIR "/tests/isa/fixtures/version-1.elf";
    static const char output[] = "H\n(1 -2.5 #\\a \"text\" #(a :b c d) 100000000000000000000 . "
                                 "end)\n3\n42\noverflow\n#(3 2 1)\n";
    assert_outcome(RONDO("run", image), 0, output, NULL);
    assert_outcome(RONDO("run", "--engine", "clock", "--check", image), 0, output, NULL);
}

static void a_name_is_global_only_once(void **state) {
    (void)state;
    write_file("twice.lisp", "(defconstant twice (cycles)) (defun twice (x) (* 2 x))\n"
                             "(list (twice twice))");
    assert_outcome(SHELL("\"$0\" build -O0 twice.lisp -o twice.elf &&"
                         "nm twice.elf | grep -w twice | cut -c18- | LC_ALL=C sort"),
                   0, "T twice\nd twice\n", NULL);
    assert_outcome(SHELL("\"$0\" build --auto -e '(format t \"~a\" (sort (list 2 1) (function "
                         "<)))' -o big.elf &&"
                         "readelf --syms --enable-checks big.elf 2>&1 >/dev/null &&"
                         "nm big.elf | grep -q ' t ' && nm -gj big.elf | sort | uniq -d"),
                   0, "", NULL);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_image_survives_its_file),
        cmocka_unit_test(the_folder_of_the_source_leaves_no_trace),
        cmocka_unit_test(standard_tools_read_it),
        cmocka_unit_test(any_damage_is_noticed),
        cmocka_unit_test(foreign_and_newer_files_are_told_apart),
        cmocka_unit_test(a_right_checksum_earns_no_trust),
        cmocka_unit_test(an_image_of_version_1_still_runs),
        cmocka_unit_test(a_name_is_global_only_once),
    };
    return cmocka_run_group_tests(tests, scratch_enter, scratch_leave);
}
