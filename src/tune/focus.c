#include "tune/focus.h"

static bool is_tunable(const rt_audited_site *site) {
    rt_call unused;
    return rt_tunable_call(site, &unused);
}

static bool is_listed(const char *path, const char *list) {
    for (size_t length; path && *list; list += length + (list[length] == ',')) {
        length = strcspn(list, ",");
        if (length == strlen(path) && strncmp(list, path, length) == 0)
            return true;
    }
    return false;
}

static bool matches(const rt_audited_site *site, const char *pattern) {
    const char *paths = rt_after_prefix(pattern, RT_PATH_PREFIX);
    return (paths && is_listed(site->path, paths)) || rt_path_matches(&site->call, pattern);
}

static bool weigh_pattern(const rt_audit_result *audit, const char *pattern, double *weights) {
    bool found = false;
    for (size_t i = 0; i < audit->results.count; i++)
        if (is_tunable(&audit->results.items[i]) && matches(&audit->results.items[i], pattern)) {
            weights[i] = 1;
            found = true;
        }
    return found;
}

static double sums_of(const rt_audited_site *site) {
    double sums = 0;
    for (size_t i = 0; i < site->counts.count; i++)
        sums += rt_sums_at(site, &site->counts.items[i]);
    return sums;
}

/* One call path may be several sites, with other types or communicators. All their sums share the
 * culprit's weight equally. */
static bool weigh_culprit(const rt_audit_result *audit, const rt_culprit *culprit, double weight,
                          double *weights) {
    const char *path = culprit->path ? culprit->path : "";
    double sums = 0;
    for (size_t i = 0; i < audit->results.count; i++)
        if (is_tunable(&audit->results.items[i]) && is_listed(audit->results.items[i].path, path))
            sums += sums_of(&audit->results.items[i]);
    for (size_t i = 0; i < audit->results.count && sums > 0; i++)
        if (is_listed(audit->results.items[i].path, path))
            weights[i] = weight / sums;
    return sums > 0;
}

static bool has_figure(const rt_culprit *culprit) {
    return culprit->effect > 0 && isfinite(culprit->effect);
}

/* A culprit that broke the job, or moved a checksum, has no figure. It counts like the largest. */
static rt_status weigh_study(const rt_audit_result *audit, const rt_sensitivity_result *study,
                             double *weights, rt_texts *notes) {
    const rt_culprit *end = RT_END(study->culprits.items, study->culprits.count);
    RT_REQUIRE(study->verdict != RT_UNAFFECTED,
               "the study found that no sum moves the answer, so there is nothing to weigh; tune "
               "without --study");
    RT_REQUIRE(
        study->culprits.count > 0,
        "the study names no site that moves the answer; sensitivity --locate looks for them");
    double largest = 0;
    bool found = false;
    for (const rt_culprit *culprit = study->culprits.items; culprit < end; culprit++)
        if (has_figure(culprit))
            largest = fmax(largest, culprit->effect);
    for (const rt_culprit *culprit = study->culprits.items; culprit < end; culprit++) {
        double weight = has_figure(culprit) ? culprit->effect / largest : 1;
        if (weigh_culprit(audit, culprit, weight, weights))
            found = true;
        else
            rt_add_note(notes,
                        "%.200s moves the answer, but is not among the audit's blocking allreduces "
                        "and reduces, so it was not tuned for.",
                        culprit->call.name ? culprit->call.name : "A site");
    }
    RT_REQUIRE(found, "none of the study's sites is a blocking allreduce or reduce in this audit; "
                      "the two must be of the same build of the program");
    return RT_OK;
}

rt_status rt_weigh_sites(const rt_audit_result *audit, const rt_focus *focus, double **weights,
                         rt_texts *notes) {
    RT_TRY(RT_NEW(*weights, audit->results.count));
    if (focus->study)
        return weigh_study(audit, focus->study, *weights, notes);
    bool found = focus->pattern_count == 0;
    for (size_t i = 0; i < audit->results.count && found; i++)
        (*weights)[i] = 1;
    for (size_t i = 0; i < focus->pattern_count; i++)
        if (weigh_pattern(audit, focus->patterns[i], *weights))
            found = true;
        else
            rt_add_note(notes, "--only '%.200s' matches no site that can be tuned.",
                        focus->patterns[i]);
    RT_REQUIRE(found,
               "--only '%.200s' matches none of its blocking allreduces and reduces; roundtree "
               "report --details lists their functions and files",
               focus->patterns[0]);
    return RT_OK;
}
