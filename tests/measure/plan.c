/* `rondo sweep --plan`, the parts, and --collect. tests/measure/remote tries real schedulers. */
#include "tests/measure/figures.h"

/* A script that begins with a plan `job`, of 12 runs in 3 parts, and the same sweep in local.csv.
 */
#define WITH_PLAN(script)                                                                          \
    SHELL("PATH=${0%/*}:$PATH; rm -rf job out.csv\n"                                               \
          "sweep=(rondo sweep busy.lisp conses.s --vary rc=classic,anchored"                       \
          "       --vary heap.cells=2,9000,10000)\n"                                               \
          "\"${sweep[@]}\" --csv local.csv 2>/dev/null && \"${sweep[@]}\" --plan job --parts 3 ||" \
          "  exit 99\n"                                                                            \
          "run_all() { for part in 1 2 3; do \"$1/run\" $part || return; done; }\n"                \
          "collect() { rondo sweep --collect job --csv out.csv; }\n" script)

static int write_programs(void **state) {
    scratch_enter(state);
    write_file("busy.lisp", BUSY_PROGRAM);
    write_file("conses.s", "main: [1 2 cons]");
    return 0;
}

static void a_moved_plan_gives_the_bytes_of_a_local_sweep(void **state) {
    (void)state;
    assert_outcome(
        SHELL(
            "mkdir here only && ln -s \"$0\" only/rondo && cd here || exit\n"
            "printf 'version = 2\\nperm.width = 2\\n' >narrow.ini\n"
            "echo '(defconstant +n+ 1) (enter-region (quote all)) (make-vector +n+ 0)' "
            ">$'a,\\xff\\n.lisp'\n"
            "sweep=(\"$0\" sweep a*.lisp --config narrow.ini --vary define.+n+=5,5000,50 --check\n"
            "  --vary preset=tiny,baker --vary optimize=on,off --vary cores=1,2 -e '(list "
            "\"a,b\")'\n"
            "  --max-cycles 3000 --region all)\n"
            "\"${sweep[@]}\" --csv ../local.csv && \"${sweep[@]}\" --plan job --parts 5 || exit\n"
            "cd .. && mv here/job './-far away' && rm -r here\n"
            "for part in 5 3 1 2 4; do PATH=$PWD/only './-far away/run' $part || exit; done\n"
            "\"$0\" sweep --collect '-far away' --csv - | cmp - local.csv\n"
            "grep -c ,halted, local.csv; grep -c ,cycle-limit, local.csv"),
        0, "16\n8\n", NULL);
    assert_outcome(WITH_PLAN("run_all job && \"${sweep[@]}\" --svg local.svg --relative &&"
                             "rondo sweep --collect job --svg out.svg --relative &&"
                             "cmp out.svg local.svg"),
                   0, "", "2 of 12 runs did not halt");
}

static void missing_parts_are_named(void **state) {
    (void)state;
    assert_outcome(WITH_PLAN("job/run 2; rondo sweep --missing job; echo old >out.csv; collect;"
                             "echo $?; cat out.csv"),
                   0, "1\n3\n1\nold\n", "missing parts: 1, 3\n");
    assert_outcome(
        WITH_PLAN("mv job \"it's here\"; advice=$(rondo sweep --collect it* --csv - 2>&1 |"
                  "sed -n 's/.*`\\(.*\\) PART`.*/\\1/p'); eval \"$advice 3\";"
                  "rondo sweep --missing it*"),
        0, "1\n2\n", NULL);
}

