/* Audits of real programs, and the batch scripts on a real Slurm. */
#include "support/shell.h"

static void mpi4py_is_audited(void **state) {
    json_t *document = audit(2, "-- /usr/bin/python3 $SOURCE/tests/system/job.py");
    assert_number(result_with(document, "collective", "allreduce"), "calls", 3);
    assert_number(result_with(document, "collective", "allreduce"), "max_abs_error", 1);
    assert_number(result_with(document, "collective", "iallreduce"), "max_abs_error", 1);
    assert_contains(rt_get_text(result_with(document, "collective", "allreduce"), "name"),
                    "job.py:10");
}

static void lammps_is_audited_and_unchanged(void **state) {
    const char *job =
        "lmp -log none -in /usr/share/lammps/examples/melt/in.melt | grep -A6 '^ *Step'";
    run(0, "$MPIRUN -n 4 %s >bare", job);
    json_t *document = audit(4, "-- %s >audited", job);
    run(0, "cmp bare audited");
    double energy_calls = 0;
    size_t verified = 0;
    RT_EACH (site, rt_get(document, "results")) {
        assert_true(rt_get_number(site, "sampled") > 0);
        if (rt_text_is(site, "function", "LAMMPS_NS::ComputePE::compute_scalar"))
            energy_calls += rt_get_number(site, "calls");
        verified += rt_text_is(site, "verdict", "verified");
        assert_true(!rt_get(site, "recorded") || rt_text_is(site, "verdict", "verified") ||
                    rt_text_is(site, "verdict", "unconfirmed"));
    }
    assert_same_bits(energy_calls, 6);
    assert_true(verified >= 1);
    run(0, "roundtree report last.audit --check >screen && test $(wc -l <screen) -le 40");
}

static void petsc_is_named_by_the_users_own_line(void **state) {
    run(0, "mpicc -g $(find /usr/share/petsc -path '*/ksp/ksp/tutorials/ex2.c') -o ex2 "
           "$(pkg-config --cflags --libs petsc)");
    json_t *document = audit(3, "-- ./ex2 -m 30 -n 30 >audited");
    run(0, "$MPIRUN -n 3 ./ex2 -m 30 -n 30 | cmp - audited");
    assert_contains(rt_get_text(document, "conclusion"), "No site lost");
    assert_contains(run(0, "roundtree report last.audit --details --check").out, "main (ex2.c:");
}

/* A pipelined solver makes its sums with nonblocking calls. */
static void petscs_iterations_depend_on_the_order(void **state) {
    const char *solve = "./ex2 -m 60 -n 60 -pc_type jacobi -ksp_rtol 1e-10 -ksp_type pipebcgs";
    run(1,
        "roundtree sensitivity --launch \"$MPIRUN -n 4\" --runs 2 --watch 'error ([^ ]+)' --json "
        "study.json -- %s",
        solve);
    json_t *document = run_json(0, "roundtree report study.json");
    assert_text(result_at(document, 0), "verdict", "sensitive");
    assert_number(document, "unreplaced_calls", 0);
    assert_true(rt_get_number(document, "replaced_calls") > 100);
}

static void lammps_prints_nothing_that_the_order_moves(void **state) {
    json_t *document =
        run_json(0, "study() { roundtree sensitivity \"$@\" --launch \"$MPIRUN -n 3\" --runs 2 -- "
                    "lmp -log none -in /usr/share/lammps/examples/melt/in.melt; }; study");
    assert_number(document, "sensitive_values", 0);
    assert_true(rt_get_number(document, "varying_values") > 0);
    assert_contains(rt_get_text(document, "conclusion"),
                    "does not depend on the order of MPI's reductions at 3 ranks");
}

static void lower_case_reductions_are_named_in_the_headline(void **state) {
    static const char job[] = "from mpi4py import MPI; import numpy; w = MPI.COMM_WORLD.Dup(); "
                              "x = numpy.ones(1); w.Allreduce(MPI.IN_PLACE, x); print(x[0])";
    json_t *document = audit(2, "-- /usr/bin/python3 -c '%s' >/dev/null", job);
    assert_null(rt_get(rt_get(document, "environment"), "mpi4py_objects"));
    run(0,
        "roundtree sensitivity --launch \"$MPIRUN -n 3\" --runs 1 --json study.json --watch '^(3)' "
        "-- "
        "/usr/bin/python3 -c '%s; w.allreduce(0.5)'",
        job);
    assert_contains(rt_get_text(run_json(0, "roundtree report study.json"), "conclusion"),
                    "at 3 ranks, but mpi4py's lower-case reductions");
}

/* Its solver starts from an infinite residual, and symmetry makes many of its sums zero. */
static void a_healthy_plane_wave_job_passes_the_check(void **state) {
    json_t *document = audit(
        2,
        "-- env OMP_NUM_THREADS=1 /usr/bin/python3 -m gpaw python $SOURCE/tests/system/silicon.py");
    assert_contains(rt_get_text(document, "conclusion"), "zero to within rounding");
    assert_contains(run(0, "roundtree report last.audit --check").out, ".py:");
}

static void the_slurm_scripts_run(void **state) {
    run(0, "export MPIRUN_FLAGS='--oversubscribe --bind-to none'; unset MPIRUN; "
           "$SOURCE/tests/system/private_slurm.sh bash -ec '"
           "sbatch --wait -n 4 $SOURCE/job_scripts/slurm_audit.sh audited_job planted & "
           "sbatch --wait -n 3 $SOURCE/job_scripts/slurm_sweep.sh --algorithm ring; wait $!; "
           "sbatch --wait -n 4 $SOURCE/job_scripts/slurm_sensitivity.sh --runs 1 --tolerance 1 -- "
           "planted_job one'");
    assert_number(run_json(0, "roundtree report sensitivity-*.json"), "sensitive_values", 1);
    assert_number(result_at(run_json(0, "roundtree report roundtree-*.audit"), 1), "max_abs_error",
                  1);
    assert_contains(run(0, "cat slurm-*.out").out, "21 of 21 calls at 2 sites");
    assert_number(result_at(run_json(0, "roundtree report sweep-*/2-ranks.json"), 0), "lambda1", 2);
    assert_number(result_at(run_json(0, "roundtree report sweep-*/3-ranks.json"), 0), "lambda1", 5);
}

RUN_SHELL_TESTS(TEST(mpi4py_is_audited), TEST(lammps_is_audited_and_unchanged),
                TEST(petsc_is_named_by_the_users_own_line),
                TEST(petscs_iterations_depend_on_the_order),
                TEST(lammps_prints_nothing_that_the_order_moves),
                TEST(lower_case_reductions_are_named_in_the_headline),
                TEST(a_healthy_plane_wave_job_passes_the_check), TEST(the_slurm_scripts_run))
