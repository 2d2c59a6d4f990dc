/* Vectors and matrices as simulations write them. */
#include "support/shell.h"

#include "table/read.h"

static rt_status parse(const char *text, const char *column, bool as_vector, rt_table *table) {
    RT_SCOPED_BYTES bytes = {strdup(text), strlen(text)};
    rt_table_options options = RT_TABLE_DEFAULTS;
    options.column = column;
    options.may_be_vector = options.takes_any_shape = as_vector;
    return rt_table_parse(&bytes, &options, table);
}

typedef struct sample {
    const char *text, *column;
    const char *said; /* part of the warning or the refusal; NULL if there must be none */
} sample;

static void each_kind_gives_its_numbers(void **state) {
    static const sample samples[] = {
        {"Flux by cell\n\"\"\nflux\n1.5\n2.5\n3.25\n", NULL, "took line 2, '\"\"'"},
        {"flux\n[W/m2]\n1.5\n2.5\n3.25\n", NULL, NULL},
        {"2theta\n1/s\n1.5\n2.5\n3.25\n", NULL, "took line 1, '2theta'"},
        {"Set 4\n1 Response\n3 Observations\n1.5\n2.5\n3.25\n", NULL, "and 2 more"},
        {"1 Response\n3 Observations\nData: y\n1.5\n2.5\n3.25\n", "1", "and 1 more"},
        {"@ title \"E\"\n@TYPE xy\n1.5\n2.5\n3.25\n&\n", NULL, NULL},
        {"  1.5   2.5\n  3.25\n", NULL, "wraps after 2"},
        {"1.5,2.5\n3.25\n", "all", NULL},
        {" [1.5,\n 2.5e0, 3.25]\n", NULL, NULL},
        {"[[1.5], [2.5], [3.25]]", NULL, NULL},
        {"[1.5  2.5  3.25]", NULL, NULL},
        {"[[0, 1.5], [NaN, 2.5], [-Infinity, 3.25]]", "2", NULL},
        {"Vec Object: u 3 MPI processes\n  type: mpi\nProcess [0]\n1.5\nProcess [1]\nProcess "
         "[2]\n2.5\n3.25\n",
         NULL, NULL},
        {"%Vec Object: 1 MPI process\n%  type: seq\nVec_0x1_0 = "
         "[\n1.5e+00\n2.5e+00\n3.25e+00\n];\n",
         NULL, NULL},
        {"%%MatrixMarket matrix array real general\n% a note\n3 1\n1.5\n2.5\n3.25\n", NULL, NULL},
        {"%%MatrixMarket matrix coordinate real general\n99999 99999 3\n1 1 1.5\n7 1 2.5\n2 9 "
         "3.25\n",
         NULL, NULL},
        {"Step Temp PotEng\n0 3.0 1.5\n50 1.7 2.5\n100 1.6 3.25\n", "poteng", NULL},
        {"# t E\n0 1.5\n1 2.5\n2 3.25\n", "e", NULL},
        {"# Energy of a run\n#! FIELDS time energy\n0 1.5\n1 2.5\n2 3.25\n", "Energy", NULL},
        {"# t E\n0 1.5\n# second run\n# t 1\n1 2.5\n# t E\n2 3.25\n", "E", NULL},
        {"# Energy by step\n# step time energy\n0 0 1.5\n1 0 2.5\n2 0 3.25\n", "energy",
         "if line 1 is, pass --column 1"},
        {"# step temp p\n# temp in K\n1.5 0 0\n2.5 0 0\n3.25 0 0\n", "temp",
         "if line 1 is, pass --column 2"},
        {"t,E,p\n0,1.5,1\n1,2.5,1\n2,3.25", "E", "line 4 is short"},
        {"# TimeStep Number-of-rows\n# Row c_1\n1 1.5\n2 2.5\n3 3.25\n", "c_1", "line of counts"},
        {"e,E\n0,1.5\n0,2.5\n0,3.25\n", "E", NULL},
        {"@ xaxis  label \"t\"\n@ s0 legend \"Total energy\"\n0.0 1.5\n0.1 2.5\n0.2 3.25\n",
         "total energy", NULL},
        {"Time (s)   Total energy\n0 1.5\n1 2.5\n2 3.25\n", "Total energy", NULL},
        {"t [s] E [eV]\n0 1.5\n1 2.5\n2 3.25\n", "E", NULL},
        {"t,flux,note\ns,-,\n2026-01-02 10:00,1.5,\"a, b\"\n2026-01-02 11:00,2.5\n,3.25,NA\n",
         "FLUX", NULL},
        {"city,rain\nNew York,1.5\nSan Jose,2.5\n7,3.25\n", "2", NULL},
        {"\"x\",\"y\"\n\"1\",1.5,10\n\"2\",2.5,20\n\"3\",3.25,30\n", "x", NULL},
        {"\"w\" \"x\"\n\"1\" 0 1.5\n\"2\" 0 2.5\n\"3\" 0 3.25\n", "x", NULL},
        {"t,x,\n0,1.5,a\n1,2.5,b\n2,3.25,c\n", "x", NULL},
        {"t\t\tx\tp\n0\t1.5\t9\n1\t2.5\t9\n2\t3.25\t9\n", "x", NULL},
        {"name,E\nFe\tII,1.5\nNi;2,2.5\nCo,3.25\n", "E", NULL},
        {"Ort;Wert\nBad Ems;1,5\nUlm;2,5\nHof;3,25\n", "wert", NULL},
        {"a b x\nFe O 1.5\nFe O 2.5\nFe 2 3.25\n", "x", NULL},
        {"Fe O 1.5\nFe O 2.5\nFe C 3.25\n", "3", NULL},
        {"1.5 ok\n2.5 not so good\n3.25\n", "1", NULL},
        {"Run number 7\n0 0 1.5\n0 0 2.5\n0 0 3.25\n", "3", "took line 1"},
        {"ITEM: TIMESTEP\n100\nITEM: ATOMS id type q\n1 1 1.5\n2 1 2.5\n3 2 3.25\n", "q",
         "took line 2"},
        {"thermo_style custom pe\nrun 50 upto\nStep Temp PE\n0 3 1.5\nWARNING: lost 2 atoms\n50 2 "
         "2.5\nLoop time of 0.5\n"
         "  4000 atoms\nStep Temp PE\n50 2 3.25\nPair | 1\n",
         "pe", "skipped 5 lines"},
    };
    for (const sample *s = samples; s < samples + RT_LENGTH(samples); s++) {
        RT_SCOPED_TABLE table = {0};
        if (parse(s->text, s->column, true, &table) != RT_OK)
            fail_msg("%s: %s", s->text, rt_last_error());
        if (table.rows * table.columns != 3 ||
            (s->said ? !strstr(table.warning.text, s->said) : *table.warning.text))
            fail_msg("%s: %zu by %zu; %s", s->text, table.rows, table.columns, table.warning.text);
        assert_memory_equal(table.values, ((double[]){1.5, 2.5, 3.25}), 3 * sizeof(double));
    }
}