static void a_spoilt_part_is_refused_and_done_again(void **state) {
    (void)state;
    static const struct {
        const char *spoiling;
        const char *cause;
    } cases[] = {{"truncate -s -1 $rows", "it is cut short"},
                 {"sed -i '$d' $rows", "it is cut short"},
                 {": >$rows", "it is damaged, or is not a part"},
                 {"sed -i '3s/halted/ha1ted/' $rows", "a row is damaged"},
                 {"sed -i 3d $rows", "a row is missing, repeated"},
                 {"sed -i '2p;3d' $rows", "a row is missing, repeated"},
                 {"sed -i '$p' $rows", "it goes on after its last row"},
                 {"cp job/parts/1.rows $rows", "it is another part"},
                 {"cp other/parts/2.rows $rows", "it is of another plan"},
                 {"sed -i '2,$d' $rows; sed 1d other/parts/2.rows >>$rows", "or of another plan"}};
    assert_outcome(WITH_PLAN("run_all job && \"${sweep[@]}\" -O0 --plan other --parts 3 &&"
                             "other/run 2"),
                   0, "", NULL);
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        assert_outcome(RUN("bash", "-c", "rows=job/parts/2.rows; eval \"$0\"", cases[i].spoiling),
                       0, "", NULL);
        Outcome outcome = RONDO("sweep", "--collect", "job", "--csv", "-");
        assert_contains(outcome.err, cases[i].cause);
        assert_outcome(outcome, 1, "", "missing part: 2\n");
        assert_outcome(SHELL("PATH=${0%/*}:$PATH; job/run 2 &&"
                             "rondo sweep --collect job --csv - | cmp - local.csv"),
                       0, "", NULL);
    }
}

static void a_part_may_be_run_again_and_twice_at_once(void **state) {
    (void)state;
    assert_outcome(WITH_PLAN("for twin in 1 2 3 4; do run_all job || echo failed & done; wait\n"
                             "\"${sweep[@]}\" --plan job --parts 3 && job/run 1 && collect &&"
                             "cmp out.csv local.csv && ls -A job/parts"),
                   0, "1.rows\n2.rows\n3.rows\n", "part 1 is already done");
}

/* The second run of the part never ends. */
static void a_killed_part_resumes(void **state) {
    (void)state;
    write_file("spin.s", "main: [main]");
    assert_outcome(
        SHELL("PATH=${0%/*}:$PATH\n"
              "rondo sweep conses.s spin.s --plan killed --parts 1 -j 1 || exit\n"
              "killed/run 1 & until grep -qs halted killed/parts/*; do sleep 0.02; done\n"
              "kill -KILL $!; wait $!; rondo sweep --collect killed --csv -; echo $?\n"
              "killed/run 1 2>log & until grep -qs resuming log; do sleep 0.02; done\n"
              "kill -KILL $!; wait $!; head -1 log"),
        0, "1\nrondo sweep: resuming, with 1 of 2 runs done\n", "missing part: 1\n");
}

static void a_changed_plan_does_no_work(void **state) {
    (void)state;
    assert_outcome(WITH_PLAN("sed -i s/9000/9001/ job/plan.json; job/run 1"), 1, "",
                   "job/plan.json is damaged or has been changed");
    assert_outcome(WITH_PLAN("truncate -s 99 job/plan.json; collect"), 1, "", "is damaged");
    assert_outcome(WITH_PLAN("sed -i 's/\"version\": 1/\"version\": 7/' job/plan.json; collect"), 1,
                   "", "a plan of version 7");
    assert_outcome(WITH_PLAN("cp job/images/{2,1}.elf; job/run 3 && echo done; job/run 1"), 1,
                   "done\n", "job/images/1.elf is damaged");
    assert_outcome(
        WITH_PLAN("rm -r job/images job/parts; job/run 1; echo $?\n"
                  "\"${sweep[@]}\" --plan job --parts 3 && rmdir job/parts && job/run 1"),
        0, "1\n", "cannot read job/images/1.elf");
    assert_outcome(RONDO("sweep", "--collect", "nowhere", "--csv", "-"), 1, "",
                   "cannot read the plan");
}

/* The fixture was written by a Rondo that called itself 0.9.0, and has its one part done. */
static void another_rondo_collects_but_does_no_part(void **state) {
    (void)state;
    assert_outcome(RUN("cp", "-r", RONDO_SOURCE_DIR "/tests/measure/fixtures/plan-1", "old"), 0, "",
                   NULL);
    assert_outcome(SHELL("\"$0\" sweep --collect old --csv - | cut -d, -f1,3,5"), 0,
                   "program,status,rc\neval,halted,classic\neval,halted,copy\n", NULL);
    assert_outcome(SHELL("rm old/parts/1.rows; \"$0\" sweep --from-plan old --part 1"), 1, "",
                   "old was planned by rondo 0.9.0");
}

