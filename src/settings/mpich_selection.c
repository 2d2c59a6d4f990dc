#include "settings/mpich_selection.h"

#include "document/json.h"
#include "settings/rules.h"

#include <inttypes.h>
#include <string.h>

typedef struct collective_names {
    rt_collective collective;
    const char *function;   /* as it stands in the names of MPICH's algorithms */
    const char *passing_on; /* the device's choice that leaves a call to the layer above */
} collective_names;

/* One collective's branch of one layer's tree. */
typedef struct branch {
    const collective_names *names;
    rt_mpich_layer layer;
    json_t *usual; /* the subtree that MPICH follows without our settings */
} branch;

/* MPICH reads a parameter from a key "name=value" whose own value is empty. */
static void add_parameter(json_t *parameters, const char *name, uint64_t value) {
    json_object_set_new(parameters, rt_phrase_of("%s=%" PRIu64, name, value).text, json_object());
}

static json_t *algorithm_node(const branch *b, const rt_setting *setting) {
    const char *name = setting->algorithm;
    json_t *parameters = json_object();
    if (strcmp(name, "tree") == 0) {
        add_parameter(parameters, "k", setting->fanout);
        add_parameter(parameters, "buffer_per_child", 0);
        add_parameter(parameters, "tree_type", setting->tree_type);
        add_parameter(parameters, "chunk_size", setting->segment_bytes);
    } else if (strcmp(name, "recexch") == 0 || rt_after_prefix(name, "k_")) {
        add_parameter(parameters, "k", setting->fanout);
        add_parameter(parameters, "single_phase_recv", 0);
    }
    rt_phrase key = rt_phrase_of("algorithm=MPIR_%s_%s_%s", b->names->function,
                                 strcmp(name, "nb") == 0 ? "allcomm" : "intra", name);
    return json_pack("{so}", key.text, parameters);
}

/* When a variable forces an algorithm, MPICH checks that it can serve the call. When a file chooses
 * one that cannot, MPICH aborts. So the file itself must test what the algorithm needs. */
static json_t *guarded_algorithm_node(const branch *b, const rt_setting *setting) {
    json_t *node = algorithm_node(b, setting);
    if (rt_after_prefix(setting->algorithm, "reduce_scatter"))
        return json_pack("{sO so}", "count<pow2", b->usual, "count=any", node);
    if (strcmp(setting->algorithm, "smp") == 0)
        return json_pack("{so sO}", "comm_hierarchy=parent", node, "comm_hierarchy=any", b->usual);
    return node;
}

static json_t *rule_node(const branch *b, const rt_rule *rule) {
    if (!rule->setting)
        return json_incref(b->usual);
    json_t *node = b->layer == RT_MPICH_DEVICE ? json_pack("{s{}}", b->names->passing_on)
                                               : guarded_algorithm_node(b, rule->setting);
    return json_pack("{so sO}", "is_op_built_in=yes", node, "is_op_built_in=no", b->usual);
}

/* Our rules and blocks say where they start, but MPICH's conditions say where they end. */
static json_t *block_node(const branch *b, const rt_rule_block *block) {
    if (block->rules.count == 1)
        return json_incref(b->usual);
    json_t *node = json_object();
    for (size_t i = 0; i < block->rules.count; i++) {
        const rt_rule *rule = &block->rules.items[i];
        rt_phrase condition = {"avg_msg_size=any"};
        if (i + 1 < block->rules.count)
            condition = rt_phrase_of("avg_msg_size<=%" PRIu64, rule[1].from_bytes - 1);
        json_object_set_new(node, condition.text, rule_node(b, rule));
    }
    return node;
}

static json_t *blocks_node(const branch *b, const rt_rule_blocks *blocks) {
    json_t *node = json_object();
    for (size_t i = 0; i < blocks->count; i++) {
        const rt_rule_block *block = &blocks->items[i];
        rt_phrase condition = {"comm_size=any"};
        if (i + 1 < blocks->count)
            condition = rt_phrase_of("comm_size<=%" PRIu64, block[1].from_ranks - 1);
        json_object_set_new(node, condition.text, block_node(b, block));
    }
    return node;
}

rt_status rt_add_to_mpich_selection(const rt_settings_request *request, rt_mpich_layer layer,
                                    json_t *selection) {
    static const collective_names collectives[] = {
        {RT_ALLREDUCE, "Allreduce", "composition=MPIDI_Allreduce_intra_composition_beta"},
        {RT_REDUCE, "Reduce", "composition=MPIDI_Reduce_intra_composition_gamma"},
    };
    for (size_t i = 0; i < RT_LENGTH(collectives); i++) {
        rt_collective collective = collectives[i].collective;
        json_t *parent =
            rt_get(selection, rt_phrase_of("collective=%s", rt_collective_names[collective]).text);
        const branch b = {&collectives[i], layer, rt_get(parent, "comm_type=intra")};
        if (!b.usual || !rt_has_setting_for(request->tuning, collective))
            continue;
        RT_SCOPED_RULE_BLOCKS blocks = {0};
        RT_TRY(rt_make_rules(request->tuning, collective, request->is_sweep, &blocks));
        json_object_set_new(parent, "comm_type=intra", blocks_node(&b, &blocks));
    }
    return RT_OK;
}
