/* The manual must stay true. */
#include "support/shell.h"

#include <glob.h>

/* Each page's `sh` blocks run in order in a folder of their own, with ./app as the user's program.
 */
static void every_pages_commands_run(void **state) {
    glob_t pages;
    size_t with_commands = 0;
    assert_int_equal(glob(rt_phrase_of("%s/{README,docs/*}.md", getenv("SOURCE")).text, GLOB_BRACE,
                          NULL, &pages),
                     0);
    for (size_t i = 0; i < pages.gl_pathc; i++) {
        with_commands +=
            *run(0, "sed -n '/^```sh$/,/^```$/{/^```/!p}' '%s' | tee commands", pages.gl_pathv[i])
                 .out != '\0';
        run(0,
            "mkdir page-%zu; cd page-%zu; printf '#!/bin/sh\\nexec audited_job vectors' >app; "
            "chmod +x app; "
            "ln -s $SOURCE/docs $SOURCE/job_scripts .; bash -ex ../commands 2>&1 | tail -n 8 >&2",
            i, i);
    }
    globfree(&pages);
    assert_true(with_commands >= 6);
}

static void the_examples_in_the_help_run(void **state) {
    write_text("app", "#!/bin/sh\nexec audited_job vectors\n");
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

RUN_SHELL_TESTS(TEST(every_pages_commands_run), TEST(the_examples_in_the_help_run),
                TEST(the_generated_reference_is_current))
