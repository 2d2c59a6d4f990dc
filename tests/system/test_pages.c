/* HTML in a real browser, DOT in Graphviz, and progress on a real terminal. */
#include "support/shell.h"

#include <unistd.h>

/* Opens page.html, runs the script on it, and returns what that gives. */
static const char *in_browser(const char *script) {
    write_text(
        "probe",
        rt_phrase_of("<script>const all = s => [...document.querySelectorAll(s)]; let errors = 0;"
                     "onerror = () => errors++; onload = () => { const found = %s;"
                     "document.body.textContent = '@' + (errors || found) + '@' }</script>",
                     script)
            .text);
    run(1, "grep -E 'https?:|src=|href=|[ \"]-?(nan|inf)[ \",]' page.html");
    return run(0,
               "cat page.html probe >probed.html; chromium --headless --disable-gpu --disable-quic "
               "--no-first-run "
               "--disable-background-networking --disable-component-update --disable-sync %s "
               "--user-data-dir=$PWD/profile "
               "--dump-dom probed.html | grep -o '<body>@.*@' | cut -d@ -f2",
               geteuid() == 0 ? "--no-sandbox" : "")
        .out;
}

static void an_analysis_leads_with_its_conclusion(void **state) {
    run(0, "$MPIRUN -n 8 roundtree-mpi analyze --algorithm ring,hierarchical --topology 'package:2 "
           "core:2' --sizes 8:256 --html page.html");
    assert_contains(in_browser("document.body.innerText.split('\\n')[0]"),
                    "the error of hierarchical");
    assert_string_equal(
        in_browser(
            "['.addition', '.badge', '.interval', '.predicted', '.band'].map(s => all(s).length)"),
        "14,14,2,2,3\n");
}

static void a_tree_of_1024_fits_the_page(void **state) {
    run(0, "roundtree measure pairwise:1024 --html page.html");
    assert_string_equal(in_browser("[all('.addition').length, new Set(all('.addition').map(a => "
                                   "a.getAttribute('stroke'))).size,"
                                   "document.documentElement.scrollWidth <= innerWidth]"),
                        "1023,10,true\n");
}

static void tune_draws_a_front_for_each_size(void **state) {
    run(0,
        "$MPIRUN -n 3 roundtree-mpi tune --sizes 800:3200 --algorithm ring,exact --html page.html");
    assert_string_equal(
        in_browser("all('svg.front').map(s => s.querySelectorAll('circle').length)"), "3,3\n");
}

static void an_audits_sites_sort(void **state) {
    audit(4, "-- audited_job planted");
    run(0, "roundtree report last.audit --html page.html");
    assert_string_equal(in_browser("[0, 1].map(() => (all('th')[1].click(), "
                                   "all('td')[1].textContent)).concat(all('svg.series').length)"),
                        "20,1,1\n");
}

static void names_stay_text_in_html_and_dot(void **state) {
    write_text("<i id=\"x\">&amp;\\", "(0,1);");
    run(0, "roundtree score '<i'* --html page.html --dot tree.dot");
    assert_string_equal(in_browser("[all('#x').length, all('td')[0].textContent.length]"),
                        "0,16\n");
    assert_contains(run(0, "dot -Tsvg tree.dot").out,
                    ">&lt;i id=&quot;x&quot;&gt;&amp;amp;\\</text>");
    assert_string_equal(run(0, "roundtree score ring:5 --dot - | dot -Tplain | grep -c ^edge").out,
                        "8\n");
}

static void only_a_terminal_gets_progress_and_colour(void **state) {
    /* Waiting for its input takes it past the first, quiet second. */
    const char *slow = "(sleep 1.1; echo \"(0,1);\") | roundtree measure -";
    assert_contains(run(0, "TERM=xterm script -qec '%s' /dev/null", slow).out, "\r\033[K");
    assert_contains(run(0, "TERM=xterm script -qec 'roundtree score ring:3' /dev/null").out,
                    "\033[1m");
    assert_null(
        strchr(run(0, "NO_COLOR=1 TERM=xterm script -qec 'roundtree score ring:3' /dev/null").out,
               '\033'));
    assert_string_equal(run(0, "export TERM=xterm; %s", slow).err, "");
}

RUN_SHELL_TESTS(TEST(an_analysis_leads_with_its_conclusion), TEST(a_tree_of_1024_fits_the_page),
                TEST(tune_draws_a_front_for_each_size), TEST(an_audits_sites_sort),
                TEST(names_stay_text_in_html_and_dot),
                TEST(only_a_terminal_gets_progress_and_colour))
