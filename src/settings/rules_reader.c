/* Both files are nested lists, each of which starts with its length:
 *
 *     tuned:  collectives > blocks by rank count > rules "BYTES ALGORITHM FANOUT SEGMENT"
 *     han:    collectives > levels > blocks by rank count > rules "BYTES COMPONENT"
 *
 * A block holds from its rank count up to the next block's, and a rule likewise by bytes. */
#include "settings/rules_reader.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

/* Open MPI's collectives in the order of its numbers for them, as han's file spells them. */
static const char *const collectives[] = {"allgather",
                                          "allgatherv",
                                          "allreduce",
                                          "alltoall",
                                          "alltoallv",
                                          "alltoallw",
                                          "barrier",
                                          "bcast",
                                          "exscan",
                                          "gather",
                                          "gatherv",
                                          "reduce",
                                          "reduce_scatter",
                                          "reduce_scatter_block",
                                          "scan",
                                          "scatter",
                                          "scatterv",
                                          "neighbor_allgather",
                                          "neighbor_allgatherv",
                                          "neighbor_alltoall",
                                          "neighbor_alltoallv",
                                          "neighbor_alltoallw"};
static const char *const components[] = {"self", "basic", "libnbc", "tuned", "sm", "adapt", "han"};
static const char *const levels[] = {"intra_node", "inter_node", "global_communicator"};

enum { TUNED = 3, HAN = 6, WHOLE_COMMUNICATOR = 2 };

typedef struct reader {
    const char *at;
    size_t line;
    rt_mpi_release release;
    const rt_call_range *calls;
    bool is_han;
    bool has_fifth_number; /* a rule of tuned's may have one, in version 2 of the file */
    rt_phrase mistake; /* the first; from then on every number reads as 0, which ends all lists */
} reader;

static void refuse(reader *r, const char *why) {
    if (!r->mistake.text[0])
        r->mistake = rt_phrase_of("on line %zu, %s", r->line, why);
}

/* Returns false if nothing is left to read. */
static bool skip_to_word(reader *r, const char *wanted) {
    while (isspace((unsigned char)*r->at) || *r->at == '#') {
        r->line += *r->at == '\n';
        r->at += *r->at == '#' ? strcspn(r->at, "\n") : 1;
    }
    if (!*r->at && !r->mistake.text[0])
        r->mistake = rt_phrase_of("it ends where %s should follow", wanted);
    return !r->mistake.text[0];
}

/* Open MPI passes over whatever is not a number, and reads 010 as octal. */
static long read_number(reader *r, const char *wanted) {
    for (; skip_to_word(r, wanted); r->at++) {
        char *end;
        long number = strtol(r->at, &end, 0);
        if (end == r->at)
            continue;
        r->at = end;
        if (number >= 0)
            return number;
        refuse(r, rt_phrase_of("%s is negative", wanted).text);
        break;
    }
    return 0;
}

/* Reads one of the names, and returns its place among them. That number may stand for the name,
 * except for a component. */
static long read_name(reader *r, const char *wanted, const char *const *names, size_t count) {
    if (!skip_to_word(r, wanted))
        return 0;
    size_t length = strcspn(r->at, " \t\r\n");
    rt_phrase word = rt_phrase_of("%.*s", (int)RT_MIN(length, 32), r->at);
    r->at += length;
    for (size_t i = 0; i < count; i++)
        if (strcmp(word.text, names[i]) == 0 ||
            (names != components && strcmp(word.text, rt_phrase_of("%zu", i).text) == 0))
            return (long)i;
    refuse(r, rt_phrase_of("'%s' is not %s", word.text, wanted).text);
    return 0;
}

static bool has_next(const reader *r, long done, long count) {
    return done < count && !r->mistake.text[0];
}

/* The size by which a call is looked up. For a scan, tuned takes one element for each rank. */
static uint64_t bytes_of(const rt_call *call) {
    uint64_t elements = rt_call_scans(call) ? (uint64_t)call->ranks
                                            : rt_call_slots(call) / rt_call_components(call);
    return elements * rt_call_element_bytes(call);
}

/* Reads what follows a rule's bytes, and returns the algorithm or the component. */
static long read_choice(reader *r) {
    if (r->is_han) {
        long component = read_name(r, "a component", components, RT_LENGTH(components));
        r->at += strspn(r->at, " \t");
        if (*r->at == '@') /* one of han's algorithms */
            r->at += strcspn(r->at, " \t\r\n");
        r->at += strspn(r->at, " \t");
        if (*r->at == '[') /* segment sizes */
            r->at += strcspn(r->at, "]\n");
        return component;
    }
    long algorithm = read_number(r, "a rule's algorithm");
    read_number(r, "a rule's fan-out");
    read_number(r, "a rule's segment size");
    if (r->has_fifth_number && isdigit((unsigned char)r->at[strspn(r->at, " \t")]))
        read_number(r, "a rule's limit on requests");
    return algorithm;
}

