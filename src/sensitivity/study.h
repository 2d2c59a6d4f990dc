/* The state of a study, which its steps share. sensitivity.h lists the steps. */
#ifndef RT_SENSITIVITY_STUDY_H
#define RT_SENSITIVITY_STUDY_H

#include "sensitivity/listing.h"
#include "sensitivity/printed.h"
#include "sensitivity/sensitivity.h"

/* How one run differs from the baseline. All zeros make a plain run. */
typedef struct rt_variation {
    rt_mover mover;          /* what it varies */
    bool is_remedy;          /* it holds movers still, so its results do not count as a change */
    rt_phrase replace;       /* the audit's --replace, such as "exact" or "shuffle:3" */
    rt_phrase otherwise;     /* --otherwise: what the sums get that `only` leaves out */
    const char *only;        /* --only; NULL to replace every sum */
    uint64_t seed;           /* of the random one among those two; 0 if neither is random */
    bool fixes_order;        /* --fix-order */
    uint64_t ranks, threads; /* 0 for the baseline's */
} rt_variation;

typedef struct rt_trial_run {
    rt_mover mover;
    bool is_remedy;
    uint64_t ranks, threads; /* that it had; 0 where we do not know */
    bool failed;             /* it hung, or its exit status was not 0 */
    uint64_t command;        /* a hash of its command, which a rerun shares */
    rt_listing files;        /* those that it wrote or read; see written.h */
    rt_reading *readings;    /* one for each of the study's values */
    /* A hash of the results of all its sums, or 0 if its audit does not have them all. */
    uint64_t sums;
    bool has_read_sums;
} rt_trial_run;

typedef enum rt_source_kind {
    RT_STANDARD_OUTPUT,
    RT_STANDARD_ERROR,
    RT_WATCHED_FILE,
    RT_WRITTEN_FILE, /* any that the baseline wrote */
} rt_source_kind;

/* A place that values are read from. The first source is standard output or the --watch-file. */
typedef struct rt_source {
    rt_source_kind kind;
    const char *file; /* its name; NULL for the two streams */
    bool is_appended; /* each run adds to what the earlier ones wrote, so no run's part is known */
    rt_file_form form;
    rt_watcher watcher; /* has its values; a file that is not read by lines has just one */
    size_t first_value; /* the index of the first of those among the study's */
} rt_source;

/* A move is within a tolerance if it is within either part. */
typedef rt_move rt_tolerance;

/* What the runs so far show of one value. evidence.c keeps it up to date. */
typedef struct rt_evidence {
    bool varies_anyway;     /* runs with the same sums disagree on it, or are assumed to */
    bool is_assumed;        /* it only looks like a timing or an amount of memory */
    bool has_moved;         /* some run differs from the baseline */
    bool is_past_tolerance; /* and by more than the tolerance */
    bool was_repeated;      /* a rerun with the same seed made such a change again */
    bool describes_split;   /* see split.h; runs with another split then do not count */
    bool varies_elsewhere;  /* runs with the same other split disagree on it */
    bool moves_with_split;  /* a run with another split differs from the baseline */
    size_t distinct_readings;
    double chance; /* that a value which varies at random would agree so well with the sums */
} rt_evidence;

typedef struct rt_studied_value {
    const rt_value *value;
    size_t source;
    rt_tolerance tolerance;
    rt_evidence evidence;
    rt_response verdict;
    rt_choices moved_by;
} rt_studied_value;

/* The plain runs come first. There are two of them, or three if those differ. */
enum { RT_BASELINE, RT_SECOND_PLAIN };

typedef struct rt_study {
    const rt_sensitivity *settings;
    rt_study_result *result;
    rt_texts launcher;      /* the words of --launch, with {ranks} where the rank count goes */
    char folder[PATH_MAX];  /* that holds the runs, as an absolute path */
    int lock;               /* a descriptor that locks the folder; -1 until it is taken */
    bool has_input;         /* whether the runs get a standard input */
    char here[PATH_MAX];    /* the working folder, as an absolute path */
    rt_texts outside_files; /* the files outside it that the job's arguments name */
    rt_listing start;       /* all of those files, as they were when the study began */
    double timeout;         /* for each run, in seconds; it may be infinite */

    RT_LIST_OF(rt_trial_run) runs; /* with the same indices as the result's run_log */
    /* The planned runs that follow the plain ones. The first has exact sums, and the shuffle with
     * the seed s is item s. After these come the runs that judging and explaining add. */
    RT_LIST_OF(rt_variation) plan;
    size_t exact_run; /* the index of the plan's first run among the runs */

    RT_LIST_OF(rt_source) sources;
    RT_LIST_OF(rt_studied_value) values; /* those of all the sources, in order */
} rt_study;

/* The plain runs, the exact one and the variations. */
static inline size_t rt_planned_runs(const rt_study *study) {
    return study->exact_run + study->plan.count;
}

/* Those of them that were made. A study can stop early, and it can add runs after them. */
static inline size_t rt_planned_runs_made(const rt_study *study) {
    return RT_MIN(rt_planned_runs(study), study->runs.count);
}

static inline rt_variation rt_planned_variation(const rt_study *study, size_t run) {
    return run < study->exact_run ? (rt_variation){0} : study->plan.items[run - study->exact_run];
}

static inline bool rt_has_other_split(const rt_study *study, size_t run) {
    return rt_changes_split(study->runs.items[run].mover);
}

/* Whether what the run printed for this value says anything about the value. */
static inline bool rt_run_counts_for(const rt_study *study, size_t value, size_t run) {
    const rt_trial_run *trial = &study->runs.items[run];
    return !trial->failed && !trial->is_remedy &&
           !(rt_has_other_split(study, run) && study->values.items[value].evidence.describes_split);
}

/* Whether the value has moved, and what the study varied is still the suspect. */
static inline bool rt_is_open(const rt_evidence *evidence) {
    return evidence->has_moved && !evidence->varies_anyway;
}

static inline rt_reading rt_reading_of(const rt_study *study, size_t value, size_t run) {
    return study->runs.items[run].readings[value];
}

static inline const char *rt_folder_of_run(const rt_study *study, size_t run) {
    return study->result->document.run_log.items[run].folder;
}

/* The file that holds the runs' standard input. */
static inline rt_file_path rt_input_file_of(const rt_study *study) {
    return rt_path_in(study->folder, "stdin");
}

#endif
