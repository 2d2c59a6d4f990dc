/* Tables as people save them. */
#include "support/support.h"

#include "table/read.h"

static const double clean[] = {1.5, -0.25, 3, 1e-100, 20, 6.5};

static rt_status parse(const char *data, size_t size, rt_table_options options, rt_table *table) {
    RT_SCOPED_BYTES bytes = {.size = size};
    assert_ok(RT_NEW(bytes.data, size + 1));
    memcpy(bytes.data, data, size);
    return rt_table_parse(&bytes, &options, table);
}

static rt_table_options three_columns(void) {
    rt_table_options options = RT_TABLE_DEFAULTS;
    options.expected_columns = 3;
    options.may_be_vector = true;
    return options;
}

static rt_phrase assert_reads_clean(const char *data, size_t size, rt_table_options options) {
    RT_SCOPED_TABLE table = {0};
    if (parse(data, size, options, &table) != RT_OK)
        fail_msg("%s: %s", data, rt_last_error());
    assert_int_equal(table.rows, 2);
    assert_int_equal(table.columns, 3);
    assert_memory_equal(table.values, clean, sizeof clean);
    return table.note;
}

static void text_as_people_save_it_gives_the_clean_result(void **state) {
    static const char *const files[] = {
        "1.5,-0.25,3\n1e-100,20,6.5",
        "1.5, -0.25, 3,\r\n,,,\r\n1e-100, 20, 6.5,\r\n\x1a",
        "\357\273\2771.5\t-0.25\t3\r1e-100\t20\t6.5\r",
        "  1.5   -0.25 3 # a note, with a comma\n\n% more\n! and more\n 1e-100\t20  +6.5\n",
        "Run 7 of 2026, final\n\nrank 0,rank 1,rank 2\n1.5,-0.25,3\n1e-100,20,6.5\n",
        "\"a,b\",\"c\",\"d\"\n\"1.5\",\"-0.25\",\"3\"\n\"1e-100\",\" 20\",\"6.5\"\n",
        "sep=;\n1,5;-0,25;3\n1,0E-100;20;6,500\n",
        "\"1,5\",\"-0,25\",3\n1e-100,20,\"6,5\"\n",
        "1,5 -0,25 3\n1e-100 20 6,5\n",
        "0x1.8p0 -0x1p-2 0x3\n1e-100 20 6.5\n",
        "1.5D+00 -2.5d-1 0.3E+01\n1.0-100 0.2+002 6.5\n",
        "1.5\xc2\xa0\342\210\2220.25 3\n1e-100 20 6.5\n",
    };
    for (size_t i = 0; i < RT_LENGTH(files); i++)
        assert_reads_clean(files[i], strlen(files[i]), three_columns());
}

static void utf16_is_read_with_or_without_a_mark(void **state) {
    static const char text[] = "1.5,-0.25,3\r\n1e-100,20,6.5\r\n";
    for (size_t big = 0; big < 2; big++) {
        char wide[2 * sizeof text] = {big ? '\xfe' : '\xff', big ? '\xff' : '\xfe'};
        for (size_t i = 0; text[i]; i++)
            wide[2 + 2 * i + big] = text[i];
        assert_reads_clean(wide, sizeof wide, three_columns());
        assert_reads_clean(wide + 2, sizeof wide - 2, three_columns());
    }
}

static void an_index_column_is_never_summed_in_silence(void **state) {
    static const char *const files[] = {
        ",0,1,2\n0,1.5,-0.25,3\n1,1e-100,20,6.5\n", "1 1.5 -0.25 3\n2 1e-100 20 6.5\n",
        "# index a b c\n0.0e+00 1.5 -0.25 3\n1.0e+00 1e-100 20 6.5\n",
        "step,a,b,c\n10,1.5,-0.25,3\n20,1e-100,20,6.5\n"};
    for (size_t i = 0; i < RT_LENGTH(files); i++)
        assert_contains(assert_reads_clean(files[i], strlen(files[i]), three_columns()).text,
                        "left out the first column");
    RT_SCOPED_TABLE table = {0};
    assert_ok(parse("0,0.5,2\n1,0.5,2", 15, three_columns(), &table));
    assert_contains(table.note.text, "though it counts the rows");
    assert_contains(
        assert_reads_clean("1.5,-0.25,3\n,,\n1e-100,20,6.5\n\n", 30, three_columns()).text,
        "skipped 1 empty");
}