#define SPARSE "%%MatrixMarket matrix coordinate "
#define DENSE "%%MatrixMarket matrix array "

static void what_is_damaged_or_in_doubt_is_refused(void **state) {
    static const sample samples[] = {
        {"NA\n1.5\n", NULL, "line 1, column 1: 'NA' is a missing value"},
        {"x\n1.5x\n2.5\n", NULL, "line 2, column 1: '1.5x' is not a number"},
        {"1 oops\n2 3\n", NULL, "line 1, column 2: 'oops'"},
        {"1,2,3\n4,5\n", NULL, "this row has 2 values"},
        {"t E p\n1 2 3\n4 5\n", NULL, "this row has 2 values"},
        {"1 2 3\n4 5\n6 7 8\n", NULL, "line 2, column 3"},
        {"name,E\nFe,1.5\n", NULL, "--column picks one of 1 (name), 2 (E)"},
        {"t E\n0 1.5\n", "T2", "its columns are 1 (t), 2 (E)"},
        {"t E\n0 1.5\n", "3", "has no column 3"},
        {"t E\n0 1.5\n", "0", "counts from 1"},
        {"x,y\n1,1.5,10\n", "x", "its columns are 1 to 3"},
        {"t\t\tx\tp\tq\n0\t1.5\t9\n", "x", "its columns are 1 to 3"},
        {"@TYPE xydy\n@ s0 legend \"a\"\n@ s1 legend \"b\"\n0 1.5 0.1 2.5 0.1\n", "b",
         "its columns are 1, 2 (a), 3, 4, 5"},
        {"e e\n0 1.5\n", "E", "columns 1 and 2 are both named"},
        {"t,E\n0,NA\n1,2\n", "E", "line 2, column 2: 'NA'"},
        {"0,NA\n1,2\n", "2", "line 1, column 2: 'NA'"},
        {"t,E\n0,1\n1,\n", "E", "line 3, column 2: '' is a missing value"},
        {"t,E\n0,1\n1,234,5\n", "E", "this row has 3 values"},
        {"t E p\n0 1 2\n1 3\n", "E", "this row has 2 values"},
        {"t E\n0 1\nt V\n0 2\n", "E", "another table starts"},
        {"# t E p\n0 1 2\n# t p E\n0 2 1\n", "E", "line 3: another table starts"},
        {"# t,E\n0,1\n# t,V\n0,2\n", "E", "line 3: another table starts"},
        {"Room 1,5\nRoom 2,5\n", "2", "is ambiguous"},
        {"[1.5, null]", NULL, "line 1, column 7: 'null' is a missing value"},
        {"[1.5, 2.5", NULL, "cut short"},
        {"[1, 2, ..., 9]", NULL, "were not printed"},
        {"[[1, 2],\n[3]]", NULL, "line 2: row 2 has 1"},
        {"[1,, 2]", NULL, "column 4"},
        {"[]", NULL, "no numbers"},
        {"{\"x\": [1]}", NULL, "JSON object"},
        {"Vec Object: 1\n1\nVec Object: 1\n2\n", NULL, "line 3: a second vector"},
        {SPARSE "complex general\n1 1 1\n1 1 1 0\n", NULL, "'complex' is not read"},
        {SPARSE "real general\n2 2 2\n1 1 1\n", NULL, "cut short"},
        {SPARSE "real general\n2 2 1\n1 1 1\n2 2 1\n", NULL, "line 4: it promises only 1"},
        {SPARSE "real general\n2 2 1\n0 1 1\n", NULL,
         "line 3, column 1: '0' is not a whole number from 1 to 2"},
        {SPARSE "real symmetric\n2 3 0\n", NULL, "must be square"},
        {DENSE "real general\n99999 99999\n1\n", NULL, "past the limit"},
    };
    for (const sample *s = samples; s < samples + RT_LENGTH(samples); s++) {
        RT_SCOPED_TABLE table = {0};
        if (parse(s->text, s->column, true, &table) != RT_BAD_INPUT ||
            !strstr(rt_last_error(), s->said))
            fail_msg("%s: %zu by %zu; %s", s->text, table.rows, table.columns, rt_last_error());
    }
}

