/* The job's symbols bind as they would without the audit. surroundings/host.c explains its orders.
 */
#include "audit/tools/second_libc.h"
#include "support/shell.h"

#define PRELOADED "$(echo $BUILD/lib*/libroundtree-audit.so)"
#define RECORDER "$(echo $BUILD/lib*/roundtree/libroundtree-audit-recorder.so)"
#define TOOLS "$(echo $BUILD/lib*/roundtree/libroundtree-audit-tools.so)"

/* With these flags the audit names functions, and so loads its tools, while the job runs. */
#define WITH_TOOLS "--replace exact --only sum_of_north"

#define C_LIBRARY "^(ld-linux.*|libc|libm|libdl|libpthread|librt)\\.so"
#ifdef __SANITIZE_ADDRESS__
#define SYSTEM_LIBRARIES C_LIBRARY "|^lib(a|ub)san\\.so"
#else
#define SYSTEM_LIBRARIES C_LIBRARY
#endif

/* Each of these gives one name on a line. */
#define NEEDS(library) "readelf -d " library " | awk -F '[][]' '/NEEDED/ {print $2}'"
#define SYMBOL_NAMES "awk 'NF > 1 {print $NF}' | cut -d@ -f1 | sort -u"
#define EXPORTS(library) "nm -D --defined-only " library " | " SYMBOL_NAMES

static void assert_only(const char *names, const char *pattern) {
    assert_string_not_equal(run(0, "%s | tee names", names).out, "");
    assert_string_equal(run(0, "grep -Ev '%s' names || true", pattern).out, "");
}

static void the_preloaded_library_is_only_stubs_on_the_c_library(void **state) {
    assert_only(NEEDS(PRELOADED), SYSTEM_LIBRARIES);
    assert_only(EXPORTS(PRELOADED), "^P?MPIX?_[A-Z][a-z_]+$|^mpix?_[a-z0-9_]+_$|"
                                    "^(rt_audit_count_exact_sum|__gmon_start__|"
                                    "__asan_default_options)$");
}

/* It shares the job's scope, so the job could capture any other name that it looked up there. */
static void the_recorder_uses_only_mpi_and_the_c_library(void **state) {
    assert_only(NEEDS(RECORDER), SYSTEM_LIBRARIES "|^libmpi");
    assert_only(EXPORTS(RECORDER), "^rt_audit_recorder$");
    run(0, "nm -D --defined-only $(ldd " RECORDER
           " | awk '$1 ~ /^(libc|libm|libmpi.*|lib(a|ub)san)[.]/ "
           "{print $3} /ld-linux/ {print $1}') | " SYMBOL_NAMES " >provided");
    assert_only("nm -D --undefined-only " PRELOADED " " RECORDER " | " SYMBOL_NAMES
                " | comm -23 - provided",
                "^(_ITM_.*|__gmon_start__|__lsan_(dis|en)able|__sanitizer_.*_switch_fiber|"
                "rt_audit_count_exact_sum)$");
}

/* The job must print the same with and without the audit. Returns the audit's report. */
static json_t *audit_unchanged(const char *flags, const char *job, const char *printed) {
    assert_string_equal(run(0, "$MPIRUN -n 2 %s", job).out, printed);
    json_t *document = audit(2, "%s -- %s >>printed", flags, job);
    assert_string_equal(run(0, "cat printed; rm printed").out, printed);
    return document;
}

static void assert_calls(const json_t *document, double expected) {
    double calls = 0;
    RT_EACH (site, rt_get(document, "results"))
        calls += rt_get_number(site, "calls");
    assert_same_bits(calls, expected);
    assert_string_equal(dump(rt_get(document, "not_audited")), "[]");
}

static void no_library_of_ours_enters_the_jobs_scope(void **state) {
    const char *job = "mpi_host start north in_c north $survey finish north $survey";
    const char *survey = "survey=\"list $run.modules $(printf 'find %s ' json_object_get elf_begin "
                         "dwfl_begin hwloc_topology_init inflate lzma_code rt_audit_recorder "
                         "rt_audit_tools rt_last_error)\"";
    run(0, "run=bare; %s; $MPIRUN -n 2 %s >bare.out", survey, job);
    run(0, "run=audited; %s; $MPIRUN -n 2 roundtree audit " WITH_TOOLS " -- %s >audited.out",
        survey, job);
    assert_contains(run(0, "cat bare.out").out, "rt_audit_tools is not global");
    run(0, "diff bare.out audited.out");
    /* Without a namespace of their own, the tools' libraries are in the list, though not global. */
    if (!RT_TOOLS_ARE_ISOLATED)
        run(0, "{ basename " TOOLS "; ldd " TOOLS " | awk '{print $1}'; } >>bare.modules");
    assert_string_equal(
        run(0, "grep -vxFf bare.modules audited.modules | cut -d. -f1 | LC_ALL=C sort -u").out,
        "libroundtree-audit\nlibroundtree-audit-recorder\n");
}