static void flags_settle_what_is_in_doubt(void **state) {
    static const char labelled[] = "7,8,9,10\nx,1.5,-0.25,3\ny,1e-100,20,6.5\n";
    assert_reads_clean(labelled, strlen(labelled),
                       (rt_table_options){.skip_rows = 1, .skip_columns = 1});
    rt_table_options options = three_columns();
    options.raw = true;
    assert_reads_clean((const char *)clean, sizeof clean, options);
    RT_SCOPED_TABLE table = {0};
    assert_ok(parse("1,250\n2,5\n", 10, (rt_table_options){.decimal = RT_DECIMAL_COMMA}, &table));
    assert_memory_equal(table.values, ((double[]){1.25, 2.5}), 2 * sizeof(double));
}

static void doubtful_text_is_refused_with_its_place(void **state) {
    static const char *const cases[][2] = {
        {"1,2,3\n4,5\n", "line 2, column 3: this row has 2 values, but line 1 has 3"},
        {"1,2,3\n4,,6\n", "line 2, column 2: '' is a missing value"},
        {"1,NA,3\n4,5,6\n", "line 1, column 2: 'NA' is a missing value"},
        {"1,2,3\n#N/A,5,6\n", "line 2, column 1: '#N/A' is a missing value"},
        {"1,2x,3\n4,5,6\n", "line 1, column 2: '2x' is not a number"},
        {"oops,2,3\n4,5,6\n", "line 1, column 1: 'oops' is not a number"},
        {"1,2,3\ntotal,5,6\n", "line 2, column 1: 'total' is not a number"},
        {"1,2,1e999\n", "line 1, column 3: '1e999' is too large"},
        {"1.5;2,5;3\n", "line 1, column 2: '2,5' has a comma"},
        {"1,234\t5\t6\n", "line 1, column 1: '1,234' is ambiguous"},
        {"1.234,5;1;2\n", "'1.234,5' is not a number"},
        {"0,1,2\n0.5,0.5,0.5\n", "may be column names"},
        {"Results\n0,1,2\n0.5,0.5,0.5\n", "may be column names"},
        {"1.5\n1.#INF\n", "line 2, column 1: '1.#INF' is not a number"},
        {"1.5\n#SPILL!\n", "'#SPILL!' is a missing value"},
        {"1.5\n#NV\n", "'#NV' is a missing value"},
        {"x\n1.5\n\"\"\n2.5\n", "line 3, column 1: '' is a missing value"},
        {"1\302\240234,5\n", "is not a number"},
        {"1,234.5\n2,345.5\n", "may separate thousands"},
        {"a,b,c\n", "no row of numbers"},
        {"", "no row of numbers"},
        {"PK\3\4", "compressed"},
    };
    for (size_t i = 0; i < RT_LENGTH(cases); i++) {
        RT_SCOPED_TABLE table = {0};
        assert_refused(parse(cases[i][0], strlen(cases[i][0]), three_columns(), &table),
                       cases[i][1]);
    }
}

static void bad_npy_headers_are_refused_without_allocating(void **state) {
    static const char *const cases[][3] = {
        {"<f8", "(99999999999, 99999999999)", "past the limit"},
        {"<f8", "(2, 3)", "promises 48 bytes"},
        {"<f8", "(2, 3, 4)", "two dimensions"},
        {"<c8", "(2,)", "'<c8'"},
    };
    for (size_t i = 0; i < RT_LENGTH(cases); i++) {
        char file[128] = "\x93NUMPY\1\0\x76\0";
        snprintf(file + 10, sizeof file - 10,
                 "{'descr': '%s', 'fortran_order': False, 'shape': %s, }", cases[i][0],
                 cases[i][1]);
        RT_SCOPED_TABLE table = {0};
        assert_refused(parse(file, sizeof file, three_columns(), &table), cases[i][2]);
        assert_null(table.values);
    }
}

RUN_TESTS(NULL, NULL, TEST(text_as_people_save_it_gives_the_clean_result),
          TEST(utf16_is_read_with_or_without_a_mark),
          TEST(an_index_column_is_never_summed_in_silence), TEST(flags_settle_what_is_in_doubt),
          TEST(doubtful_text_is_refused_with_its_place),
          TEST(bad_npy_headers_are_refused_without_allocating))
