/* MPICH's JSON selection files. The keys of an object are conditions, of which the first that holds
 * leads on, until one names an algorithm. */
#include "settings/settings.h"

#include "settings/rules.h"

#include <string.h>

static json_t *pair_of(const char *condition, json_t *then, const char *otherwise,
                       const json_t *usual) {
    return json_pack("{so sO}", condition, then, otherwise, usual);
}

static json_t *algorithm_of(const json_t *setting, const char *function) {
    const char *name = rt_get_text(setting, RT_KEY(algorithm));
    json_t *parameters = json_object();
    bool is_tree = strcmp(name, "tree") == 0;
    if (is_tree || strcmp(name, "recexch") == 0 || rt_after_prefix(name, "k_")) {
        json_object_set_new(parameters,
                            rt_phrase_of("k=%.0f", rt_get_number(setting, RT_KEY(fanout))).text,
                            json_object());
        json_object_set_new(parameters, is_tree ? "buffer_per_child=0" : "single_phase_recv=0",
                            json_object());
    }
    if (is_tree) {
        json_object_set_new(
            parameters,
            rt_phrase_of("tree_type=%.0f", fmax(rt_get_number(setting, RT_KEY(tree_type)), 0)).text,
            json_object());
        json_object_set_new(
            parameters,
            rt_phrase_of("chunk_size=%.0f", rt_get_number(setting, RT_KEY(segment_bytes))).text,
            json_object());
    }
    return json_pack("{so}",
                     rt_phrase_of("algorithm=MPIR_%s_%s_%s", function,
                                  strcmp(name, "nb") == 0 ? "allcomm" : "intra", name)
                         .text,
                     parameters);
}

/* MPICH checks what a forced algorithm needs, but aborts if a file chooses one that cannot serve.
 */
static json_t *guarded(const json_t *setting, const char *function, const json_t *usual) {
    const char *name = rt_get_text(setting, RT_KEY(algorithm));
    json_t *choice = algorithm_of(setting, function);
    if (rt_after_prefix(name, "reduce_scatter"))
        return json_pack("{sO so}", "count<pow2", usual, "count=any", choice);
    if (strcmp(name, "smp") == 0)
        return pair_of("comm_hierarchy=parent", choice, "comm_hierarchy=any", usual);
    return choice;
}

typedef struct collective {
    const char *name, *function;
    const char *passing_on; /* the device's way to leave a call to the layer above */
} collective;

static json_t *choice_of(const json_t *setting, const collective *c, bool of_device,
                         const json_t *usual) {
    if (!setting)
        return json_incref((json_t *)usual);
    return pair_of("is_op_built_in=yes",
                   of_device ? json_pack("{s{}}", c->passing_on)
                             : guarded(setting, c->function, usual),
                   "is_op_built_in=no", usual);
}

static json_t *by_size(const json_t *rules, const collective *c, bool of_device,
                       const json_t *usual) {
    if (json_array_size(rules) == 1)
        return json_incref((json_t *)usual);
    json_t *choices = json_object();
    RT_EACH (rule, rules) {
        const json_t *next = json_array_get(rules, rule_index + 1);
        json_object_set_new(
            choices,
            next ? rt_phrase_of("avg_msg_size<=%.0f", rt_get_number(next, "bytes") - 1).text
                 : "avg_msg_size=any",
            choice_of(rt_get(rule, "setting"), c, of_device, usual));
    }
    return choices;
}

static void insert_rules(json_t *selection, const json_t *document, const collective *c,
                         bool of_device) {
    json_t *of_collective = rt_get(selection, rt_phrase_of("collective=%s", c->name).text);
    const json_t *usual = rt_get(of_collective, "comm_type=intra");
    if (!usual || !rt_has_setting(document, c->name))
        return;
    RT_OWNED_BY(json_t) *blocks = rt_rule_blocks(document, c->name);
    json_t *choices = json_object();
    RT_EACH (block, blocks) {
        const json_t *next = json_array_get(blocks, block_index + 1);
        json_object_set_new(
            choices,
            next ? rt_phrase_of("comm_size<=%.0f", rt_get_number(next, "ranks") - 1).text
                 : "comm_size=any",
            by_size(rt_get(block, "rules"), c, of_device, usual));
    }
    json_object_set_new(of_collective, "comm_type=intra", choices);
}

json_t *rt_mpich_selection(const json_t *document, const json_t *selection, bool of_device) {
    static const collective collectives[] = {
        {"allreduce", "Allreduce", "composition=MPIDI_Allreduce_intra_composition_beta"},
        {"reduce", "Reduce", "composition=MPIDI_Reduce_intra_composition_gamma"},
    };
    json_t *changed = json_deep_copy(selection);
    for (size_t i = 0; i < RT_LENGTH(collectives); i++)
        insert_rules(changed, document, &collectives[i], of_device);
    return changed;
}
