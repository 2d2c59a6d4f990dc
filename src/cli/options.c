#include "cli/options.h"

#include "base/text.h"

#include <getopt.h>
#include <inttypes.h>
#include <math.h>
#include <string.h>

/* getopt_long reports a command's flag i as FIRST_CODE + i, which is past every character. */
enum { MOST_FLAGS = 64, FIRST_CODE = 256 };

/* In "--json --csv x", the second flag is no value for the first. */
static rt_status set_text(const cli_flag *flag, const char *text, const char **field) {
    RT_REQUIRE(*text && !rt_after_prefix(text, "--"), "--%s needs a value, %s", flag->name,
               flag->argument);
    *field = text;
    return RT_OK;
}

static rt_status add_text(const cli_flag *flag, const char *text, cli_texts *field) {
    const char *item;
    RT_TRY(set_text(flag, text, &item));
    RT_REQUIRE(field->count < CLI_MOST_REPEATS, "--%s can be given %d times at most", flag->name,
               CLI_MOST_REPEATS);
    field->items[field->count++] = item;
    return RT_OK;
}

static rt_status set_whole(const cli_flag *flag, const char *text, uint64_t *field) {
    const char *end = text;
    RT_REQUIRE(rt_scan_amount(&end, field) && !*end && *field >= flag->least &&
                   *field <= flag->most,
               "--%s takes a whole number from %" PRIu64 " to %" PRIu64 ", not '%.80s'", flag->name,
               flag->least, flag->most, text);
    return RT_OK;
}

static rt_status set_real(const cli_flag *flag, const char *text, double *field) {
    const char *end = text;
    RT_REQUIRE(rt_scan_double(&end, field) && !*end && isfinite(*field) && *field >= 0,
               "--%s takes a number that is not negative, not '%.80s'", flag->name, text);
    return RT_OK;
}

static rt_status set(const cli_flag *flag, const char *text, cli_options *options) {
    void *field = (char *)options + flag->offset;
    switch (flag->kind) {
    case CLI_SWITCH: *(bool *)field = true; break;
    case CLI_TEXT: return set_text(flag, text, field);
    case CLI_TEXTS: return add_text(flag, text, field);
    case CLI_WHOLE: return set_whole(flag, text, field);
    case CLI_REAL: return set_real(flag, text, field);
    }
    return RT_OK;
}

static void set_default(const cli_flag *flag, cli_options *options) {
    void *field = (char *)options + flag->offset;
    if (flag->kind == CLI_WHOLE)
        *(uint64_t *)field = flag->initial;
    if (flag->kind == CLI_REAL)
        *(double *)field = NAN;
}

/* getopt_long gives ':' for a missing value and '?' for any other mistake. `optopt` is then the
 * code of a flag that takes no value, an unknown letter, or 0 for an unknown long flag. */
static rt_status require_known_flag(int code, const char *word) {
    RT_REQUIRE(code != ':', "%s needs a value", word);
    if (code != '?')
        return RT_OK;
    RT_REQUIRE(optopt < FIRST_CODE, "%.80s: this flag takes no value", word);
    RT_REQUIRE(optopt == 0, "unknown flag '-%c'; --help lists the flags", optopt);
    return RT_FAIL(RT_BAD_INPUT, "unknown flag '%.80s'; --help lists the flags", word);
}

/* getopt takes abbreviations, but each would break as soon as a new flag shared it. */
static bool is_spelled_out(const cli_flag *flag, char **argv) {
    bool value_is_own_word = optarg && optarg == argv[optind - 1];
    const char *given = argv[optind - (value_is_own_word ? 2 : 1)];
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
    optind = 0; /* makes getopt start afresh */
    opterr = 0; /* and print nothing */
    const char *letters = stop_at_operand ? "+:h" : ":h";
    for (int code; (code = getopt_long(argc, argv, letters, long_options, NULL)) != -1;) {
        RT_TRY(require_known_flag(code, argv[optind - 1]));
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
