/* From the "decisions" of `tune` to rules that cover the measured sizes and no others. */
#ifndef RT_SETTINGS_RULES_H
#define RT_SETTINGS_RULES_H

#include "document/json.h"

/* A new array of blocks, each with "ranks" and "rules". A rule has "bytes", and a "setting" unless
 * it gives the default. Each block or rule holds up to the next, and the last has no setting. */
json_t *rt_rule_blocks(const json_t *document, const char *collective);

/* A rule's setting, unless that is for han. */
const json_t *rt_setting_for_tuned(const json_t *rule);

#endif
