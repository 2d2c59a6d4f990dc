#include "sensitivity/course.h"

#include "sensitivity/evidence.h"
#include "sensitivity/output.h"
#include "sensitivity/runs.h"
#include "sensitivity/sums.h"
#include "sensitivity/written.h"

enum { THIRD_PLAIN = RT_SECOND_PLAIN + 1, PLAIN_RUNS };

/* Every number that the plain runs printed, whatever the study itself compares. */
typedef struct printed {
    rt_watcher watcher;
    rt_reading *readings[PLAIN_RUNS];
} printed;

static void printed_clear(printed *p) {
    rt_watcher_clear(&p->watcher);
    for (size_t run = 0; run < PLAIN_RUNS; run++)
        free(p->readings[run]);
}

/* Output with too many numbers leaves `p` without values. */
static rt_status read_printed(const rt_study *study, size_t run, printed *p) {
    rt_file_path output = rt_path_in(rt_folder_of_run(study, run), "stdout");
    if (run == RT_BASELINE) {
        RT_SCOPED_BYTES text = {0};
        if (rt_read_lines(output.text, &text) != RT_OK ||
            rt_watcher_learn(&p->watcher, text.data) != RT_OK)
            rt_watcher_clear(&p->watcher);
    }
    RT_SCOPED_BYTES text = {0};
    if (p->watcher.values.count == 0)
        return RT_OK;
    RT_TRY(RT_NEW(p->readings[run], p->watcher.values.count));
    RT_TRY(rt_read_lines(output.text, &text));
    return rt_watcher_read(&p->watcher, text.data, p->readings[run]);
}

/* Counts, lines and long numbers show what a job did. Short fractions and times are too often
 * timings. */
static bool shows_the_course(const rt_value *value, rt_reading baseline) {
    return value->subject == RT_RESULT && !strcasestr(value->name, "time") &&
           (baseline.is_whole || baseline.is_text || baseline.digits >= RT_DIGITS_OF_A_RESULT);
}

static bool differ(const printed *p, size_t value, size_t a, size_t b) {
    return p->readings[a][value].found && p->readings[b][value].found &&
           rt_move_from(p->readings[a][value], p->readings[b][value]).relative > 0;
}

/* Whether the first run stands apart from the second in some such value, and the third, if it has
 * been made, sides with the second. */
static bool first_run_stands_apart(const printed *p) {
    for (size_t v = 0; v < p->watcher.values.count; v++)
        if (shows_the_course(&p->watcher.values.items[v], p->readings[RT_BASELINE][v]) &&
            differ(p, v, RT_BASELINE, RT_SECOND_PLAIN) &&
            !(p->readings[THIRD_PLAIN] && differ(p, v, RT_SECOND_PLAIN, THIRD_PLAIN)))
            return true;
    return false;
}

/* Whether a long result is new in every run, as when each goes on where the last one stopped. */
static bool keeps_moving_on(const printed *p) {
    enum { DIGITS_OF_NO_TIMING = 8 };
    for (size_t v = 0; v < p->watcher.values.count; v++)
        if (shows_the_course(&p->watcher.values.items[v], p->readings[RT_BASELINE][v]) &&
            rt_has_busy_digits(p->readings[RT_BASELINE][v], DIGITS_OF_NO_TIMING) &&
            differ(p, v, RT_BASELINE, RT_SECOND_PLAIN))
            return true;
    return false;
}

/* The first file that the first run wrote, and that this run did not; NULL if there is none. */
static const char *file_skipped_by(const rt_study *study, size_t run) {
    const rt_listing *written = &study->runs.items[RT_BASELINE].files;
    for (size_t i = 0; i < written->count; i++)
        if (!(written->items[i].flags & RT_IS_SHARED) &&
            !rt_counterpart_file(study, run, written->items[i].name))
            return written->items[i].name;
    return NULL;
}

/* Lists the files that the first run wrote, and that have one of these flags in the second. With no
 * flags it lists them all. Under --fresh, only those that the copies share can pass anything on. */
static void list_suspects(const rt_study *study, unsigned flags, rt_texts *names) {
    enum { MOST_NAMED = 100 };
    const rt_listing *written = &study->runs.items[RT_BASELINE].files;
    for (size_t i = 0; i < written->count && names->count < MOST_NAMED; i++) {
        const rt_listed_file *later =
            rt_find_file(&study->runs.items[RT_SECOND_PLAIN].files, written->items[i].name);
        if (study->settings->fresh && !(written->items[i].flags & RT_IS_SHARED))
            continue;
        if (!flags || (later ? later->flags & flags : flags & RT_MAY_BE_READ))
            rt_add_text(names, written->items[i].name);
    }
}

static bool has_suspect(const rt_study *study, unsigned flags) {
    RT_SCOPED_TEXTS names = {0};
    list_suspects(study, flags, &names);
    return names.count > 0;
}

