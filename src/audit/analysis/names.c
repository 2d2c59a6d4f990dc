#include "audit/analysis/names.h"

#include "base/hash.h"

/* Each level adds to the one before. */
typedef enum detail {
    BRIEF,
    WITH_FORKS, /* the frames at which other paths branch off */
    WITH_KIND,  /* the site's type and rank count, or why it was skipped */
    IN_FULL,    /* all template arguments, and the path's key */
    DETAILS,
} detail;

typedef struct tally {
    uint64_t key;
    size_t count;
    uint64_t latest; /* whoever counted last, so that nobody counts twice */
} tally;

static rt_status count_once(rt_keyed *tallies, uint64_t key, uint64_t who) {
    tally *t;
    RT_TRY(RT_INTERN(t, tallies, key));
    t->count += t->count == 0 || t->latest != who;
    t->latest = who;
    return RT_OK;
}

static size_t count_of(const rt_keyed *tallies, uint64_t key) {
    const tally *t = rt_keyed_find(tallies, key);
    return t ? t->count : 0;
}

static uint64_t key_of(const rt_frame *frame) {
    return rt_hash_text(rt_hash_text(0, frame->function ? frame->function : ""),
                        rt_frame_location(frame).text);
}

/* How many different paths have each frame, and each run of frames from the MPI call outwards. */
typedef struct census {
    rt_keyed frames, prefixes, paths;
} census;

static void census_clear(census *c) {
    rt_keyed_clear(&c->frames);
    rt_keyed_clear(&c->prefixes);
    rt_keyed_clear(&c->paths);
}

static rt_status count_path(census *c, const rt_call_path *path) {
    uint64_t whole = 0;
    for (size_t i = 0; i < path->stack.count; i++)
        whole = rt_hash(whole, key_of(&path->stack.items[i]));
    if (count_of(&c->paths, whole) > 0)
        return RT_OK;
    RT_TRY(count_once(&c->paths, whole, 0));
    for (uint64_t i = 0, prefix = 0; i < path->stack.count; i++) {
        uint64_t key = key_of(&path->stack.items[i]);
        RT_TRY(count_once(&c->frames, key, whole));
        RT_TRY(count_once(&c->prefixes, prefix = rt_hash(prefix, key), whole));
    }
    return RT_OK;
}

/* Whether the frame is the user's own code, rather than an installed library's. */
static bool is_users(const rt_frame *frame) {
    const char *home = frame->module ? frame->module : frame->file; /* Python has no module */
    if (!home)
        return true;
    return !rt_after_prefix(home, "/usr/lib") && !rt_after_prefix(home, "/lib") &&
           !rt_after_prefix(home, "/usr/bin/") && !strstr(home, "-packages/") &&
           !strstr(home, "/lib/python") && !rt_after_prefix(home, "<") &&
           !(frame->file && rt_after_prefix(frame->file, "/usr/include/"));
}

/* How much a reader learns from the frame. */
static int worth_of(const rt_frame *frame) {
    return !frame->function ? 0 : 1 + (frame->file != NULL) + 2 * is_users(frame);
}

/* Marks the frames at which other paths branch off. */
static void find_forks(const census *c, const rt_call_path *path, bool *is_fork) {
    size_t sharing = SIZE_MAX;
    for (uint64_t i = 0, prefix = 0; i < path->stack.count; i++) {
        size_t still =
            count_of(&c->prefixes, prefix = rt_hash(prefix, key_of(&path->stack.items[i])));
        is_fork[i] = i > 0 && still < sharing;
        sharing = still;
    }
}

/* Only a frame that is unique to the path, or a fork, can lead its name. Being unique counts
 * for much if the frame has a function, and otherwise only breaks a tie. */
static int worth_as_lead(const rt_frame *frame, bool is_unique, bool is_fork) {
    enum { UNIQUE_FUNCTION = 8, UNIQUE_ADDRESS = 1 };
    int worth = 2 * worth_of(frame);
    if (is_unique)
        return worth + (frame->function ? UNIQUE_FUNCTION : UNIQUE_ADDRESS);
    return is_fork ? worth : -1;
}

/* The frame with which the name starts. Of frames that are worth the same, it is the innermost. */
static size_t find_lead(const census *c, const rt_call_path *path, const bool *is_fork) {
    size_t lead = 0;
    int most = -1;
    for (size_t i = 0; i < path->stack.count; i++) {
        const rt_frame *frame = &path->stack.items[i];
        int worth = worth_as_lead(frame, count_of(&c->frames, key_of(frame)) == 1, is_fork[i]);
        if (worth > most) {
            most = worth;
            lead = i;
        }
    }
    return lead;
}

