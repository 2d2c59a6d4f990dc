/* The manual must stay true. */
#include "support/shell.h"

#include <ctype.h>
#include <glob.h>

/* In place, since the terminal's width decides where lines wrap. */
static char *with_single_blanks(char *text) {
    char *out = text;
    for (const char *in = text; *in; in++)
        if (!isspace((unsigned char)*in) || (out > text && out[-1] != ' '))
            *out++ = isspace((unsigned char)*in) ? ' ' : *in;
    out[out > text && out[-1] == ' ' ? -1 : 0] = '\0';
    return text;
}

/* Returns how many passages the page quotes. "..." stands between them. */
static size_t assert_quotes(const char *page) {
    RT_OWNED char *printed = NULL;
    RT_OWNED char *quoted = NULL;
    rt_set_text(&printed, run(0, "cat printed").out);
    rt_set_text(&quoted, run(0, "sed -n '/^```text$/,/^```$/{s/^```.*/.../; p}' '%s'", page).out);
    size_t passages = 0;
    with_single_blanks(printed);
    for (char *passage = quoted, *end; (end = strstr(passage, "..."));
         passage = end + strlen("...")) {
        *end = '\0';
        assert_contains(printed, with_single_blanks(passage));
        passages += *passage != '\0';
    }
    return passages;
}

/* Each page's `sh` blocks run in order in a folder of their own, with ./app as the user's program.
 * Its `text` blocks must be in what they print. */
static void every_pages_commands_run_and_print_what_it_shows(void **state) {
    glob_t pages;
    size_t with_commands = 0;
    size_t passages = 0;
    assert_int_equal(glob(rt_phrase_of("%s/{README,docs/*}.md", getenv("SOURCE")).text, GLOB_BRACE,
                          NULL, &pages),
                     0);
    for (size_t i = 0; i < pages.gl_pathc; i++) {
        with_commands +=
            *run(0, "sed -n '/^```sh$/,/^```$/{/^```/!p}' '%s' | tee commands", pages.gl_pathv[i])
                 .out != '\0';
        run(0,
            "mkdir page-%zu; cd page-%zu; printf '#!/bin/sh\\nexec causes_job steady' "
            ">app; "
            "chmod +x app; "
            "ln -s $SOURCE/docs $SOURCE/job_scripts .; bash -ex ../commands 2>&1 >../printed | "
            "tail -n 8 >&2",
            i, i);
        passages += assert_quotes(pages.gl_pathv[i]);
    }
    globfree(&pages);
    assert_true(with_commands >= 6 && passages >= 6);
}

static void every_link_leads_somewhere(void **state) {
    write_text("links",
               "anchors() { sed -n 's/^#* //p' $1 | tr 'A-Z ' a-z- | tr -cd 'a-z0-9_\\n-'; }\n"
               "for page in $SOURCE/README.md $SOURCE/docs/*.md; do\n"
               "  grep -oP '\\]\\(\\K[^)]+' $page | while IFS='#' read -r file anchor; do\n"
               "    target=$(dirname $page)/${file:-$(basename $page)}\n"
               "    test -e $target && [[ ! $anchor || $(anchors $target | grep -x $anchor) ]] &&\n"
               "      echo sound || echo \"$page: $file#$anchor\"\n"
               "done; done | sort -u");
    assert_string_equal(run(0, "bash links").out, "sound\n");
}

static void the_examples_in_the_help_run(void **state) {
    write_text("app", "#!/bin/sh\nexec causes_job steady\n");
    run(0, "chmod +x app; roundtree score ring:2 --json before.json; cp before.json after.json; "
           "$MPIRUN -n 2 roundtree audit -- ./app; "
           "for program in roundtree roundtree-mpi; do $program --help | sed -n "
           "'/^Examples:/,/^$/s/^  //p'; done >examples; "
           "test $(wc -l <examples) = 12 && bash -e examples");
}

static void the_generated_reference_is_current(void **state) {
    run(0, "mkdir -p fresh/man; $SOURCE/docs/generate.sh fresh && diff -r fresh/man "
           "$SOURCE/docs/man && diff fresh/commands.md $SOURCE/docs/commands.md && diff "
           "fresh/keys.md $SOURCE/docs/keys.md");
}

RUN_SHELL_TESTS(TEST(every_pages_commands_run_and_print_what_it_shows),
                TEST(every_link_leads_somewhere), TEST(the_examples_in_the_help_run),
                TEST(the_generated_reference_is_current))
