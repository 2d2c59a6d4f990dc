#include "report/audit_text.h"

#include "report/terminal.h"

#include <ctype.h>
#include <inttypes.h>

enum { MOST_SITES = 6, HEALTHY_SITES = 3, MOST_UNEXAMINED = 3, MOST_NOTES = 4 };

static const char *or_blank(const char *text) {
    return text ? text : "";
}

/* Such as ", with MPI_SUM on MPI_DOUBLE". The audits of older releases do not have it. */
static rt_phrase operands_of(const rt_audited_site *site) {
    if (!site->datatype)
        return (rt_phrase){""};
    return rt_phrase_of(", with %s on %.40s",
                        rt_is_chosen(site->op) ? rt_predefined_op_names[site->op]
                                               : "the program's own op",
                        site->datatype);
}

rt_phrase rt_site_line(const rt_audited_site *site) {
    rt_phrase line = rt_phrase_of(
        "%s; %" PRIu64 " %s call%s on %" PRIu64 " rank%s%s.", rt_cause_label(site->cause),
        site->calls, rt_is_chosen(site->collective) ? rt_collective_names[site->collective] : "",
        rt_plural(site->calls), site->leaves, rt_plural(site->leaves), operands_of(site).text);
    line.text[0] = (char)toupper(line.text[0]);
    return line;
}

const char *rt_site_advice(const rt_audited_site *site) {
    if (site->advice)
        return site->advice;
    /* An audit of the first release has it as the site's last note. */
    return site->notes.count > 0 ? site->notes.items[site->notes.count - 1] : "";
}

rt_phrase rt_unexamined_line(const rt_unexamined *calls) {
    return rt_phrase_of("%" PRIu64 " call%s%s%.480s: %s.", calls->calls, rt_plural(calls->calls),
                        calls->call.name ? " from " : "", or_blank(calls->call.name),
                        or_blank(calls->description));
}

size_t rt_frame_count(const rt_call_path *path) {
    return path->stack.count > 0 ? path->stack.count : path->location != NULL;
}

rt_phrase rt_frame_line(const rt_call_path *path, size_t index) {
    const rt_frame *frame = path->stack.count > 0 ? &path->stack.items[index] : &path->innermost;
    rt_phrase place =
        frame->file ? rt_phrase_of("%s:%.0f", frame->file, frame->line) : rt_frame_location(frame);
    return frame->function ? rt_phrase_of("%.400s at %s", frame->function, place.text) : place;
}

static void print_site(FILE *out, const rt_audited_site *site) {
    char text[2 * sizeof(rt_phrase)];
    snprintf(text, sizeof text, "%s %s", rt_site_line(site).text, rt_site_advice(site));
    rt_print_wrapped(out, rt_phrase_of("%-3" PRIu64 " ", site->site).text,
                     or_blank(site->call.name));
    rt_print_wrapped(out, "    ", text);
}

static bool matters(const rt_audited_site *site) {
    switch (rt_cause_info_of(site->cause)->class) {
    case RT_CLASS_FAULT:
    case RT_CLASS_UNKNOWN:
    case RT_CLASS_SUSPECT:
    case RT_CLASS_LOSS:
    case RT_CLASS_CAVEAT: return !rt_is_trivial_site(site);
    case RT_CLASS_NO_SUM:
    case RT_CLASS_UNEXAMINED:
    case RT_CLASS_UNSAMPLED:
    case RT_CLASS_HEALTHY: break;
    }
    return false;
}

/* Counts the sites that were not shown, by their causes. */
static void print_other_sites(FILE *out, const rt_audit_result *audit, const bool *shown) {
    size_t sites[RT_CAUSES] = {0};
    size_t trivial = 0;
    for (size_t i = 0; i < audit->results.count; i++) {
        const rt_audited_site *site = &audit->results.items[i];
        if (shown[i] || !rt_is_chosen(site->cause))
            continue;
        if (rt_is_trivial_site(site))
            trivial++;
        else
            sites[site->cause]++;
    }
    rt_phrase others = {""};
    for (size_t cause = 0; cause < RT_CAUSES; cause++)
        if (sites[cause] > 0)
            rt_phrase_list(
                &others,
                rt_phrase_of("%s (%zu)", rt_cause_label((rt_cause)cause), sites[cause]).text);
    if (trivial > 0)
        rt_phrase_list(&others,
                       rt_phrase_of("on one rank, where nothing is added (%zu)", trivial).text);
    if (others.text[0])
        rt_print_wrapped(out, "Other sites: ", rt_phrase_of("%s.", others.text).text);
}

