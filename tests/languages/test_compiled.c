/* Audits of Fortran and C++, on whichever MPI this build uses. */
#include "support/shell.h"

static void each_fortran_interface_is_counted_once(void **state) {
    static const char *const interfaces[] = {"MPIF_H", "USE_MPI", "USE_F08"};
    double line = strtod(run(0, "grep -n '! planted' $SOURCE/tests/languages/job.F90").out, NULL);
    for (size_t i = 0; i < RT_LENGTH(interfaces); i++) {
        run(0, "mpifort$MPI_SUFFIX -g -D%s $SOURCE/tests/languages/job.F90 -o job", interfaces[i]);
        /* At STOP, gfortran lists the floating-point flags, and some libraries raise their own. */
        RT_OWNED_BY(json_t) *output = json_string(run(0, "$MPIRUN -n 2 ./job").err);
        const char *bare = json_string_value(output);
        outcome o = run(0, "rm -f f.audit; $MPIRUN -n 2 roundtree audit --output f.audit -- ./job");
        assert_string_equal(o.out, "  9007199254740992.0  9007199254740992.0\n");
        assert_string_equal(o.err, bare);
        json_t *document = run_json(0, "roundtree report f.audit");
        assert_int_equal(json_array_size(rt_get(document, "results")), 3);
        RT_EACH (site, rt_get(document, "results")) {
            assert_number(site, "max_abs_error", 1);
            assert_number(site, "calls", rt_text_is(site, "collective", "allreduce") ? 4 : 1);
            assert_contains(rt_get_text(site, "file"), "job.F90");
        }
        assert_number(result_with(document, "collective", "allreduce"), "line", line);
        assert_contains(dump(rt_get(document, "not_audited")), "MPI_Pcontrol\",\"calls\":1}");
        const json_t *replaced =
            result_with(audit(2, "--replace exact -- ./job"), "collective", "allreduce");
        assert_text(replaced, "verdict", "verified");
        assert_number(replaced, "calls", 4);
    }
}

/* No such library is at hand, so a binding with its name and its call of PMPI stands in. */
static void open_mpi_6s_fortran_names_are_wrapped(void **state) {
    write_text("binding.c",
               "#include <mpi.h>\n"
               "void NAME(void *in, void *out, int *n, void *t, void *o, void *c, int *e) {\n"
               "    *e = PMPI_Allreduce(in, out, *n, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);\n"
               "}\n");
    write_text("caller.c", "#include <mpi.h>\n"
                           "void NAME(void *, void *, int *, void *, void *, void *, int *);\n"
                           "int main(void) {\n"
                           "    double in = 1, out; int n = 1, e; MPI_Init(0, 0);\n"
                           "    NAME(&in, &out, &n, 0, 0, 0, &e); return MPI_Finalize();\n"
                           "}\n");
    static const char *const names[] = {"mpi_allreduce_f08ts_", "mpi_allreduce_fts_"};
    for (size_t i = 0; i < RT_LENGTH(names); i++) {
        run(0,
            "cc=\"mpicc$MPI_SUFFIX -g -DNAME=%s\"; $cc -shared -fPIC binding.c -o binding.so && "
            "$cc caller.c $PWD/binding.so -o caller",
            names[i]);
        const json_t *site = result_at(audit(2, "-- ./caller"), 0);
        assert_text(site, "location", "caller.c:5");
        assert_number(site, "sampled", 1);
    }
}

static void cxx_names_are_demangled(void **state) {
    run(0, "mpicxx$MPI_SUFFIX -g -std=c++17 $SOURCE/tests/languages/job.cpp -o job");
    const json_t *site = result_at(audit(2, "-- ./job"), 0);
    assert_text(site, "function", "solver::Field::total");
    assert_number(site, "max_abs_error", 1);
}

static void another_mpi_is_refused(void **state) {
    const char *other = "$([ \"$MPI_SUFFIX\" ] && echo openmpi || echo mpich)";
    run(0, "mpifort.%s -DUSE_F08 $SOURCE/tests/languages/job.F90 -o foreign", other);
    run_refused("uses another MPI", "mpirun.%s -n 2 roundtree audit -- ./foreign", other);
}

RUN_SHELL_TESTS(TEST(each_fortran_interface_is_counted_once),
                TEST(open_mpi_6s_fortran_names_are_wrapped), TEST(cxx_names_are_demangled),
                TEST(another_mpi_is_refused))