static void blame_files(rt_study *study, rt_start start) {
    static const unsigned surest_first[] = {RT_WAS_READ, RT_MAY_BE_READ, 0};
    rt_study_result *result = study->result;
    result->start = start;
    for (size_t i = 0; i < RT_LENGTH(surest_first) && result->document.state_files.count == 0; i++)
        list_suspects(study, surest_first[i], &result->document.state_files);
    const rt_listing *written = &study->runs.items[RT_BASELINE].files;
    for (size_t i = 0; i < written->count; i++) {
        const rt_listed_file *file = &written->items[i];
        if (file->flags & RT_IS_SHARED)
            result->state_is_shared |= rt_has_text(&result->document.state_files, file->name);
        else if (file->flags & RT_WAS_CREATED)
            rt_add_text(&result->created_files, file->name);
    }
}

static bool skips_work(const rt_study *study, size_t run) {
    return !study->settings->fresh && file_skipped_by(study, run);
}

static rt_status ask_third_run(rt_study *study, printed *p, rt_sums_compared first_two) {
    study->exact_run++;
    RT_TRY(rt_make_run(study, &(rt_variation){0}, ", as the first two differ"));
    if (study->runs.items[THIRD_PLAIN].failed)
        return RT_OK;
    rt_sums_compared last_two;
    RT_TRY(rt_compare_sums(study, RT_SECOND_PLAIN, THIRD_PLAIN, &last_two));
    RT_TRY(read_printed(study, THIRD_PLAIN, p));
    bool was_read = has_suspect(study, RT_WAS_READ);
    if (first_two.calls_differ && (!last_two.calls_differ || was_read))
        blame_files(study, RT_MAKES_OTHER_REDUCTIONS);
    else if ((first_two.start_apart && (!last_two.start_apart || was_read)) ||
             (keeps_moving_on(p) && was_read) ||
             (first_run_stands_apart(p) && has_suspect(study, RT_WAS_READ | RT_MAY_BE_READ)))
        blame_files(study, RT_TAKES_ANOTHER_COURSE);
    else if (skips_work(study, RT_SECOND_PLAIN) && skips_work(study, THIRD_PLAIN)) {
        rt_add_text(&study->result->document.state_files, file_skipped_by(study, THIRD_PLAIN));
        blame_files(study, RT_TAKES_ANOTHER_COURSE);
    }
    return RT_OK;
}

/* The files that a run read as it found them, and then wrote. */
static void note_files_that_carry_over(rt_study *study) {
    const rt_listing *files = &study->runs.items[RT_SECOND_PLAIN].files;
    for (size_t i = 0; i < files->count; i++)
        if (files->items[i].flags & RT_WAS_READ && files->items[i].flags & RT_WAS_WRITTEN)
            rt_add_text(&study->result->document.state_files, files->items[i].name);
}

rt_status rt_check_start(rt_study *study) {
    __attribute__((cleanup(printed_clear))) printed p = {0};
    bool can_carry_over = has_suspect(study, 0);
    if (can_carry_over && study->runs.items[RT_SECOND_PLAIN].failed) {
        blame_files(study, RT_FAILS_THE_SECOND_TIME);
    } else if (can_carry_over) {
        rt_sums_compared sums;
        RT_TRY(rt_compare_sums(study, RT_BASELINE, RT_SECOND_PLAIN, &sums));
        RT_TRY(read_printed(study, RT_BASELINE, &p));
        RT_TRY(read_printed(study, RT_SECOND_PLAIN, &p));
        if (sums.calls_differ || skips_work(study, RT_SECOND_PLAIN) ||
            (has_suspect(study, RT_WAS_READ | RT_MAY_BE_READ) &&
             (sums.start_apart || first_run_stands_apart(&p))))
            RT_TRY(ask_third_run(study, &p, sums));
    }
    if (study->result->start == RT_STARTS_ALIKE)
        note_files_that_carry_over(study);
    return rt_records_status();
}

rt_status rt_check_originals(rt_study *study) {
    RT_SCOPED_LISTING now = {0};
    if (!study->settings->fresh ||
        rt_list_folder(study->here, &study->outside_files, &now) != RT_OK)
        return RT_OK;
    for (size_t i = 0; i < now.count; i++) {
        const rt_listed_file *old = rt_find_file(&study->start, now.items[i].name);
        if (S_ISREG(now.items[i].status.st_mode) && (!old || old->stamp != now.items[i].stamp))
            rt_add_text(&study->result->changed_originals, now.items[i].name);
    }
    for (size_t i = 0; i < study->start.count; i++)
        if (!rt_find_file(&now, study->start.items[i].name))
            rt_add_text(&study->result->changed_originals, study->start.items[i].name);
    return rt_records_status();
}
