#include "sensitivity/output.h"

#include "sensitivity/arrays.h"
#include "sensitivity/folder.h"
#include "sensitivity/written.h"

#include <unistd.h>

/* The texts that are followed line by line may hold so many values together. Longer ones are
 * arrays. */
enum { MOST_VALUES_IN_FILES = 100000, MOST_BYTES_BY_LINES = 4 << 20 };

static rt_status read_output(const char *file, rt_bytes *bytes) {
    struct stat status;
    RT_REQUIRE(stat(file, &status) != 0 || status.st_size <= RT_MOST_KEPT_BYTES,
               "%s: is past the limit of 256 MiB", file);
    RT_TRY_AT(file, rt_read_file(file, bytes));
    return RT_OK;
}

rt_status rt_keep_watched_file(const char *file, uint64_t stamp_before, const char *folder) {
    RT_SCOPED_BYTES bytes = {0};
    /* If this run did not write the file, it holds an earlier run's numbers. */
    if (rt_file_stamp(file) == 0 || rt_file_stamp(file) == stamp_before)
        return RT_OK;
    RT_TRY(read_output(file, &bytes));
    return rt_save_bytes(rt_path_in(folder, "watched"), &bytes);
}

rt_status rt_read_lines(const char *path, rt_bytes *text) {
    if (access(path, F_OK) != 0)
        return RT_NEW(text->data, 1);
    RT_TRY(read_output(path, text));
    for (size_t i = 0; i < text->size; i++)
        if (text->data[i] == '\0' || text->data[i] == '\r')
            text->data[i] = ' ';
    return RT_OK;
}

/* The path of a run's copy of a source. It is empty, or names no file, if there is no copy. */
static rt_file_path copy_of(const rt_study *study, const rt_source *source, size_t run) {
    switch (source->kind) {
    case RT_STANDARD_OUTPUT: return rt_path_in(rt_folder_of_run(study, run), "stdout");
    case RT_STANDARD_ERROR: return rt_path_in(rt_folder_of_run(study, run), "stderr");
    case RT_WATCHED_FILE: return rt_path_in(rt_folder_of_run(study, run), "watched");
    case RT_WRITTEN_FILE: break;
    }
    const rt_listed_file *file = rt_counterpart_file(study, run, source->file);
    return file ? rt_kept_copy_of(study, file) : (rt_file_path){""};
}

static void numbers_clear(rt_numbers *numbers) {
    free(numbers->items);
}

#define SCOPED_NUMBERS __attribute__((cleanup(numbers_clear))) rt_numbers

/* Standard error also has the remarks of the launcher, the libraries and the audit, which may
 * follow the variation. So we blank out each of its lines that has no number like a result. */
static void keep_lines_with_results(char *text) {
    for (char *line = text, *end; *line; line = end + (*end != '\0')) {
        end = line + strcspn(line, "\n");
        char line_break = *end;
        bool has_result = false;
        rt_reading reading;
        *end = '\0';
        for (const char *at = line; !has_result && rt_next_number(line, &at, &reading);)
            has_result = rt_has_busy_digits(reading, RT_DIGITS_OF_A_RESULT);
        if (!has_result)
            memset(line, ' ', (size_t)(end - line));
        *end = line_break;
    }
}

static rt_status read_text_of(const rt_source *source, const char *path, rt_bytes *text) {
    RT_TRY(rt_read_lines(path, text));
    if (source->kind == RT_STANDARD_ERROR)
        keep_lines_with_results(text->data);
    return RT_OK;
}

static rt_status learn_lines(const rt_study *study, rt_source *source) {
    RT_SCOPED_BYTES text = {0};
    RT_TRY(read_text_of(source, copy_of(study, source, RT_BASELINE).text, &text));
    return rt_watcher_learn(&source->watcher, text.data);
}

/* A .npy file of a type that we cannot read is compared by its bytes. */
static rt_status learn_whole_file(const rt_study *study, rt_source *source, bool has_numbers) {
    SCOPED_NUMBERS numbers = {0};
    bool is_array =
        has_numbers && rt_load_array(copy_of(study, source, RT_BASELINE).text, &numbers) == RT_OK;
    source->form = is_array ? RT_AS_ARRAY : RT_BY_BYTES;
    return rt_add_value(&source->watcher, RT_WHOLE_FILE, source->file);
}

