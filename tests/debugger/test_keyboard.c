/* `rondo debug` and `rondo repl` on a pseudo-terminal, under a shell with job control. */
#include "asm/base/buffer.h"
#include "tests/support/support.h"

#include <poll.h>
#include <pty.h>
#include <signal.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

enum { PATIENCE_MILLISECONDS = 30000 };

typedef struct {
    pid_t shell;
    int terminal;
    Buffer screen;
    size_t seen;
} Keyboard;

/* dash leaves the terminal's modes as a stopped job left them, where bash would mend them. */
static Keyboard open_shell(const char *script) {
    Keyboard keyboard = {0};
    write_file("a.s", "main: ['1 port@]\n");
    write_file("leaks", "leak:wcsdup\n"); /* libedit never frees the name of an added function */
    keyboard.shell =
        forkpty(&keyboard.terminal, NULL, NULL, &(struct winsize){.ws_row = 24, .ws_col = 80});
    assert_true(keyboard.shell >= 0);
    if (keyboard.shell == 0) {
        prepare_child();
        signal(SIGTSTP, SIG_DFL);
        execlp("env", "env", "HOME=.", "TERM=vt100", "LC_ALL=C.UTF-8",
               "LSAN_OPTIONS=suppressions=leaks:print_suppressions=0", "sh", "-c", script,
               RONDO_BINARY, NULL);
        _exit(127);
    }
    return keyboard;
}

static void expect(Keyboard *keyboard, const char *text) {
    struct pollfd wanted = {.fd = keyboard->terminal, .events = POLLIN};
    const char *found = NULL;
    while (!(found = strstr(buffer_text(&keyboard->screen) + keyboard->seen, text))) {
        char byte = 0;
        if (poll(&wanted, 1, PATIENCE_MILLISECONDS) <= 0 || read(wanted.fd, &byte, 1) <= 0) {
            fail_msg("`%s` did not follow on the screen:\n%s", text,
                     buffer_text(&keyboard->screen));
        }
        buffer_add(&keyboard->screen, &byte, byte != '\0');
    }
    keyboard->seen = (size_t)(found - buffer_text(&keyboard->screen)) + strlen(text);
}

static void type(Keyboard *keyboard, const char *keys, const char *answer) {
    assert_int_equal(write(keyboard->terminal, keys, strlen(keys)), strlen(keys));
    expect(keyboard, answer);
}

/* libedit may show its prompt before it sets the modes. */
static void await_prompt(Keyboard *keyboard, const char *prompt) {
    struct termios modes = {.c_lflag = ICANON};
    expect(keyboard, prompt);
    while (tcgetattr(keyboard->terminal, &modes) == 0 && (modes.c_lflag & ICANON)) {
        poll(NULL, 0, 1);
    }
}

static void await_editor(Keyboard *keyboard) {
    await_prompt(keyboard, "(rondo) ");
}

static void close_shell(Keyboard *keyboard) {
    int status = -1;
    assert_int_equal(waitpid(keyboard->shell, &status, 0), keyboard->shell);
    assert_int_equal(status, 0);
    close(keyboard->terminal);
    buffer_free(&keyboard->screen);
}

#define SAY_MODES "[ $(stty -g) = $before ] && echo modes are back\n"

static void ctrl_z_and_fg_bring_back_the_line(void **state) {
    (void)state;
    Keyboard keyboard = open_shell("set -m; before=$(stty -g); \"$0\" debug a.s\n" SAY_MODES
                                   "fg\n" SAY_MODES "fg && " SAY_MODES);
    await_editor(&keyboard);
    type(&keyboard, "ech", "ech");
    type(&keyboard, "\032", "modes are back");
    expect(&keyboard, "(rondo) ech");
    type(&keyboard, "\t", "o ");
    type(&keyboard, "b\xc3\xa4r\n", "\nb\xc3\xa4r\r\n");
    await_editor(&keyboard);
    type(&keyboard, "qui", "qui");
    type(&keyboard, "\032", "modes are back");
    expect(&keyboard, "(rondo) qui");
    type(&keyboard, "\t\n", "modes are back");
    close_shell(&keyboard);
}

