#include "tests/differential/reference.h"

#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

bool reference_open(Reference *reference) {
    int questions[2];
    int answers[2];
    if (pipe(questions) != 0 || pipe(answers) != 0) {
        return false;
    }
    (void)signal(SIGPIPE, SIG_IGN);
    reference->process = fork();
    if (reference->process == 0) {
        dup2(questions[0], STDIN_FILENO);
        dup2(answers[1], STDOUT_FILENO);
        close(questions[1]);
        close(answers[0]);
        execlp("sbcl", "sbcl", "--script", REFERENCE_SCRIPT, (char *)NULL);
        perror("cannot run sbcl");
        _exit(EXIT_FAILURE);
    }
    close(questions[0]);
    close(answers[1]);
    reference->questions = fdopen(questions[1], "w");
    reference->answers = fdopen(answers[0], "r");
    return reference->process > 0 && reference->questions != NULL && reference->answers != NULL;
}

void reference_close(Reference *reference) {
    (void)fclose(reference->questions);
    (void)fclose(reference->answers);
    waitpid(reference->process, NULL, 0);
}

Answer reference_ask(Reference *reference, const char *program, Buffer *printed) {
    static const char *const endings[ANSWER_NONE] = {"halted ", "trapped ", "too-long "};
    char line[64];
    if (fprintf(reference->questions, "%s\n:end\n", program) < 0 ||
        fflush(reference->questions) != 0 || fgets(line, sizeof line, reference->answers) == NULL) {
        /* One program that SBCL cannot survive need not spoil the rest. */
        reference_close(reference);
        if (!reference_open(reference)) {
            abort();
        }
        return ANSWER_NONE;
    }
    for (unsigned long left = strtoul(line + strcspn(line, " "), NULL, 10); left > 0; left--) {
        int byte = fgetc(reference->answers);
        if (byte == EOF) {
            return ANSWER_NONE;
        }
        buffer_add_byte(printed, (char)byte);
    }
    Answer answer = ANSWER_HALTED;
    while (answer < ANSWER_NONE && strncmp(line, endings[answer], strlen(endings[answer])) != 0) {
        answer++;
    }
    return answer;
}