/* `room` is the number of values that texts may still add. */
static rt_status learn_file(const rt_study *study, rt_source *source, unsigned flags,
                            size_t *room) {
    struct stat copy;
    if (flags & RT_IS_KEPT_TEXT && stat(copy_of(study, source, RT_BASELINE).text, &copy) == 0 &&
        copy.st_size <= MOST_BYTES_BY_LINES) {
        if (learn_lines(study, source) == RT_OK && source->watcher.values.count <= *room) {
            *room -= source->watcher.values.count;
            return RT_OK;
        }
        rt_watcher_clear(&source->watcher);
    }
    return learn_whole_file(study, source, flags & (RT_IS_KEPT_TEXT | RT_IS_KEPT_ARRAY));
}

static off_t bytes_kept_of(const rt_study *study, const rt_source *source) {
    struct stat copy;
    return stat(copy_of(study, source, RT_BASELINE).text, &copy) == 0 ? copy.st_size : 0;
}

/* Short files go first, so that long tables do not take the room of a log. */
static rt_status learn_files(rt_study *study) {
    enum { SHORT_BYTES = 256 << 10 };
    const rt_listing *files = &study->runs.items[RT_BASELINE].files;
    size_t room = MOST_VALUES_IN_FILES;
    RT_TRY(RT_RESERVE(study->sources.items, study->sources.capacity,
                      study->sources.count + files->count));
    size_t first = study->sources.count;
    for (size_t i = 0; i < files->count; i++) {
        const char *name = files->items[i].name;
        if (files->items[i].flags & RT_WAS_WRITTEN)
            study->sources.items[study->sources.count++] =
                (rt_source){RT_WRITTEN_FILE, name, .watcher.file = name};
    }
    for (int is_long = 0; is_long <= 1; is_long++)
        for (size_t i = first; i < study->sources.count; i++) {
            rt_source *source = &study->sources.items[i];
            if ((bytes_kept_of(study, source) > SHORT_BYTES) == is_long)
                RT_TRY(learn_file(study, source, rt_find_file(files, source->file)->flags, &room));
        }
    return rt_add_value(&study->sources.items[0].watcher, RT_COUNT_OF_FILES,
                        "the count of files that a plain run does not write");
}

static rt_status learn_first_source(rt_study *study) {
    rt_source *source = study->sources.items;
    if (!source->file)
        return learn_lines(study, source);
    RT_SCOPED_BYTES bytes = {0};
    RT_TRY_AT(source->file, read_output(copy_of(study, source, RT_BASELINE).text, &bytes));
    if (!memchr(bytes.data, '\0', bytes.size))
        return learn_lines(study, source);
    if (study->settings->patterns.count == 0)
        return learn_whole_file(study, source, rt_starts_as_npy(&bytes));
    RT_REQUIRE(!rt_starts_as_npy(&bytes),
               "--watch-file %s: is an array and not text; leave --watch out to compare its values",
               source->file);
    return learn_lines(study, source);
}

static rt_status learn_errors(rt_study *study) {
    RT_TRY(RT_RESERVE(study->sources.items, study->sources.capacity, study->sources.count + 1));
    rt_source *errors = &study->sources.items[study->sources.count++];
    *errors = (rt_source){RT_STANDARD_ERROR, .watcher.file = "stderr"};
    return learn_lines(study, errors);
}

/* The second plain run shows whether the job adds to a text, rather than writing it anew. A pattern
 * reads the last match, so it does not mind. */
static void find_appended_texts(rt_study *study) {
    for (size_t i = 0; i < study->sources.count && study->settings->patterns.count == 0; i++) {
        rt_source *source = &study->sources.items[i];
        RT_SCOPED_BYTES first = {0};
        RT_SCOPED_BYTES second = {0};
        source->is_appended =
            source->file && source->form == RT_BY_LINES &&
            rt_read_file(copy_of(study, source, RT_BASELINE).text, &first) == RT_OK &&
            rt_read_file(copy_of(study, source, RT_SECOND_PLAIN).text, &second) == RT_OK &&
            first.size > 0 && second.size > first.size &&
            memcmp(first.data, second.data, first.size) == 0;
    }
}

static rt_status learn_values(rt_study *study) {
    RT_TRY(learn_first_source(study));
    if (study->settings->patterns.count == 0 && !study->settings->watched_file)
        RT_TRY(learn_errors(study));
    if (rt_compares_files(study))
        RT_TRY(learn_files(study));
    for (size_t i = 0; i < study->sources.count; i++) {
        rt_source *source = &study->sources.items[i];
        source->first_value = study->values.count;
        RT_TRY(RT_RESERVE(study->values.items, study->values.capacity,
                          study->values.count + source->watcher.values.count));
        for (size_t j = 0; j < source->watcher.values.count; j++)
            study->values.items[study->values.count++] =
                (rt_studied_value){&source->watcher.values.items[j], .source = i};
    }
    return RT_OK;
}

