#include "settings/rules_check.h"

#include "document/json.h"
#include "io/file.h"

#include <string.h>

/* The arguments of rt_check_rules_files. */
typedef struct check {
    const rt_rules_question *q;
    rt_texts *warnings, *notes;
} check;

/* To a library, "-" is a file like any other. */
static rt_status read_text(const rt_rules_file *file, rt_bytes *bytes) {
    return rt_read_file(strcmp(file->path, "-") == 0 ? "./-" : file->path, bytes);
}

/* Such as "allreduce of 8 to 4096 bytes on 4 ranks". */
static rt_phrase describe_calls(const rt_call_range *calls) {
    const rt_call *call = &calls->shortest;
    size_t first = rt_call_slots(call) * rt_formats[call->format].bytes;
    size_t last = rt_call_slots(&calls->longest) * rt_formats[calls->longest.format].bytes;
    rt_phrase text = rt_phrase_of("%s of %zu", rt_collective_names[call->collective], first);
    if (last > first)
        rt_phrase_append(&text, " to %zu", last);
    rt_phrase_append(&text, " bytes on %d ranks", call->ranks);
    return text;
}

static void warn_of_idle(const check *c, const rt_rules_file *file, rt_phrase why) {
    rt_add_note(c->warnings, "The rules file %.200s is idle: %s.", file->path, why.text);
}

static void warn_of_no_rule(const check *c, const rt_rules_file *file) {
    warn_of_idle(c, file,
                 rt_phrase_of("it chooses nothing for %s", describe_calls(&c->q->calls).text));
}

/* Reads one of Open MPI's files. If the library does not get its rules, or it is unknown how this
 * release reads them, this says so and returns false. */
static bool load(const check *c, rt_rules_kind kind, rt_rules_reading *reading) {
    const rt_rules_file *file = &c->q->files[kind];
    RT_SCOPED_BYTES bytes = {0};
    if (!file->path[0])
        return false;
    bool is_readable = read_text(file, &bytes) == RT_OK;
    if (!is_readable)
        rt_add_note(c->warnings,
                    "The rules file %.200s is missing or unreadable (%s), so Open MPI goes on "
                    "without it; check the path in %s.",
                    file->path, rt_last_error(), file->variable);
    if (!file->has_reader)
        warn_of_idle(c, file,
                     rt_phrase_of("it is for Open MPI's %s component, which is not loaded",
                                  kind == RT_HAN_RULES ? "han" : "tuned"));
    else if (!file->is_enabled)
        warn_of_idle(c, file,
                     rt_phrase_of("Open MPI reads it only with --mca %s 1", file->enabler));
    if (!is_readable || !file->has_reader || !file->is_enabled)
        return false;
    if (!rt_is_tested_release(c->q->release)) {
        rt_add_note(c->notes,
                    "The rules file %.200s is switched on, but its rules were not "
                    "checked, as this release may read them in its own way.",
                    file->path);
        return false;
    }
    *reading = (kind == RT_HAN_RULES ? rt_read_han_rules : rt_read_tuned_rules)(
        bytes.data, c->q->release, &c->q->calls);
    if (reading->mistake.text[0])
        warn_of_idle(c, file,
                     rt_phrase_of("Open MPI drops all of it, because %s", reading->mistake.text));
    return !reading->mistake.text[0];
}

/* Returns whether the file hands some of the calls whole to tuned. A call that han passes on may
 * look as if han had no part in it. */
static bool check_han(const check *c) {
    const rt_rules_file *file = &c->q->files[RT_HAN_RULES];
    rt_rules_reading reading;
    if (!load(c, RT_HAN_RULES, &reading))
        return false;
    bool is_consulted =
        strcmp(c->q->component, "han") == 0 || (c->q->han_goes_first && reading.passes_on);
    if (!is_consulted)
        warn_of_idle(c, file,
                     rt_phrase_of("it is for Open MPI's han component, but %s serves this %s",
                                  c->q->component,
                                  rt_collective_names[c->q->calls.shortest.collective]));
    else if (reading.line == 0)
        warn_of_no_rule(c, file);
    else
        rt_add_note(c->notes, "Line %zu of the rules file %.200s applies to %s.", reading.line,
                    file->path, describe_calls(&c->q->calls).text);
    return is_consulted && reading.passes_to_tuned;
}

