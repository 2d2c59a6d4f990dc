/* Audits of real programs, and the batch scripts on a real Slurm. */
#include "support/shell.h"

static void mpi4py_is_audited(void **state) {
    json_t *document = audit(2, "-- /usr/bin/python3 $SOURCE/tests/system/job.py");
    assert_number(result_with(document, "collective", "allreduce"), "calls", 3);
    assert_number(result_with(document, "collective", "allreduce"), "max_abs_error", 1);
    assert_number(result_with(document, "collective", "iallreduce"), "max_abs_error", 1);
}

static void lammps_is_audited_and_unchanged(void **state) {
    const char *job =
        "lmp -log none -in /usr/share/lammps/examples/melt/in.melt | grep -A6 '^ *Step'";
    run(0, "$MPIRUN -n 4 %s >bare", job);
    json_t *document = audit(4, "-- %s >audited", job);
    run(0, "cmp bare audited");
    assert_number(result_with(document, "function", "LAMMPS_NS::ComputePE::compute_scalar"),
                  "calls", 6);
    size_t with_rows = 0;
    RT_EACH (site, rt_get(document, "results")) {
        assert_true(rt_get_number(site, "sampled") > 0);
        if (!rt_get(site, "recorded"))
            continue;
        assert_text(site, "verdict", "verified");
        with_rows++;
    }
    assert_true(with_rows >= 10);
}

static void the_slurm_scripts_run(void **state) {
    run(0, "export MPIRUN_FLAGS='--oversubscribe --bind-to none'; unset MPIRUN; "
           "$SOURCE/tests/system/private_slurm.sh bash -ec '"
           "sbatch --wait -n 4 $SOURCE/job_scripts/slurm_audit.sh audited_job planted & "
           "sbatch --wait -n 3 $SOURCE/job_scripts/slurm_sweep.sh --algorithm ring; wait $!'");
    assert_number(result_at(run_json(0, "roundtree report roundtree-*.audit"), 0), "max_abs_error",
                  1);
    assert_contains(run(0, "cat slurm-*.out").out, "1 of 2 sites lost accuracy");
    assert_number(result_at(run_json(0, "roundtree report sweep-*/2-ranks.json"), 0), "lambda1", 2);
    assert_number(result_at(run_json(0, "roundtree report sweep-*/3-ranks.json"), 0), "lambda1", 5);
}

RUN_SHELL_TESTS(TEST(mpi4py_is_audited), TEST(lammps_is_audited_and_unchanged),
                TEST(the_slurm_scripts_run))