static void take_rule(const reader *r, long choice, rt_rules_reading *found) {
    if (found->line == 0 && (r->is_han || choice != 0)) {
        found->line = r->line;
        found->algorithm = choice;
    }
    found->passes_on |= r->is_han && choice != HAN;
    found->passes_to_tuned |= r->is_han && choice == TUNED;
}

static rt_rules_reading read_rules(reader *r) {
    rt_rules_reading found = {0};
    bool is_past = false;
    long count = read_number(r, "a number of rules");
    for (long i = 0; has_next(r, i, count); i++) {
        uint64_t bytes = (uint64_t)read_number(r, "a rule");
        if (i == 0 && bytes > (r->is_han ? 1 : 0))
            refuse(r, "the first rule for a rank count must start at 0 bytes");
        long choice = read_choice(r);
        is_past |= bytes > bytes_of(&r->calls->longest);
        if (!is_past && bytes <= bytes_of(&r->calls->shortest)) /* earlier rules end too soon */
            found = (rt_rules_reading){0};
        if (!is_past)
            take_rule(r, choice, &found);
    }
    return found;
}

/* The first block also serves the communicators that are smaller than it says. */
static rt_rules_reading read_blocks(reader *r) {
    rt_rules_reading found = {0};
    bool is_past = false;
    long count = read_number(r, "a number of rank counts");
    for (long i = 0; has_next(r, i, count); i++) {
        long ranks = read_number(r, "a rank count");
        if (r->is_han && i == 0 && ranks != 1)
            refuse(r, "the first rank count must be 1");
        rt_rules_reading block = read_rules(r);
        is_past |= ranks > r->calls->shortest.ranks;
        if (i == 0 || !is_past)
            found = block;
    }
    return found;
}

/* A rule for one of han's stages counts, but the one for the whole communicator goes first. */
static rt_rules_reading read_levels(reader *r) {
    rt_rules_reading found = {0};
    long count = read_number(r, "a number of levels");
    for (long i = 0; has_next(r, i, count); i++) {
        long level = r->release.major >= 5 ? read_name(r, "a level", levels, RT_LENGTH(levels))
                                           : read_number(r, "a level");
        if (level > WHOLE_COMMUNICATOR)
            refuse(r, "a level must be 0, 1 or 2");
        rt_rules_reading block = read_blocks(r);
        if (level == WHOLE_COMMUNICATOR && block.line > 0)
            found = block;
        else if (found.line == 0)
            found.line = block.line;
    }
    return found;
}

static rt_rules_reading read_collectives(reader *r) {
    const long known = (long)RT_LENGTH(collectives);
    rt_rules_reading found = {0};
    long count = read_number(r, "the number of collectives");
    if (!r->is_han && count > known)
        refuse(r, "the number of collectives is more than there are");
    for (long i = 0; has_next(r, i, count); i++) {
        long id = r->is_han ? read_name(r, "a collective", collectives, RT_LENGTH(collectives))
                            : read_number(r, "a collective");
        if (id >= known) {
            refuse(r, rt_phrase_of("no collective has the number %ld", id).text);
            break;
        }
        rt_rules_reading own = r->is_han ? read_levels(r) : read_blocks(r);
        if (strcmp(collectives[id], rt_collective_names[r->calls->shortest.collective]) == 0)
            found = own;
    }
    found.mistake = r->mistake;
    return found;
}

static bool knows_file_versions(rt_mpi_release release) {
    return release.major == 4 ? !rt_is_release_before(release, 4, 1, 8)
                              : !rt_is_release_before(release, 5, 0, 7);
}

rt_rules_reading rt_read_tuned_rules(const char *text, rt_mpi_release release,
                                     const rt_call_range *calls) {
    reader r = {.at = text, .line = 1, .release = release, .calls = calls};
    const char *version = rt_after_prefix(text, "rule-file-version-");
    if (version && !knows_file_versions(release))
        refuse(&r, "rule-file-version needs Open MPI 4.1.8, 5.0.7 or later");
    if (version) {
        r.at = version;
        r.has_fifth_number = read_number(&r, "a version") > 1;
    }
    if (text[strspn(text, " \t\r\n")] == '{')
        r.mistake = rt_phrase_of("it is JSON, which needs Open MPI 6");
    return read_collectives(&r);
}

rt_rules_reading rt_read_han_rules(const char *text, rt_mpi_release release,
                                   const rt_call_range *calls) {
    reader r = {.at = text, .line = 1, .release = release, .calls = calls, .is_han = true};
    return read_collectives(&r);
}
