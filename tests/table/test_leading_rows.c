/* The lines at the top of a text table: which are headings, and which are damaged rows. */
#include "table/reading.h"

/* Each value stands first, then after a good row. The refusals may differ only in their line. */
static void a_bad_value_is_refused_wherever_it_stands(void **state) {
    static const char *const values[] = {
        "NA",         "",      "-",    "--",  "?",      "n.d.",    "#N/A",
        "#DIV/0!",    "1.5.2", "1.5x", "5mm", "1.5 mm", "$1.50",   "12%",
        "<0.1",       "(1.5)", "****", "—",   "1e999",  "missing", "1\302\240250",
        "\"1,250.5\""};
    static const char *const labels[] = {"Mon", "New York", "2026-01-05", "1-Jan", "7"};
    static const char *const columns[] = {"rain", "2"};
    for (size_t v = 0; v < RT_LENGTH(values); v++)
        for (size_t l = 0; l < RT_LENGTH(labels); l++)
            for (size_t c = 0; c < RT_LENGTH(columns); c++) {
                rt_phrase bad = rt_phrase_of("%s,%s\n", labels[l], values[v]);
                rt_phrase good = rt_phrase_of("%s,2.5\n", labels[l]);
                assert_refuses((sample){rt_phrase_of("day,rain\n%s%s", bad.text, good.text).text,
                                        columns[c], "line 2, column 2"});
                assert_refuses((sample){rt_phrase_of("day,rain\n%s%s", good.text, bad.text).text,
                                        columns[c], "line 3, column 2"});
            }
}

static void a_line_without_evidence_is_a_row(void **state) {
    static const sample samples[] = {
        {"Mon,NA\nTue,NA\nWed,2.5\n", "2", "line 1, column 2: 'NA'"},
        {"day,rain\nMon,trace\nTue,2.5\n", "rain", "line 2, column 2: 'trace'"},
        {"# day rain\nMon NA\nTue 2.5\n", "rain", "line 2, column 2: 'NA'"},
        {"day rain\nMon\nTue 2.5\n", "rain", "line 2"},
        {"day,rain\n\nMon,NA\nTue,2.5\n", "2", "line 3, column 2: 'NA'"},
        {"day,rain,note\nMon,NA,gauge broken\nTue,2.5,\n", "2", "line 2, column 2: 'NA'"},
        {"t,a,b\n0,failed,failed\n1,2.5,3.5\n", "2", "line 2, column 2: 'failed'"},
        {"rain\n\"\"\n2.5\n", NULL, "line 2, column 1: ''"},
        {"rain\n-\n2.5\n", "rain", "line 2, column 1: '-'"},
        {"#N/A 1.5\n2.5 3.5\n", "1", "line 1, column 1: '#N/A'"},
        {"Plot 5 east,NA\nPlot 6 east,2.5\n", "2", "line 1, column 2: 'NA'"},
        {"plot,rain\nPlot 5 east,dry\nPlot 6 east,2.5\n", "rain", "line 2, column 2: 'dry'"},
        {"a;b\n#DIV/0!;7,5\n2,5;3,5\n", "a", "line 2, column 1: '#DIV/0!' is"},
        {"site,rain\nUlm (DE),dry\nHof,2.5\n", "rain", "line 2, column 2: 'dry'"},
        {"t rain\n- [mm]\n0 NA\n1 2.5\n", "rain", "line 3, column 2: 'NA'"},
        {"t,rain\n0,\n1,\n", "rain", "line 2, column 2: ''"},
        {"********\n2.5\n", NULL, "line 1, column 1: '********'"},
        {"$1.50\n2.5\n", NULL, "line 1, column 1: '$1.50'"},
    };
    for (size_t i = 0; i < RT_LENGTH(samples); i++)
        assert_refuses(samples[i]);
}

static void headings_are_skipped_and_doubtful_ones_named(void **state) {
    static const sample samples[] = {
        {"Rainfall,\nday,rain\nMon,1.5\nTue,2.5\nWed,3.25\n", "2", NULL},
        {"Station,Ulm\nday,rain\nMon,1.5\nTue,2.5\nWed,3.25\n", "rain", NULL},
        {"day,rain\n,mm\nMon,1.5\nTue,2.5\nWed,3.25\n", "rain", NULL},
        {"day,rain\nname,(mm)\nMon,1.5\nTue,2.5\nWed,3.25\n", "rain", NULL},
        {"day rain\n--- ----\nMon 1.5\nTue 2.5\nWed 3.25\n", "rain", NULL},
        {"site,Na\nA,1.5\nB,2.5\nC,3.25\n", "2", NULL},
        {"день,дождь\nпн,1.5\nвт,2.5\nср,3.25\n", "2", NULL},
        {"t,x,y\ns,1,m\n0,1.5,0\n0,2.5,0\n0,3.25,0\n", "x", "took line 2"},
        {"# day,rain\nSun,trace\nMon,1.5\nTue,2.5\nWed,3.25\n", "2", "took line 2"},
        {"day,rain\n\nSun,trace\nMon,1.5\nTue,2.5\nWed,3.25\n", "2", "took line 3"},
        {"Sun #1 9.5\nMon 1.5\nTue 2.5\nWed 3.25\n", "2", "took line 1"},
        {"day,rain\n-,-\nMon,1.5\nTue,2.5\nWed,3.25\n", "rain", "took line 2"},
        {"site,0-5,5-10\nA,1.5,0\nB,2.5,0\nC,3.25,0\n", "2", "took line 1"},
        {"t,0.5um\n0,1.5\n1,2.5\n2,3.25\n", "2", "took line 1"},
        {"t,m\ns,10^3 kg\n0,1.5\n1,2.5\n2,3.25\n", "2", "took line 2"},
        {"day,rain\n,-\nMon,1.5\nTue,2.5\nWed,3.25\n", "2", "took line 2"},
        {"Sun,USD 5.00\nMon,1.5\nTue,2.5\nWed,3.25\n", "2", "took line 1"},
        {"O.5\n1.5\n2.5\n3.25\n", NULL, "took line 1"},
        {"day,PM2.5\nMon,1.5\nTue,2.5\nWed,3.25\n", "2", NULL},
        {"rain\nfailed\n1.5\n2.5\n3.25\n", NULL, "took line 2, 'failed'"},
        {"day,rain\nSun,trace\nMon,1.5\nTue,2.5\nWed,3.25\n", "2", "took line 2, 'Sun,trace'"},
    };
    for (size_t i = 0; i < RT_LENGTH(samples); i++)
        assert_reads(samples[i]);
}

RUN_TESTS(NULL, NULL, TEST(a_bad_value_is_refused_wherever_it_stands),
          TEST(a_line_without_evidence_is_a_row),
          TEST(headings_are_skipped_and_doubtful_ones_named))