static rt_status read_lines_of(const rt_source *source, const char *path, rt_reading *readings) {
    RT_SCOPED_BYTES text = {0};
    RT_TRY(read_text_of(source, path, &text));
    return rt_watcher_read(&source->watcher, text.data, readings);
}

/* A whole file's reading is just a hash of its contents. */
static rt_status read_whole_file(const rt_study *study, const rt_source *source, size_t run,
                                 rt_reading *reading) {
    *reading = (rt_reading){.value = NAN, .is_text = true};
    if (source->kind == RT_WATCHED_FILE) {
        RT_SCOPED_BYTES bytes = {0};
        if (rt_read_file(copy_of(study, source, run).text, &bytes) == RT_OK)
            *reading = rt_text_reading(bytes.data, bytes.data + bytes.size);
        return RT_OK;
    }
    const rt_listed_file *file = rt_counterpart_file(study, run, source->file);
    reading->found = file != NULL;
    reading->text = file ? file->stamp : 0;
    return RT_OK;
}

static rt_reading count_new_files(const rt_study *study, size_t run) {
    rt_reading count = {.digits = 1, .found = true, .is_whole = true};
    const rt_listing *files = &study->runs.items[run].files;
    for (size_t i = 0; i < files->count; i++)
        count.value += files->items[i].flags & RT_WAS_WRITTEN &&
                       !rt_written_by(&study->runs.items[RT_BASELINE], files->items[i].name);
    return count;
}

bool rt_has_baseline(const rt_study *study) {
    return !study->runs.items[RT_BASELINE].failed &&
           access(copy_of(study, study->sources.items, RT_BASELINE).text, F_OK) == 0;
}

rt_status rt_read_values(rt_study *study, size_t run) {
    if (run == RT_BASELINE)
        RT_TRY(learn_values(study));
    if (run == RT_SECOND_PLAIN)
        find_appended_texts(study);
    RT_TRY(RT_NEW(study->runs.items[run].readings, study->values.count));
    rt_reading *readings = study->runs.items[run].readings;
    const rt_source *first = study->sources.items;
    /* Patterns also match standard error. That is read first, so a match in the output wins. */
    if (study->settings->patterns.count > 0 && !first->file)
        RT_TRY(read_lines_of(first, rt_path_in(rt_folder_of_run(study, run), "stderr").text,
                             readings));
    for (const rt_source *source = first; source < first + study->sources.count; source++) {
        rt_reading *own = readings + source->first_value;
        if (source->form == RT_BY_LINES)
            RT_TRY(read_lines_of(source, copy_of(study, source, run).text, own));
        else
            RT_TRY(read_whole_file(study, source, run, own));
    }
    size_t last = first->watcher.values.count - 1;
    if (study->values.items[last].value->kind == RT_COUNT_OF_FILES)
        readings[last] = count_new_files(study, run);
    return RT_OK;
}

static rt_move move_of_reading(const rt_study *study, size_t value, size_t from, size_t to) {
    rt_reading a = rt_reading_of(study, value, from);
    rt_reading b = rt_reading_of(study, value, to);
    if (study->values.items[value].value->kind == RT_NUMBER_ON_A_LINE && (!a.found || !b.found))
        return (rt_move){0, 0};
    return rt_move_from(a, b);
}

bool rt_runs_differ_in(const rt_study *study, size_t value, size_t a, size_t b) {
    return move_of_reading(study, value, a, b).relative > 0;
}

/* If the bytes differ but no number does, something else has changed, such as a word. */
rt_move rt_move_between(const rt_study *study, size_t value, size_t from, size_t to) {
    const rt_source *source = &study->sources.items[study->values.items[value].source];
    rt_move by_readings = move_of_reading(study, value, from, to);
    SCOPED_NUMBERS a = {0};
    SCOPED_NUMBERS b = {0};
    if (source->form != RT_AS_ARRAY || by_readings.relative == 0 ||
        rt_load_array(copy_of(study, source, from).text, &a) != RT_OK ||
        rt_load_array(copy_of(study, source, to).text, &b) != RT_OK)
        return by_readings;
    rt_move by_values = rt_array_move(&a, &b);
    return by_values.relative > 0 ? by_values : by_readings;
}
