/* Lines of a text table that can be read, but may not be what they seem. */
#include "table/reading.h"

typedef struct summed {
    sample sample;
    double sum;
} summed;

static void assert_each_sums(const summed *cases, size_t count) {
    for (const summed *c = cases; c < cases + count; c++)
        assert_sums_to(c->sample, options_of_sum(c->sample.column), c->sum);
}

static void totals_get_a_warning_that_quotes_them(void **state) {
    static const summed cases[] = {
        {{"day,rain\nMon,1.5\nTue,2.5\nWed,3.25\nTotal,7.25\n", "2", "line 5, 'Total,7.25'"}, 14.5},
        {{"Tag;Regen\nMo;1,5\nDi;2,5\nGesamt;4\n", "regen", "line 4, 'Gesamt;4'"}, 8},
        {{"1.5\n2.5\n3.25\n\n7.25\n", NULL, "line 5, '7.25'"}, 14.5},
        {{"100.25\n200.25\n300.25\n600.5\n", NULL, "line 4"}, 1201.25},
        {{"a,b\n1,2\n3,4\n5,6\n9,12\n", "all", "line 5, '9,12'"}, 42},
        {{"k,v\nGrand Total,4\nA,1.5\nB,2.5\nMean:,2\n", "v", "'Grand Total,4', and 1 more"}, 10},
        {{"t E\n0 1.5\n1 2.5\nsum 4\n", "E", "line 4, 'sum 4'"}, 8},
        {{"1\n2\n3\n", NULL, NULL}, 6},
        {{"0\n10\n20\n30\n", NULL, NULL}, 60},
        {{"0\n0\n0\n0\n", NULL, NULL}, 0},
        {{"4096\n1\n1\n4096\n", NULL, NULL}, 8194},
        {{"season,rain\nSummer,1.5\nSumatra,2.5\n", "2", NULL}, 4},
    };
    assert_each_sums(cases, RT_LENGTH(cases));
}

static void rows_that_pass_for_comments_get_a_warning(void **state) {
    static const summed cases[] = {
        {{"id,v\n#1,1.5\n#2,2.5\nx,3\n", "2", "line 2, '#1,1.5', and 1 more as comments"}, 3},
        {{"id,v\nx,3\n@ann,1.5\n", "v", "line 3, '@ann,1.5', as a comment"}, 3},
        {{"v,id\n3,x\n#1.5,y\n", "v", "line 3"}, 3},
        {{"Fe 3\n%Ni 1.5\n", "2", "line 2"}, 3},
        {{"3\n# 1.5\n4.5\n", NULL, "line 2"}, 7.5},
        {{"id,v\n\"#1\",1.5\nx,3\n", "v", NULL}, 4.5},
        {{"# seed 7\n# t E\n0 1.5\n# 2 more runs follow\n1 3\n", "E", NULL}, 4.5},
    };
    assert_each_sums(cases, RT_LENGTH(cases));
}

static void a_header_of_numbers_is_never_summed_in_silence(void **state) {
    static const summed cases[] = {
        {{"0,1\n1.5,2.5\n3.5,0.5\n", "2", "line 1, '0,1', as data, though it may be column names"},
         4},
        {{"land,2019,2020\nA,5,7\nB,6,8\n", "2", "may be column names"}, 2030},
        {{"x,0.5,1.5\n1,5,7\n2,6,8\n", "2", "may be column names"}, 11.5},
        {{"3\n1.5\n2.5\n3.25\n", NULL, "may be a count of what follows"}, 10.25},
        {{"3\n1.5 2.5\n3.25\n", "all", "may be a count of what follows"}, 10.25},
        {{"3 2\n0 1.5\n0 2.5\n0 3.25\n", "2", "may be a count of what follows"}, 9.25},
        {{"0,1\n1.0,2.0\n", "2", "may be column names"}, 3},
        {{"Mon,1,ok\nTue,2,NA\n", "2", NULL}, 3},
        {{"# x y type\n0 1 i\n1 1.25 i\n", "2", NULL}, 2.25},
        {{"t,x\ns,1\n0,1.5\n1,2.5\n", "x", "line 2, 's,1', as data, though it may be units"}, 5},
        {{"t y\n0 1\n0.5 0.25\n", "2", NULL}, 1.25},
    };
    assert_each_sums(cases, RT_LENGTH(cases));
    sample spectrum = {"time,400,500\n0,1.5,9\n1,5.75,9\n", "2", "pass --skip-rows 1 if so"};
    assert_refuses(spectrum);
    rt_table_options options = options_of_sum("2");
    options.skip_rows = 1;
    assert_sums_to((sample){.text = spectrum.text}, options, 7.25);
}

static void commas_inside_numbers_and_gaps_get_a_warning(void **state) {
    static const summed cases[] = {
        {{"rain\n1,5\n5,75\n", "1", "pass --decimal comma"}, 6},
        {{"Total rain\n1,5\n5,75\n", "rain", "pass --decimal comma"}, 80},
        {{"1,5\n5,75\n", "all", "pass --decimal comma"}, 86},
        {{"day,rain\n1,5\n5,75\n", "rain", NULL}, 80},
        {{"Mon,2.5\nTue,1,250.5\n", "2", "thousands separators"}, 3.5},
        {{"day,rain\nMon,1,250.5\nTue,2,100.5\n", "2", "thousands separators"}, 3},
        {{"a,b\n2.5,3.5\n1.5,\n", "all", "line 3, '1.5,', did not have the same number"}, 7.5},
        {{"t,rain\n0,\n10,\n", NULL, "column 2, which has a name but no values"}, 10},
        {{"Mon,2.5\nTue,1.5,gauge broken\n", "2", NULL}, 4},
    };
    assert_each_sums(cases, RT_LENGTH(cases));
}

RUN_TESTS(NULL, NULL, TEST(commas_inside_numbers_and_gaps_get_a_warning),
          TEST(totals_get_a_warning_that_quotes_them),
          TEST(rows_that_pass_for_comments_get_a_warning),
          TEST(a_header_of_numbers_is_never_summed_in_silence))
