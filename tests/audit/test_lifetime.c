/* When the audit starts and ends, and what it says when it cannot. */
#include "support/shell.h"

#include <ctype.h>

#define LIBRARY "$(echo $BUILD/lib*/libroundtree-audit.so)"

static void assert_ties(const json_t *document, double calls) {
    assert_true(json_is_true(rt_get(document, "complete")));
    double seen = 0;
    RT_EACH (site, rt_get(document, "results")) {
        seen += rt_get_number(site, "calls");
        assert_number(site, "max_abs_error", 1);
    }
    assert_same_bits(seen, calls);
}

static void the_review_follows_the_programs_callbacks(void **state) {
    assert_ties(audit(2, "-- lifetime_job callback"), 1);
}

static void assert_stopped(int audited_rank, const char *job) {
    outcome o =
        run(RT_BAD_INPUT,
            "ROUNDTREE_START_TIMEOUT=1 $MPIRUN -n 2 bash -c "
            "'((${OMPI_COMM_WORLD_RANK:-$PMI_RANK} == %d)) && audit=\"roundtree audit --\"; "
            "exec $audit lifetime_job %s'",
            audited_rank, job);
    assert_contains(o.err, "roundtree: not every rank has the audit library");
    assert_contains(o.err, "-x LD_PRELOAD");
    assert_false(isdigit((unsigned char)*o.out)); /* no sum was printed */
}

static void a_rank_without_the_library_gets_no_message_of_ours(void **state) {
    assert_stopped(0, "plain");
    assert_stopped(1, "nonblocking-start");
}

static void the_audit_takes_one_communicator(void **state) {
    double bare = strtod(run(0, "$MPIRUN -n 2 lifetime_job hoarding").out, NULL);
    json_t *document = audit(2, "--replace exact -- lifetime_job hoarding >count");
    double audited = strtod(run(0, "cat count").out, NULL);
    assert_between(audited, fmax(bare - 1, 2000), bare);
    assert_ties(document, audited);
}

static void sessions_are_audited(void **state) {
#ifdef RT_HAVE_MPI_SESSION_INIT
    json_t *document = audit(2, "-- lifetime_job sessions");
    assert_ties(document, 2);
    assert_text(result_at(document, 0), "verdict", "verified");
    assert_ties(audit(2, "--replace ring -- lifetime_job sessions"), 2);
    assert_ties(audit(1, "-- lifetime_job idle-session"), 0);
    assert_int_equal(json_array_size(rt_get(audit(1, "-- lifetime_job sessions"), "results")), 2);
    const char *library = rt_get_text(rt_get(document, "environment"), "mpi_library");
    if (!strstr(library, "MPICH") || !strstr(library, "4.2.")) /* which crashes on it unaudited */
        assert_ties(audit(2, "-- lifetime_job session-then-world"), 2);
    assert_ties(audit(2, "-- lifetime_job world-then-session"), 2);
#else
    skip(); /* this library has none */
#endif
}

static void assert_both_tools_work(const char *launch) {
    assert_string_equal(
        run(0, "rm -f both; $MPIRUN -n 2 env ROUNDTREE_OUTPUT=both %s plain", launch).out,
        "4 calls\n");
    json_t *document = run_json(0, "roundtree report both");
    assert_ties(document, 1);
    assert_contains(dump(rt_get(document, "not_audited")), "{\"reason\":\"pmpi\"");
}

static void another_tool_works_on_either_side(void **state) {
    assert_both_tools_work("LD_PRELOAD=$BUILD/tests/libprofiler.so:" LIBRARY " lifetime_job");
    assert_both_tools_work("LD_PRELOAD=" LIBRARY ":$BUILD/tests/libprofiler.so lifetime_job");
    run(0, "mpicc$MPI_SUFFIX $SOURCE/tests/audit/{lifetime_job,profiler}.c -o profiled");
    assert_both_tools_work("roundtree audit -- ./profiled");
}

static void assert_one_line(const char *launch, const char *reason) {
    const char *said = run(0, "$MPIRUN -n 2 %s", launch).err;
    assert_contains(said, "no audit was made");
    assert_contains(said, reason);
    assert_ptr_equal(strchr(said, '\n'), said + strlen(said) - 1);
}

/* The libraries are empty, since only their names count. */
static void a_job_that_sums_without_mpi_is_told_so(void **state) {
    write_text("trainer.c",
               "#include <dlfcn.h>\n"
               "int main(int argc, char **argv) { return !dlopen(argv[1], RTLD_NOW); }\n");
    run(0, "cc trainer.c -o trainer -ldl && cc -shared -x c /dev/null -o libnccl.so.2 && "
           "cp libnccl.so.2 libtorch_cpu.so");
    assert_one_line("roundtree audit -- ./trainer ./libnccl.so.2", "it loaded NCCL");
    assert_one_line("roundtree audit -- sh -c './trainer ./libtorch_cpu.so; true'", "audit.md");
    assert_null(strstr(run(0, "$MPIRUN -n 1 roundtree audit --output after -- sh -c "
                              "'./trainer ./libnccl.so.2; lifetime_job plain'")
                           .err,
                       "NCCL"));
}

static void an_audit_that_never_starts_says_why(void **state) {
    assert_one_line("roundtree audit -- env -u LD_PRELOAD lifetime_job plain", "drop LD_PRELOAD");
    write_text("late.c", "#include <dlfcn.h>\n"
                         "int main(int argc, char **argv) {\n"
                         "    void *mpi = dlopen(argv[1], RTLD_NOW | RTLD_GLOBAL);\n"
                         "    ((int (*)(void *, void *))dlsym(mpi, \"MPI_Init\"))(0, 0);\n"
                         "    return ((int (*)(void))dlsym(mpi, \"MPI_Finalize\"))();\n"
                         "}\n");
    run(0, "cc late.c -ldl -o late");
    assert_one_line(
        "roundtree audit -- ./late $(ldd $(which lifetime_job) | awk '/libmpi/ {print $3}')",
        "dlopen");
    assert_string_equal(run(0, "$MPIRUN -n 2 roundtree audit --output script -- sh -c "
                               "'lifetime_job plain; true'")
                            .err,
                        "");
}

RUN_SHELL_TESTS(TEST(a_job_that_sums_without_mpi_is_told_so),
                TEST(the_review_follows_the_programs_callbacks),
                TEST(a_rank_without_the_library_gets_no_message_of_ours),
                TEST(the_audit_takes_one_communicator), TEST(sessions_are_audited),
                TEST(another_tool_works_on_either_side), TEST(an_audit_that_never_starts_says_why))
