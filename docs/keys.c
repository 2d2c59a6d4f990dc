/* Prints docs/keys.md from the declarations in src/result/. */
#include "result/keys.h"

#include <ctype.h>
#include <stdio.h>

static const rt_schema *(*const documents[])(void) = {
    rt_document_keys_schema,    rt_environment_keys_schema,  rt_place_keys_schema,
    rt_forest_summary_schema,   rt_accuracy_summary_schema,  rt_score_keys_schema,
    rt_significand_keys_schema, rt_sum_keys_schema,          rt_sweep_keys_schema,
    rt_gemm_keys_schema,        rt_design_result_schema,     rt_analysis_result_schema,
    rt_tuning_result_schema,    rt_audit_result_schema,      rt_diff_keys_schema,
    rt_diff_result_schema,      rt_sensitivity_result_schema};

static const rt_schema *queue[128];
static size_t queued;

static void enqueue(const rt_schema *schema) {
    for (size_t i = 0; i < queued; i++)
        if (queue[i] == schema)
            return;
    if (queued == RT_LENGTH(queue))
        abort();
    queue[queued++] = schema;
}

static void print_link(const rt_schema *schema) {
    printf("[%c%s](#", tolower((unsigned char)schema->title[0]), schema->title + 1);
    for (const char *at = schema->title; *at; at++)
        if (isalnum((unsigned char)*at) || strchr(" -_", *at))
            putchar(*at == ' ' ? '-' : tolower((unsigned char)*at));
    putchar(')');
    enqueue(schema);
}

static void print_field(const rt_field *field) {
    if (field->kind == RT_FIELD_GROUP)
        fputs("| … | the keys of ", stdout);
    else
        printf("| `%s` | %s", field->key, field->meaning);
    for (size_t i = 0; i < field->name_count; i++)
        if (i == 0 || strcmp(field->names[i], field->names[i - 1]) != 0)
            printf("%s`%s`", i == 0 ? ": " : ", ", field->names[i]);
    if (field->schema) {
        fputs(field->kind == RT_FIELD_GROUP ? "" : "; see ", stdout);
        print_link(field->schema());
    }
    puts(" |");
}

int main(void) {
    puts("# JSON keys\n\n`docs/generate.sh` makes this page from `src/result/`. "
         "[File formats](formats.md#json-results) has the conventions.");
    for (size_t i = 0, printed = 0; i < RT_LENGTH(documents); i++)
        for (enqueue(documents[i]()); printed < queued; printed++) {
            printf("\n## %s\n\n| key | meaning |\n| --- | --- |\n", queue[printed]->title);
            for (size_t field = 0; field < queue[printed]->field_count; field++)
                print_field(&queue[printed]->fields[field]);
        }
    return 0;
}
