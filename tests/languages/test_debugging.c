/* AddressSanitizer, valgrind and a Fortran program's profiling tool work beside the audit. */
#include "support/shell.h"

#define AUDIT "$(echo $BUILD/lib*/libroundtree-audit.so)"
#define COMPILE "mpicc$MPI_SUFFIX -g $SOURCE/tests/audit/surroundings/debugged_job.c -o job"

/* $MPIRUN sets the very option that the audit has to. MPI libraries leak by design. */
#define LAUNCH                                                                                     \
    "rm -f job.audit; $MPIRUN -n 2 env ASAN_OPTIONS=detect_leaks=0 ROUNDTREE_OUTPUT=job.audit "

static void assert_audited(const char *command) {
    outcome o = run(0, "%s", command);
    assert_string_equal(o.out, "2\n2\n");
    assert_null(strstr(o.err, "roundtree")); /* valgrind has remarks on the MPI library */
    const json_t *document = run_json(0, "roundtree report job.audit");
    assert_true(json_is_true(rt_get(document, "complete")));
    assert_text(result_at(document, 0), "function", "sum_ones");
    assert_number(result_at(document, 0), "calls", 300);
}

static void a_sanitized_program_starts(void **state) {
    run(0, COMPILE " -fsanitize=address");
    assert_audited(LAUNCH "roundtree audit --replace exact --only main -- ./job");
    assert_audited(LAUNCH "LD_PRELOAD=" AUDIT " ./job");
    assert_contains(run(0, LAUNCH "roundtree audit -- ./job overflow || true").err,
                    "heap-buffer-overflow");
    run(0, COMPILE " -fsanitize=address -DOWN_OPTIONS");
    assert_audited(LAUNCH "roundtree audit -- ./job");
}

/* Open MPI's runtime sends the padding of its structs to the launcher, in any job. Releases of
 * valgrind name that argument in two ways. */
#define SUPPRESSION(argument) "{\npmix\nMemcheck:Param\n" argument "\n...\nobj:*/libpmix.so*\n}\n"
static const char suppressions[] =
    SUPPRESSION("writev(vector[...])") SUPPRESSION("writev(vector[1])");

/* hwloc would warn that it cannot read the processor's identity under valgrind. */
#define VALGRIND                                                                                   \
    "env HWLOC_COMPONENTS=-x86 valgrind -q --error-exitcode=9 --suppressions=library.supp "

static void valgrind_finds_nothing_of_ours(void **state) {
    write_text("library.supp", suppressions);
    run(0, COMPILE);
    assert_audited(LAUNCH "roundtree audit -- " VALGRIND "./job padding");
    assert_audited(LAUNCH "roundtree audit --replace exact --only main -- " VALGRIND
                          "./job padding");
}

static void valgrind_still_finds_the_programs_faults(void **state) {
    write_text("library.supp", suppressions);
    run(0, COMPILE);
    assert_contains(run(9, LAUNCH "roundtree audit -- " VALGRIND "./job overflow").err,
                    "Invalid read of size 1");
}

static const char fortran_job[] =
    "use mpi\n"
    "double precision :: term = 1, total\n"
    "call MPI_Init(i)\n"
    "call MPI_Allreduce(term, total, 1, MPI_REAL8, MPI_SUM, MPI_COMM_WORLD, i)\n"
    "call MPI_Finalize(i)\n"
    "end\n";

static const char tool_of_the_start[] =
    "#define _GNU_SOURCE\n"
    "#include <dlfcn.h>\n"
    "#include <stdio.h>\n"
    "void mpi_init_(int *code) {\n"
    "    puts(\"the tool saw Fortran\");\n"
    "    *code = ((int (*)(void *, void *))dlsym(RTLD_NEXT, \"MPI_Init\"))(0, 0);\n"
    "}\n";

static void assert_sum_is_seen(const char *tool, const char *next_name) {
    outcome o = run(0, LAUNCH "NEXT_NAME=%s LD_PRELOAD=" AUDIT ":%s ./job", next_name, tool);
    assert_contains(o.out, "the tool saw Fortran");
    const json_t *site = result_at(run_json(0, "roundtree report job.audit"), 0);
    assert_text(site, "location", "job.f90:4");
    assert_number(site, "calls", 1);
    assert_number(site, "sampled", 1);
}

static void a_tool_behind_the_audit_hides_no_fortran_sum(void **state) {
    write_text("job.f90", fortran_job);
    write_text("tool.c", tool_of_the_start);
    run(0, "mpifort$MPI_SUFFIX -g job.f90 -o job && cc -shared -fPIC tool.c -ldl -o tool.so");
    assert_sum_is_seen("$BUILD/tests/libnext_tool.so", "MPI_Allreduce");
    assert_sum_is_seen("$BUILD/tests/libnext_tool.so", "mpi_allreduce_");
    assert_sum_is_seen("$PWD/tool.so", "");
}

RUN_SHELL_TESTS(TEST(a_sanitized_program_starts), TEST(valgrind_finds_nothing_of_ours),
                TEST(valgrind_still_finds_the_programs_faults),
                TEST(a_tool_behind_the_audit_hides_no_fortran_sum))
