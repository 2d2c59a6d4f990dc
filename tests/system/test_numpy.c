/* NumPy's files and its order of summation. */
#include "support/shell.h"

#include "table/read.h"

#include <glob.h>

static void numpys_tree_gives_numpys_bits(void **state) {
    run(0, "/usr/bin/python3 $SOURCE/tests/system/save_arrays.py >sums");
    RT_SCOPED_BYTES sums = {0};
    assert_ok(rt_read_file("sums", &sums));
    size_t checked = 0;
    for (char *rest = sums.data; *rest; checked++) {
        const char *file = strsep(&rest, " ");
        const char *type = strsep(&rest, " ");
        double expected = strtod(strsep(&rest, "\n"), NULL);
        assert_number(
            result_at(run_json(0, "roundtree sum %s --type %s --tree numpy", file, type), 0),
            "computed", expected);
    }
    assert_int_equal(checked, 58);
}

static void every_npy_layout_gives_the_same_table(void **state) {
    static const double expected[] = {1.5, -0.25, 3, 0.125, 20, 6.5};
    glob_t files;
    assert_int_equal(glob("table-*.npy", 0, NULL, &files), 0);
    assert_int_equal(files.gl_pathc, 12);
    for (size_t i = 0; i < files.gl_pathc; i++) {
        RT_SCOPED_TABLE table = {0};
        assert_ok(rt_table_read(files.gl_pathv[i], &RT_TABLE_DEFAULTS, &table));
        assert_int_equal(table.columns, 3);
        assert_memory_equal(table.values, expected, sizeof expected);
    }
    globfree(&files);
}

static void integers_and_any_dimensions_are_read_in_numpys_order(void **state) {
    glob_t files;
    rt_table_options options = RT_TABLE_DEFAULTS;
    options.takes_any_shape = true;
    assert_int_equal(glob("cube-*.npy", 0, NULL, &files), 0);
    assert_int_equal(files.gl_pathc, 18);
    for (size_t i = 0; i < files.gl_pathc; i++) {
        RT_SCOPED_TABLE table = {0};
        assert_ok(rt_table_read(files.gl_pathv[i], &options, &table));
        assert_int_equal(table.columns, 24);
        for (int j = 0; j < 24; j++)
            assert_same_bits(table.values[j], strstr(files.gl_pathv[i], "cube-u") ? j : j - 12);
    }
    globfree(&files);
    assert_number(result_at(run_json(0, "roundtree sum extremes.npy"), 0), "exact", 0x1p53);
    run_refused("number 2, about 9007199254740992, is an integer", "roundtree sum inexact.npy");
}

RUN_SHELL_TESTS(TEST(numpys_tree_gives_numpys_bits), TEST(every_npy_layout_gives_the_same_table),
                TEST(integers_and_any_dimensions_are_read_in_numpys_order))