static void matrix_market_fills_in_zeros_and_mirror_images(void **state) {
    static const struct {
        const char *text;
        double values[9];
    } matrices[] = {
        {DENSE "integer general\n3 3\n1\n2\n3\n4\n5\n6\n7\n8\n9\n", {1, 4, 7, 2, 5, 8, 3, 6, 9}},
        {DENSE "real symmetric\n3 3\n1\n2\n3\n4\n5\n6\n", {1, 2, 3, 2, 4, 5, 3, 5, 6}},
        {DENSE "real skew-symmetric\n3 3\n1\n2\n3\n", {0, -1, -2, 1, 0, -3, 2, 3, 0}},
        {SPARSE "Real Symmetric\n3 3 2\n1 1 5\n\n3 2 7\n", {5, 0, 0, 0, 0, 7, 0, 7, 0}},
        {SPARSE "pattern general\n3 3 3\n1 3\n2 1\n1 3\n", {0, 0, 2, 1, 0, 0, 0, 0, 0}},
    };
    for (size_t i = 0; i < RT_LENGTH(matrices); i++) {
        RT_SCOPED_TABLE table = {0};
        assert_ok(parse(matrices[i].text, NULL, false, &table));
        assert_true(table.rows == 3 && table.columns == 3);
        assert_memory_equal(table.values, matrices[i].values, sizeof matrices[i].values);
    }
}

static void gzip_is_unpacked_up_to_the_limit(void **state) {
    run(0, "(echo 1.5 | gzip; echo 5.75 | gzip) >joined.gz; head -c 30 joined.gz >cut.gz; (cat "
           "joined.gz; echo 1) >more.gz; "
           "head -c 100000 /dev/zero | gzip >zeros.gz");
    assert_number(result_at(run_json(0, "roundtree sum - <joined.gz"), 0), "exact", 7.25);
    assert_number(result_at(run_json(0, "roundtree sum zeros.gz --raw f64"), 0), "leaves", 12500);
    run_refused("cut short", "roundtree sum cut.gz");
    run_refused("other data follows", "roundtree sum more.gz");
    RT_SCOPED_BYTES bytes = {0};
    assert_ok(rt_read_file("zeros.gz", &bytes));
    assert_refused(rt_unpack_gzip(&bytes, 99999), "unpacks to more than the limit");
    assert_ok(rt_unpack_gzip(&bytes, 100000));
}

static void every_command_reads_them_and_warns_on_standard_error(void **state) {
    write_text("units", "flux\nW\n1.5\n2.5\n3.25\n");
    write_text("table", "Step Temp PotEng\n0 3.0 1e16\n50 1.7 1\n100 1.6 -1e16\n");
    write_text("sparse", SPARSE "real general\n1 3 3\n1 1 1e16\n1 3 -1e16\n1 2 1\n");
    write_text("wrapped", "1 1\n1\n");
    assert_contains(run(0, "roundtree sum units --json -").err, "warning: units: took line 2");
    run(0, "printf '\\10\\0\\0\\0%%s\\10\\0\\0\\0' 12345678 >record");
    assert_contains(run(0, "roundtree sum record --raw f64").err, "Fortran's unformatted");
    write_text("empty", "Vec Object: 1\nProcess [0]\n");
    run_refused("no row of numbers", "roundtree sum empty --skip-rows 1");
    run_refused("1 (Step), 2 (Temp), 3 (PotEng)", "roundtree sum table");
    assert_number(
        result_at(run_json(0, "roundtree measure sequential:3 --data table --column poteng"), 0),
        "max_abs_error", 1);
    assert_number(result_at(run_json(0, "roundtree measure sequential:3 --data sparse"), 0),
                  "max_abs_error", 1);
    assert_number(result_at(run_json(0, "roundtree score sequential:3 --variances wrapped"), 0),
                  "expected_cost", 5);
}

RUN_SHELL_TESTS(TEST(each_kind_gives_its_numbers), TEST(what_is_damaged_or_in_doubt_is_refused),
                TEST(matrix_market_fills_in_zeros_and_mirror_images),
                TEST(gzip_is_unpacked_up_to_the_limit),
                TEST(every_command_reads_them_and_warns_on_standard_error))