static void a_plan_replaces_nothing(void **state) {
    (void)state;
    assert_outcome(WITH_PLAN("job/run 1; \"${sweep[@]}\" --plan job --parts 4; echo $?;"
                             "rondo sweep --missing job"),
                   0, "1\n2\n3\n", "job holds another plan");
    assert_outcome(WITH_PLAN("\"${sweep[@]}\" --plan . --parts 1"), 1, "", "or other files");
    assert_outcome(WITH_PLAN("\"${sweep[@]}\" --plan busy.lisp --parts 1"), 1, "",
                   "cannot make the folder busy.lisp");
    assert_outcome(WITH_PLAN("run_all job; rondo sweep --collect job --csv job/parts/1.rows"), 1,
                   "", "is an input");
    assert_outcome(
        WITH_PLAN("(ulimit -f 5; \"${sweep[@]}\" --plan full --parts 1); echo $?; ls full"), 2,
        "1\n", "full/images/1.elf: File too large");
}

static void errors_and_empty_parts_are_as_in_a_local_sweep(void **state) {
    (void)state;
    assert_outcome(SHELL("PATH=${0%/*}:$PATH\n"
                         "rondo sweep absent.s conses.s --csv local.csv; echo $?\n"
                         "rondo sweep absent.s conses.s --plan few --parts 3; echo $?\n"
                         "few/run 1 && few/run 2 && few/run 3; echo $?\n"
                         "rondo sweep --collect few --csv few.csv; echo $?; cmp few.csv local.csv"),
                   0, "1\n1\n0\n1\n", "the rows of absent.s will be errors");
}

static void options_that_would_do_nothing_are_refused(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {"job/run", "PART from 1 to 3"},
        {"job/run 0", "which are 1 to 3"},
        {"job/run 4", "which are 1 to 3"},
        {"job/run one", "a whole number"},
        {"job/run 1 --set rc=copy", "the plan says what is run"},
        {"rondo sweep --collect job conses.s --csv -", "did not expect `conses.s`"},
        {"rondo sweep --collect job", "--csv FILE"},
        {"rondo sweep --collect '' --csv -", "the name of a folder"},
        {"rondo sweep --plan no --parts 1", "no file is named"},
        {"rondo sweep conses.s --plan no", "needs --parts N"},
        {"rondo sweep conses.s --parts 2 --csv -", "--parts needs --plan"},
        {"rondo sweep conses.s --plan no --parts 2 --shard 1/2", "does not go with --plan"}};
    assert_outcome(WITH_PLAN(""), 0, "", NULL);
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        assert_outcome(
            RUN("bash", "-c", "PATH=${0%/*}:$PATH; eval \"$1\"", RONDO_BINARY, cases[i][0]), 2, "",
            cases[i][1]);
    }
    assert_false(file_exists("no"));
}

/* As Slurm runs it, from a copy; and as GNU parallel does on this computer. */
static void the_schedulers_scripts_do_the_parts(void **state) {
    (void)state;
    assert_outcome(WITH_PLAN("grep -x '#SBATCH --array=1-3' job/slurm.sh; cp job/slurm.sh spooled\n"
                             "(cd job && SLURM_ARRAY_TASK_ID=2 sh ../spooled); ls job/parts\n"
                             "HOME=$PWD job/parallel.sh --will-cite --sshlogin : && collect &&"
                             "cmp out.csv local.csv"),
                   0, "#SBATCH --array=1-3\n2.rows\n", NULL);
    assert_outcome(WITH_PLAN("rm job/images/1.elf; HOME=$PWD job/parallel.sh --will-cite"), 1, "",
                   "still missing: 1 2\n");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_moved_plan_gives_the_bytes_of_a_local_sweep),
        cmocka_unit_test(missing_parts_are_named),
        cmocka_unit_test(a_spoilt_part_is_refused_and_done_again),
        cmocka_unit_test(a_part_may_be_run_again_and_twice_at_once),
        cmocka_unit_test(a_killed_part_resumes),
        cmocka_unit_test(a_changed_plan_does_no_work),
        cmocka_unit_test(another_rondo_collects_but_does_no_part),
        cmocka_unit_test(a_plan_replaces_nothing),
        cmocka_unit_test(errors_and_empty_parts_are_as_in_a_local_sweep),
        cmocka_unit_test(options_that_would_do_nothing_are_refused),
        cmocka_unit_test(the_schedulers_scripts_do_the_parts),
    };
    return cmocka_run_group_tests(tests, write_programs, scratch_leave);
}
