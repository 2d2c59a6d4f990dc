/* Finding the trees of NumPy, the BLAS, mpi4py and Gloo from Python. */
#include "support/shell.h"

#define WITH_PACKAGE                                                                               \
    "env PYTHONDONTWRITEBYTECODE=1 PYTHONPATH=$(echo $BUILD/lib/python3*/site-packages) "
#define PYTHON WITH_PACKAGE "/usr/bin/python3 "

/* torchrun listens on every interface, so it gets a network of its own. Its last flags get round a
 * fault of PyTorch 1.13, and put a label before each line. */
static outcome torchrun(int status, int ranks, const char *program) {
    return run(
        status,
        WITH_PACKAGE
        "TMPDIR=$PWD GLOO_SOCKET_IFNAME=lo unshare --net sh -c 'ip link set lo up; "
        "/usr/bin/torchrun --monitor_interval 1 --nproc_per_node %d --redirects 1 --tee 1 %s'",
        ranks, program);
}

static void functions_give_up_their_trees(void **state) {
    assert_contains(run(0, PYTHON "$SOURCE/tests/system/finding.py").err, "Ran 6 tests");
}

static void saved_results_are_reported_and_compared(void **state) {
    run(0, PYTHON "$SOURCE/docs/examples/find_dot.py");
    assert_text(result_named(run_json(0, "roundtree report ddot.json"), "ddot"), "verdict",
                "verified");
    run(0, PYTHON "-c 'import roundtree; roundtree.find_tree(lambda x: sum(x[::-1]), 1000, "
                  "name=\"ddot\").save(\"back.json\")'");
    assert_null(strstr(run(0, "roundtree diff ddot.json ddot.json").out, "--sizes"));
    run(1, "roundtree diff ddot.json back.json");
    run(0, PYTHON "-c 'import roundtree; roundtree.find_tree(sum, 5).save(\"five.json\")'");
    assert_contains(run(1, "roundtree diff ddot.json five.json").out,
                    "A adds 1000 numbers, and B adds 5.");
}

static void the_allreduce_of_objects_adds_as_it_spells(void **state) {
    assert_string_equal(
        run(0, "$MPIRUN -n 5 " PYTHON "-m mpi4py $SOURCE/tests/system/finding_allreduce.py").out,
        "all right\n");
}

static void gloos_trees_give_its_bits(void **state) {
    for (int ranks = 3; ranks <= 5; ranks += 2) {
        const char *printed = torchrun(0, ranks, "$SOURCE/tests/system/finding_gloo.py").out;
        for (int bits = 16; bits <= 64; bits *= 2)
            assert_contains(printed, rt_phrase_of("f%d verified %d", bits, ranks).text);
    }
}

static void the_command_explains_what_buckets_do(void **state) {
    assert_contains(torchrun(0, 3, "-m roundtree.torch --longest 64 --json gloo.json").out,
                    "With the position in the vector? Yes");
    assert_contains(run(0, "roundtree report gloo.json").out, "With the vector's length? Yes");
    const char *printed = torchrun(0, 3, "$SOURCE/docs/examples/buckets.py").out;
    assert_contains(printed, "buckets of 6000: 0 of");
    assert_null(strstr(printed, "buckets of 1000: 0 of"));
    run_refused("start it with torchrun", PYTHON "-m roundtree.torch");
}

RUN_SHELL_TESTS(TEST(functions_give_up_their_trees), TEST(saved_results_are_reported_and_compared),
                TEST(the_allreduce_of_objects_adds_as_it_spells), TEST(gloos_trees_give_its_bits),
                TEST(the_command_explains_what_buckets_do))
