/* What `tune` takes from an audit, on made-up audits. */
#include "support/support.h"

#include "tune/focus.h"
#include "tune/workload.h"

static rt_audited_site *add_site(rt_audit_result *audit, const char *function, const char *path) {
    rt_audited_site *site;
    rt_frame *frame;
    assert_ok(RT_APPEND_RECORD(rt_audited_site, audit->results, site));
    assert_ok(RT_APPEND_RECORD(rt_frame, site->call.stack, frame));
    rt_set_text(&frame->function, function);
    rt_set_text(&site->path, path);
    rt_set_text(&site->type, "f64");
    site->collective = RT_ALLREDUCE;
    site->leaves = 3;
    site->scaled_rms = 0.5;
    return site;
}

static rt_count_calls *add_calls(rt_audited_site *site, uint64_t count, uint64_t calls) {
    rt_count_calls *size;
    assert_ok(RT_APPEND_RECORD(rt_count_calls, site->counts, size));
    size->count = count;
    size->calls = calls;
    return size;
}

static void add_three_sites(rt_audit_result *audit) {
    add_calls(add_site(audit, "dot", "a1"), 1, 100);
    add_calls(add_site(audit, "norm", "b2"), 5, 2);
    add_calls(add_site(audit, "timer", "c3"), 1, 7);
}

static void add_culprit(rt_sensitivity_result *study, const char *path, double effect) {
    rt_culprit *culprit;
    assert_ok(RT_APPEND_RECORD(rt_culprit, study->culprits, culprit));
    rt_set_text(&culprit->path, path);
    culprit->effect = effect;
}

static void patterns_choose_sites(void **state) {
    RT_SCOPED_RECORD(rt_audit_result, audit);
    RT_SCOPED_TEXTS notes = {0};
    RT_OWNED double *weights = NULL;
    static const char *const patterns[] = {"nothing", "d?t", "path:b,c3"};
    add_three_sites(&audit);
    assert_ok(rt_weigh_sites(&audit, &(rt_focus){patterns, 3, NULL}, &weights, &notes));
    assert_memory_equal(weights, ((double[]){1, 0, 1}), 3 * sizeof *weights);
    assert_contains(notes.items[0], "'nothing' matches no site");
    rt_release(&weights);
    assert_refused(rt_weigh_sites(&audit, &(rt_focus){patterns, 1, NULL}, &weights, &notes),
                   "'nothing' matches none");
}

static void a_studys_sites_count_by_their_effects(void **state) {
    RT_SCOPED_RECORD(rt_audit_result, audit);
    RT_SCOPED_RECORD(rt_sensitivity_result, study);
    RT_SCOPED_TEXTS notes = {0};
    RT_OWNED double *weights = NULL;
    const rt_focus focus = {.study = &study};
    add_three_sites(&audit);
    assert_refused(rt_weigh_sites(&audit, &focus, &weights, &notes), "--locate");
    rt_release(&weights);
    add_culprit(&study, "d4", 1e-9);
    assert_refused(rt_weigh_sites(&audit, &focus, &weights, &notes), "the same build");
    rt_release(&weights);
    add_culprit(&study, "a1", 1e-6);
    add_culprit(&study, "b2", 4e-6);
    assert_ok(rt_weigh_sites(&audit, &focus, &weights, &notes));
    assert_near(weights[0] * 100, 0.25, 1e-12);
    assert_near(weights[1] * 10, 1, 1e-12);
    assert_same_bits(weights[2], 0);
    assert_contains(notes.items[0], "was not tuned for");
}

static void a_size_without_rows_borrows_the_nearest(void **state) {
    RT_SCOPED_RECORD(rt_audit_result, audit);
    RT_SCOPED_WORKLOAD workload = {0};
    RT_SCOPED_TEXTS notes = {0};
    rt_audited_site *site = add_site(&audit, "dots", "a1");
    rt_add_text(&add_calls(site, 2, 1)->recorded, "1 2 3");
    rt_count_calls *near = add_calls(site, 10, 1);
    rt_add_text(&near->recorded, "4 5 6");
    rt_add_number(&near->recorded_elements, 9);
    add_calls(site, 20, 3);
    add_calls(add_site(&audit, "timer", "b2"), 20, 4);
    assert_ok(rt_workload_from_audit(&audit, (double[]){0.5, 0}, 3, &workload, &notes));
    const rt_load *load = &workload.loads[2];
    assert_same_bits(load->calls, 3 + 4);
    assert_int_equal(load->rows.count, 1);
    assert_same_bits(rt_inputs_row(load->inputs, 0)[0], 4);
    assert_int_equal(load->rows.items[0].element, 18);
    assert_same_bits(load->rows.items[0].weight, 0.5 * 3 * 20);
}

RUN_TESTS(NULL, NULL, TEST(patterns_choose_sites), TEST(a_studys_sites_count_by_their_effects),
          TEST(a_size_without_rows_borrows_the_nearest))