/* Shows up to `most` of the sites that matter or, if none does, a few healthy ones. */
static rt_status print_sites(FILE *out, const rt_audit_result *audit, size_t most) {
    RT_OWNED bool *shown = NULL;
    RT_TRY(RT_NEW(shown, audit->results.count));
    bool any_matters = false;
    for (size_t i = 0; i < audit->results.count; i++)
        any_matters |= matters(&audit->results.items[i]);
    most = any_matters ? most : RT_MIN(most, HEALTHY_SITES);
    fputs(audit->results.count > 0 ? "\n" : "", out);
    for (size_t i = 0; i < audit->results.count && most > 0; i++) {
        const rt_audited_site *site = &audit->results.items[i];
        shown[i] = any_matters ? matters(site) : !rt_is_trivial_site(site);
        if (!shown[i])
            continue;
        print_site(out, site);
        most--;
    }
    print_other_sites(out, audit, shown);
    return RT_OK;
}

static void print_stack(FILE *out, const rt_call_path *path) {
    for (size_t i = 0; i < rt_frame_count(path); i++)
        rt_print_wrapped(out, "      ", rt_frame_line(path, i).text);
}

static void print_unexamined(FILE *out, const rt_audit_result *audit, size_t most, bool stacks) {
    size_t count = audit->unexamined.count;
    fputs(count > 0 ? "\nNot examined\n" : "", out);
    for (size_t i = 0; i < RT_MIN(count, most); i++) {
        rt_print_wrapped(out, "- ", rt_unexamined_line(&audit->unexamined.items[i]).text);
        if (stacks)
            print_stack(out, &audit->unexamined.items[i].call);
    }
    if (count > most)
        fprintf(out, "- Calls from %zu more place%s.\n", count - most, rt_plural(count - most));
}

void rt_print_remarks(FILE *out, const rt_view *view) {
    for (size_t i = 0; i < view->remarks.count; i++) {
        fputs(i == 0 ? "\n" : "", out);
        rt_print_wrapped(out, "", view->remarks.items[i]);
    }
    for (size_t i = 0; i < view->next_commands.count; i++) {
        fputs(i == 0 ? "\nNext: " : "  or: ", out);
        rt_print_clipped(out, view->next_commands.items[i], SIZE_MAX);
        fputc('\n', out);
    }
}

static rt_status print_screen(FILE *out, const rt_view *view, const rt_audit_result *audit,
                              size_t most) {
    size_t notes = RT_MIN(audit->notes.count, RT_MIN(most, MOST_NOTES));
    RT_TRY(print_sites(out, audit, most));
    print_unexamined(out, audit, RT_MIN(most, MOST_UNEXAMINED), false);
    fputs(notes > 0 ? "\nNotes\n" : "", out);
    for (size_t i = 0; i < notes; i++)
        rt_print_wrapped(out, "- ", audit->notes.items[i]);
    if (notes < audit->notes.count)
        fprintf(out, "- And %zu more, under --details.\n", audit->notes.count - notes);
    rt_print_remarks(out, view);
    return RT_OK;
}

/* Prints into memory with ever shorter lists, until the text fits a screen. */
rt_status rt_print_audit_screen(FILE *out, const rt_view *view, size_t lines_taken) {
    RT_SCOPED_RECORD(rt_audit_result, audit);
    RT_TRY(rt_get_record(view->document, rt_audit_result_schema(), &audit));
    size_t most = MOST_SITES;
    for (; most > 1; most--) {
        RT_OWNED char *text = NULL;
        size_t bytes = 0;
        FILE *trial = open_memstream(&text, &bytes);
        if (!trial)
            break;
        rt_status status = print_screen(trial, view, &audit, most);
        fclose(trial);
        size_t lines = lines_taken;
        for (size_t i = 0; i < bytes; i++)
            lines += text[i] == '\n';
        if (status != RT_OK || lines <= RT_SCREEN_LINES)
            break;
    }
    return print_screen(out, view, &audit, most);
}

rt_status rt_print_audit_sites(FILE *out, const json_t *document) {
    RT_SCOPED_RECORD(rt_audit_result, audit);
    RT_TRY(rt_get_record(document, rt_audit_result_schema(), &audit));
    size_t trivial = 0;
    for (size_t i = 0; i < audit.results.count; i++) {
        const rt_audited_site *site = &audit.results.items[i];
        trivial += rt_is_trivial_site(site);
        if (rt_is_trivial_site(site))
            continue;
        fputc('\n', out);
        print_site(out, site);
        print_stack(out, &site->call);
    }
    if (trivial > 0)
        fprintf(out, "\nOn one rank, where nothing is added: %zu site%s, which --json lists.\n",
                trivial, rt_plural(trivial));
    print_unexamined(out, &audit, SIZE_MAX, true);
    return RT_OK;
}