/* Long lists of template arguments are left out until they are needed. */
static void print_function(FILE *out, const char *function, detail level) {
    enum { LONGEST_WITH_ARGUMENTS = 60 };
    bool whole = level == IN_FULL || strlen(function) <= LONGEST_WITH_ARGUMENTS ||
                 strstr(function, "operator");
    for (int depth = 0; *function; function++) {
        depth -= !whole && *function == '>' && depth > 0;
        if (depth == 0)
            fputc(*function, out);
        if (!whole && *function == '<' && depth++ == 0)
            fputs("…", out);
    }
}

static void print_frame(FILE *out, const rt_frame *frame, detail level) {
    rt_phrase location = rt_frame_location(frame);
    if (!frame->function) {
        fputs(location.text, out);
        return;
    }
    print_function(out, frame->function, level);
    fprintf(out, " (%s)", location.text);
}

static bool same_function(const rt_frame *a, const rt_frame *b) {
    return a->function && b->function && strcmp(a->function, b->function) == 0;
}

static void print_name(FILE *out, const census *c, const rt_wanted_path *wanted,
                       const bool *is_fork, detail level) {
    const rt_frame *frames = wanted->path->stack.items;
    size_t count = wanted->path->stack.count;
    size_t lead = find_lead(c, wanted->path, is_fork);
    size_t inner = 0;
    size_t outer = lead;
    while (inner < lead && !frames[inner].function)
        inner++;
    while (outer + 1 < count && !frames[outer].function)
        outer++;
    print_frame(out, &frames[lead], level);
    if (outer > lead && frames[outer].function) {
        fputs(" in ", out);
        print_function(out, frames[outer].function, level);
    }
    if (inner < lead && (level > BRIEF || !same_function(&frames[inner], &frames[lead]))) {
        fputs(" → ", out);
        if (level > BRIEF)
            print_frame(out, &frames[inner], level);
        else
            print_function(out, frames[inner].function, level);
    }
    for (size_t i = 0; level >= WITH_FORKS && i < count; i++)
        if (i != lead && (i != inner || inner == lead) && (is_fork[i] || i == 0)) {
            fputs(i > lead ? ", from " : ", through ", out);
            print_frame(out, &frames[i], level);
        }
}

static rt_status set_name(const census *c, const rt_wanted_path *wanted, detail level) {
    rt_call_path *path = wanted->path;
    RT_OWNED bool *is_fork = NULL;
    RT_TRY(RT_NEW(is_fork, path->stack.count));
    find_forks(c, path, is_fork);
    size_t length;
    rt_release(&path->name);
    FILE *out = open_memstream(&path->name, &length);
    if (!out)
        return RT_FAIL(RT_FAILURE, "out of memory");
    if (path->stack.count > 0)
        print_name(out, c, wanted, is_fork, level);
    else
        fputs("an unknown place", out);
    rt_phrase marks = rt_phrase_of("%s", level >= WITH_KIND ? wanted->kind : "");
    if (level == IN_FULL) /* the compiler may have copied one line */
        rt_phrase_list(&marks, rt_phrase_of("path %06x", (unsigned)(wanted->key & 0xffffff)).text);
    if (marks.text[0])
        fprintf(out, " [%s]", marks.text);
    return fclose(out) == 0 ? RT_OK : RT_FAIL(RT_FAILURE, "out of memory");
}

rt_status rt_name_paths(const rt_wanted_path *paths, size_t count) {
    __attribute__((cleanup(census_clear)))
    census c = {RT_KEYED(tally), RT_KEYED(tally), RT_KEYED(tally)};
    for (size_t i = 0; i < count; i++)
        RT_TRY(count_path(&c, paths[i].path));
    for (detail level = BRIEF; level < DETAILS; level++) {
        RT_SCOPED_KEYED names = RT_KEYED(tally);
        for (size_t i = 0; i < count && level > BRIEF; i++)
            RT_TRY(count_once(&names, rt_hash_text(0, paths[i].path->name), i));
        for (size_t i = 0; i < count; i++)
            if (level == BRIEF || count_of(&names, rt_hash_text(0, paths[i].path->name)) > 1)
                RT_TRY(set_name(&c, &paths[i], level));
    }
    return RT_OK;
}