static void ctrl_c_gives_up_only_the_line(void **state) {
    (void)state;
    Keyboard keyboard = open_shell("exec \"$0\" debug a.s");
    await_editor(&keyboard);
    type(&keyboard, "quit", "quit");
    type(&keyboard, "\003", "\n");
    await_editor(&keyboard);
    type(&keyboard, "p 6 * 7\n", "= 42");
    await_editor(&keyboard);
    type(&keyboard, "\004", "\n");
    close_shell(&keyboard);
}

static void a_signal_for_the_debugger_spares_its_script(void **state) {
    (void)state;
    Keyboard keyboard =
        open_shell("sh -c 'echo $$ >pid; exec \"$0\" debug a.s' \"$0\"; echo ended by $?");
    await_editor(&keyboard);
    assert_outcome(SHELL("kill $(cat pid)"), 0, "", "");
    expect(&keyboard, "ended by 143");
    close_shell(&keyboard);
}

static void saving_does_not_read_the_terminal(void **state) {
    (void)state;
    Keyboard keyboard = open_shell("\"$0\" run a.s --max-cycles 1 --snapshot s; \"$0\" debug a.s "
                                   "--batch -ex 'save s'; \"$0\" run s");
    expect(&keyboard, "lacks all of the program's input, because it comes from a terminal");
    expect(&keyboard, "lacks all of the program's input, because it comes from a terminal");
    expect(&keyboard, "standard input is taken for the rest");
    type(&keyboard, "A\n", "65");
    close_shell(&keyboard);
}

static void enter(Keyboard *keyboard, const char *keys, const char *answer) {
    await_prompt(keyboard, "> ");
    type(keyboard, keys, answer);
}

static void the_repl_completes_remembers_and_comes_back_from_ctrl_c(void **state) {
    (void)state;
    Keyboard keyboard = open_shell("trap : INT; \"$0\" repl --auto && exec \"$0\" repl --auto");
    enter(&keyboard, "(defun forty-two ()\n", "\n");
    await_prompt(&keyboard, "  ");
    type(&keyboard, "42)\n", "forty-two\r\n");
    enter(&keyboard, "(fort\t)\n", "42\r\n");
    enter(&keyboard, "(progn (format t \"~a~%\" (* 6 9)) (loop))\n", "54\r\n");
    type(&keyboard, "\003", "interrupted at cycle");
    enter(&keyboard, "(read-line (progn (princ (* 7 9)) t))\n", "63");
    type(&keyboard, "\003", "interrupted at cycle");
    enter(&keyboard, "(reverse (read-line (progn (princ (* 8 9)) t)))\n", "72");
    type(&keyboard, "abc\n", "\"cba\"");
    enter(&keyboard, "(list 1\n", "\n");
    await_prompt(&keyboard, "  ");
    type(&keyboard, "\003", "\n");
    enter(&keyboard, "(string-up\t\"x\")\n", "\"X\"");
    enter(&keyboard, ":deb\t\n", "Stopped at cycle 0");
    await_editor(&keyboard);
    type(&keyboard, "quit\n", "\n");
    enter(&keyboard, "(+ 100 23)\n", "123\r\n");
    enter(&keyboard, "\004", "Ctrl-D leaves");
    enter(&keyboard, "\020\n", "123\r\n");
    enter(&keyboard, ":q\n", "\n");
    close_shell(&keyboard);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(ctrl_z_and_fg_bring_back_the_line),
        cmocka_unit_test(ctrl_c_gives_up_only_the_line),
        cmocka_unit_test(a_signal_for_the_debugger_spares_its_script),
        cmocka_unit_test(saving_does_not_read_the_terminal),
        cmocka_unit_test(the_repl_completes_remembers_and_comes_back_from_ctrl_c),
    };
    return cmocka_run_group_tests(tests, scratch_enter, scratch_leave);
}
