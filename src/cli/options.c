#include "cli/options.h"

#include "base/text.h"

#include <getopt.h>
#include <inttypes.h>
#include <math.h>
#include <string.h>

enum { MOST_FLAGS = 64, FIRST_CODE = 256 };

static rt_status set(const cli_flag *flag, const char *text, cli_options *options) {
    void *field = (char *)options + flag->offset;
    const char *end = text;
    uint64_t *count = field;
    double *real = field;
    cli_texts *texts = field;
    switch (flag->kind) {
    case CLI_SWITCH: *(bool *)field = true; break;
    case CLI_TEXT:
    case CLI_TEXTS:
        RT_REQUIRE(*text && !rt_after_prefix(text, "--"), "--%s needs a value, %s", flag->name,
                   flag->argument);
        RT_REQUIRE(flag->kind == CLI_TEXT || texts->count < CLI_MOST_REPEATS,
                   "--%s can be given %d times at most", flag->name, CLI_MOST_REPEATS);
        *(flag->kind == CLI_TEXT ? (const char **)field : &texts->items[texts->count++]) = text;
        break;
    case CLI_COUNT:
        RT_REQUIRE(rt_scan_amount(&end, count) && !*end && *count >= flag->least &&
                       *count <= flag->most,
                   "--%s takes a whole number from %" PRIu64 " to %" PRIu64 ", not '%.80s'",
                   flag->name, flag->least, flag->most, text);
        break;
    case CLI_REAL:
        RT_REQUIRE(rt_scan_double(&end, real) && !*end && isfinite(*real) && *real >= 0,
                   "--%s takes a number that is not negative, not '%.80s'", flag->name, text);
        break;
    }
    return RT_OK;
}

static void set_default(const cli_flag *flag, cli_options *options) {
    void *field = (char *)options + flag->offset;
    if (flag->kind == CLI_COUNT)
        *(uint64_t *)field = flag->initial;
    if (flag->kind == CLI_REAL)
        *(double *)field = NAN;
}

/* getopt takes abbreviations, but each would break as soon as a new flag shared it. */
static bool is_spelled_out(const cli_flag *flag, char **argv) {
    const char *given = argv[optind - (optarg && optarg == argv[optind - 1] ? 2 : 1)];
    return strcspn(given + 2, "=") == strlen(flag->name);
}

rt_status cli_parse(const char *flag_names, bool stop_at_operand, int argc, char **argv,
                    cli_options *options) {
    const cli_flag *flags[MOST_FLAGS];
    struct option long_options[MOST_FLAGS + 1] = {0};
    rt_phrase all_names = rt_phrase_of("%s help version", flag_names);
    const char *names = all_names.text;
    *options = (cli_options){0};
    for (int i = 0; i < MOST_FLAGS && (flags[i] = cli_next_flag(&names)); i++) {
        long_options[i] =
            (struct option){flags[i]->name, flags[i]->argument != NULL, NULL, FIRST_CODE + i};
        set_default(flags[i], options);
    }
    optind = 0;
    opterr = 0;
    for (int code; (code = getopt_long(argc, argv, stop_at_operand ? "+:h" : ":h", long_options,
                                       NULL)) != -1;) {
        RT_REQUIRE(code != ':', "%s needs a value", argv[optind - 1]);
        RT_REQUIRE(code != '?' || optopt < FIRST_CODE, "%.80s: this flag takes no value",
                   argv[optind - 1]);
        RT_REQUIRE(code != '?' || optopt == 0, "unknown flag '-%c'; --help lists the flags",
                   optopt);
        RT_REQUIRE(code != '?', "unknown flag '%.80s'; --help lists the flags", argv[optind - 1]);
        if (code == 'h') {
            options->help = true;
            continue;
        }
        const cli_flag *flag = flags[code - FIRST_CODE];
        RT_REQUIRE(is_spelled_out(flag, argv), "write --%s in full", flag->name);
        RT_TRY(set(flag, optarg, options));
    }
    options->operands = argv + optind;
    options->operand_count = (size_t)(argc - optind);
    return RT_OK;
}