/* MPI itself may use hwloc or Jansson, so its calls are passed on. */
static const char impostors[] =
    "#define _GNU_SOURCE\n"
    "#include <dlfcn.h>\n"
    "#include <stdio.h>\n"
    "#include <stdlib.h>\n"
    "#include <string.h>\n"
    "typedef long function(long, long, long, long, long, long);\n"
    "static function *next(const char *name, void *caller) {\n"
    "    Dl_info from;\n"
    "    void *found = dlsym(RTLD_NEXT, name);\n"
    "    if (found && dladdr(caller, &from) && !strstr(from.dli_fname, \"libroundtree\"))\n"
    "        return found;\n"
    "    fprintf(stderr, \"the job captured a call of %s\\n\", name);\n"
    "    abort();\n"
    "}\n"
    "#define IMPOSTOR(name) long name(long a, long b, long c, long d, long e, long f) \\\n"
    "    { return next(#name, __builtin_return_address(0))(a, b, c, d, e, f); }\n";

static void the_jobs_symbols_capture_no_call_of_ours(void **state) {
    const char *prefixes = RT_TOOLS_ARE_ISOLATED ? "rt|json|g?elf|dwarf|dwfl|hwloc" : "rt";
    write_text("impostors.c", impostors);
    run(0,
        "nm " PRELOADED " " RECORDER " " TOOLS " | grep -oP ' \\K(%s)_\\w+(?=@|$)' | sort -u | "
        "sed 's/.*/IMPOSTOR(&)/' >>impostors.c && grep -q rt_load_tools impostors.c && "
        "mpicc$MPI_SUFFIX -g -rdynamic $SOURCE/tests/audit/lifetime_job.c impostors.c -ldl -o job",
        prefixes);
    if (RT_TOOLS_ARE_ISOLATED)
        run(0, "for name in json_ dwfl_ hwloc_; do grep -q \"($name\" impostors.c || exit; done");
    const json_t *site = result_at(audit(2, "--replace exact --only main -- ./job plain"), 0);
    assert_contains(rt_get_text(site, "file"), "lifetime_job.c");
    assert_text(site, "verdict", "verified");
}

/* Whichever plugin comes first, a serial one sums to 1 and a parallel one to 2. */
static void each_plugin_reaches_its_own_mpi(void **state) {
    assert_calls(audit_unchanged("",
                                 "bare_host start serial in_c serial by_tail_call serial "
                                 "start north in_c north by_tail_call north "
                                 "in_c serial by_tail_call serial finish north",
                                 "serial 1\nserial 1\nnorth 2\nnorth 2\nserial 1\nserial 1\n"),
                 2);
    assert_calls(audit_unchanged("",
                                 "bare_host lazily north start north by_tail_call north "
                                 "lazily serial by_tail_call serial "
                                 "by_tail_call north finish north",
                                 "north 2\nserial 1\nnorth 2\n"),
                 2);
    assert_calls(audit_unchanged("",
                                 "mpi_host start north by_tail_call serial by_tail_call north "
                                 "by_tail_call serial finish north",
                                 "serial 1\nnorth 2\nserial 1\n"),
                 1);
}

static void a_deeply_bound_plugin_is_audited_and_keeps_its_stand_in(void **state) {
#ifdef __SANITIZE_ADDRESS__
    skip(); /* the sanitizer refuses RTLD_DEEPBIND */
#endif
    assert_calls(audit_unchanged("",
                                 "mpi_host deeply north deeply serial start north in_c north "
                                 "by_tail_call north in_c serial by_tail_call serial finish north",
                                 "north 2\nnorth 2\nserial 1\nserial 1\n"),
                 2);
}

static void a_librarys_constructor_can_start_mpi(void **state) {
    assert_calls(audit_unchanged("", "early_host in_c north finish north", "north 2\n"), 2);
}

static void a_serial_child_is_left_alone(void **state) {
    assert_calls(audit_unchanged("",
                                 "mpi_host start north system 'for host in serial_host bare_host; "
                                 "do $host start serial in_c serial by_tail_call serial 2>&1; "
                                 "done' in_c north finish north",
                                 "serial 1\nserial 1\nserial 1\nserial 1\nstatus 0\nnorth 2\n"),
                 1);
}

static void a_plugin_can_be_unloaded_and_another_take_its_place(void **state) {
    const char *job = "mpi_host start north in_c north by_tail_call north unload north "
                      "in_c south in_c south unload south by_tail_call serial unload serial "
                      "in_c north by_tail_call north finish north";
    const char *printed = "north 2\nnorth 2\nnorth is gone\nsouth 2\nsouth 2\nsouth is gone\n"
                          "serial 1\nserial is gone\nnorth 2\nnorth 2\n";
    const json_t *document = audit_unchanged("", job, printed);
    assert_calls(document, 6);
    assert_number(result_with(document, "function", "sum_of_north"), "calls", 2);
    assert_number(result_with(document, "function", "sum_of_south"), "calls", 2);
    assert_number(audit_unchanged(WITH_TOOLS, job, printed), "replaced_calls", 2);
}

RUN_SHELL_TESTS(TEST(the_preloaded_library_is_only_stubs_on_the_c_library),
                TEST(the_recorder_uses_only_mpi_and_the_c_library),
                TEST(no_library_of_ours_enters_the_jobs_scope),
                TEST(the_jobs_symbols_capture_no_call_of_ours),
                TEST(each_plugin_reaches_its_own_mpi),
                TEST(a_deeply_bound_plugin_is_audited_and_keeps_its_stand_in),
                TEST(a_librarys_constructor_can_start_mpi), TEST(a_serial_child_is_left_alone),
                TEST(a_plugin_can_be_unloaded_and_another_take_its_place))