/* A rule and a forced algorithm compete. The rule wins in version 4, and loses from version 5. */
static void check_rule_against_forcing(const check *c, const rt_rules_reading *reading) {
    const char *path = c->q->files[RT_TUNED_RULES].path;
    const char *variable = c->q->forced_variable;
    bool rule_wins = c->q->release.major < 5;
    if (variable && !rule_wins) {
        rt_add_note(c->warnings, "The rules file %.200s is overruled by %s; set that to 0.", path,
                    variable);
        return;
    }
    rt_add_note(c->notes, "Line %zu of the rules file %.200s chooses algorithm %ld for %s%s.",
                reading->line, path, reading->algorithm,
                c->q->calls.shortest.count == c->q->calls.longest.count ? "" : "some sizes of ",
                describe_calls(&c->q->calls).text);
    if (rule_wins && (variable || c->q->we_force))
        rt_add_note(c->warnings,
                    "In this Open MPI, the rules file %.200s overrules %s wherever it has a rule; "
                    "run without the file to force an algorithm.",
                    path, variable ? variable : "every library:NAME");
}

static void check_tuned(const check *c, bool han_passes_on) {
    const rt_rules_file *file = &c->q->files[RT_TUNED_RULES];
    const char *component = c->q->component;
    rt_collective collective = c->q->calls.shortest.collective;
    rt_rules_reading reading;
    if (!load(c, RT_TUNED_RULES, &reading))
        return;
    if (rt_blocking_form(collective) != collective)
        warn_of_idle(c, file,
                     rt_phrase_of("no rule can apply to a nonblocking call such as %s",
                                  rt_collective_names[collective]));
    else if (strcmp(component, "tuned") != 0 && !han_passes_on)
        rt_add_note(
            c->warnings,
            "The rules file %.200s is overruled: Open MPI's %s component serves this %s, so "
            "the rules reach at most its stages; --mca coll_%s_priority 0 sets it aside.",
            file->path, component, rt_collective_names[collective], component);
    else if (reading.line == 0)
        warn_of_no_rule(c, file);
    else
        check_rule_against_forcing(c, &reading);
}

/* MPICH has read both of its files, or it would not have started. */
static void check_mpich(const check *c) {
    const rt_rules_file *selection = &c->q->files[RT_MPICH_SELECTION];
    const rt_rules_file *device = &c->q->files[RT_DEVICE_SELECTION];
    const char *collective = rt_collective_names[c->q->calls.shortest.collective];
    if (device->path[0] && !device->has_reader)
        warn_of_idle(c, device, rt_phrase_of("this MPICH has no %s", device->variable));
    else if (device->path[0] && !c->q->device_serves)
        warn_of_idle(c, device,
                     rt_phrase_of("it is for MPICH's device layer, which is switched off "
                                  "for %s; see MPIR_CVAR_DEVICE_COLLECTIVES",
                                  collective));
    if (!selection->path[0])
        return;
    if (!selection->has_reader)
        warn_of_idle(c, selection, rt_phrase_of("this MPICH has no %s", selection->variable));
    else if (c->q->forced_variable)
        rt_add_note(c->warnings,
                    "The rules file %.200s is overruled by %s, wherever that algorithm suits the "
                    "call; unset that variable.",
                    selection->path, c->q->forced_variable);
    else if (c->q->device_serves)
        rt_add_note(
            c->notes,
            "MPICH has read the rules file %.200s. Its device layer gets each %s first, and "
            "may leave the file only some stages of it, or none.",
            selection->path, collective);
    else
        rt_add_note(c->notes, "MPICH chooses the algorithm of %s by the rules file %.200s.",
                    collective, selection->path);
}

void rt_check_rules_files(const rt_rules_question *question, rt_texts *warnings, rt_texts *notes) {
    const check c = {question, warnings, notes};
    check_tuned(&c, check_han(&c));
    check_mpich(&c);
}

rt_phrase rt_check_selection_file(const rt_rules_file *file) {
    RT_SCOPED_BYTES bytes = {0};
    json_error_t error;
    if (read_text(file, &bytes) != RT_OK)
        return rt_phrase_of("The rules file %.200s is missing or unreadable (%s), so MPICH will "
                            "fail to start; check the path in %s.",
                            file->path, rt_last_error(), file->variable);
    RT_OWNED_BY(json_t) *selection = json_loads(bytes.data, JSON_DISABLE_EOF_CHECK, &error);
    if (!selection)
        return rt_phrase_of("The rules file %.200s is not valid JSON at line %d, so MPICH may fail "
                            "to start; check the path in %s.",
                            file->path, RT_MAX(error.line, 1), file->variable);
    return (rt_phrase){""};
}
