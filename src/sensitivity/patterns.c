#include "sensitivity/patterns.h"

#include "base/hash.h"
#include "base/text.h"

#include <ctype.h>
#include <math.h>
#include <string.h>

rt_status rt_compile_pattern(const char *pattern, regex_t *compiled) {
    int code = regcomp(compiled, pattern, REG_EXTENDED);
    char problem[128] = "";
    if (code != 0)
        regerror(code, compiled, problem, sizeof problem);
    RT_REQUIRE(code == 0, "--watch '%.200s': %s", pattern, problem);
    if (compiled->re_nsub > 0)
        return RT_OK;
    regfree(compiled);
    return RT_FAIL(RT_BAD_INPUT,
                   "--watch '%.200s' needs brackets round the number, as in 'energy = *([^ ]+)'",
                   pattern);
}

/* A word after a number, as in "E = none" after "E = 7", does not take the number's place, since a
 * loose pattern may match a closing remark. It is kept beside the number, so that a change in
 * either shows. */
static void take_group(const char *group, rt_pattern_search *search) {
    const char *end = group;
    rt_reading found;
    if (rt_next_number(group, &end, &found)) {
        const char *end_of_word = end;
        while (isalnum((unsigned char)*end_of_word))
            end_of_word++;
        if (end_of_word > end) /* a short checksum such as 12ab */
            found.text = rt_text_reading(end, end_of_word).text;
    } else if (search->reading.found && !search->reading.is_text) {
        search->reading.text = rt_hash_text(search->reading.text, group);
        return;
    } else {
        found = rt_text_reading(group, group + strlen(group));
    }
    search->reading = found;
    snprintf(search->shown, sizeof search->shown, "%.47s", group);
}

static void keep_letters(const char *at, const char *end, rt_pattern_search *search) {
    size_t count = 0;
    for (; at < end && count + 1 < sizeof search->letters; at++)
        if (isalpha((unsigned char)*at))
            search->letters[count++] = *at;
    search->letters[count] = '\0';
}

/* Whether the line starts as the latest match did, and then has stars, NaN or infinity. */
static bool has_lost_its_number(const char *line, const char *letters) {
    if (!*letters)
        return false;
    const char *at = line;
    for (; *letters; at++)
        if (!*at || (isalpha((unsigned char)*at) && *at != *letters++))
            return false;
    at += strcspn(at, "*0123456789nNiI");
    return strncmp(at, "**", 2) == 0 || strncasecmp(at, "nan", 3) == 0 ||
           strncasecmp(at, "inf", 3) == 0;
}

void rt_search_line(const regex_t *pattern, const char *line, rt_pattern_search *search) {
    regmatch_t groups[2];
    bool has_matched = false;
    for (const char *at = line; regexec(pattern, at, 2, groups, at > line ? REG_NOTBOL : 0) == 0;
         at += RT_MAX(groups[0].rm_eo, 1)) {
        int length = groups[1].rm_eo - groups[1].rm_so;
        if (length > 0) {
            take_group(rt_phrase_of("%.*s", length, at + groups[1].rm_so).text, search);
            keep_letters(line, at + groups[1].rm_so, search);
            has_matched = true;
        }
        if (!*at)
            break;
    }
    if (!has_matched && has_lost_its_number(line, search->letters))
        search->reading.text = rt_hash(search->reading.text, 1);
}
