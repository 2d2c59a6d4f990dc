#include "audit/spool/spool.h"

#include "base/hash.h"

#define REASON(id, name, may_be_sum, description) {may_be_sum, description},
static const struct {
    bool may_be_sum;
    const char *description;
} reasons[] = {RT_EACH_SKIP_REASON(REASON)};

const char *const rt_skip_reason_names[RT_SKIP_REASONS] = {RT_EACH_SKIP_REASON(RT_ENUM_NAME)};

bool rt_may_hide_a_sum(rt_skip_reason reason) {
    return reason < RT_SKIP_REASONS && reasons[reason].may_be_sum;
}

const char *rt_skip_description(rt_skip_reason reason) {
    return reasons[reason].description;
}

#define BYTES(kind, type) sizeof(type),
const size_t rt_entry_bytes[RT_ENTRY_KINDS] = {RT_EACH_ENTRY_KIND(BYTES)};

uint64_t rt_sample_checksum(const rt_sample *sample) {
    uint64_t sum = 0;
    for (size_t at = sizeof sample->head.checksum; at < sizeof sample->head; at += sizeof sum) {
        uint64_t word;
        memcpy(&word, (const char *)sample + at, sizeof word);
        sum += rt_hash(at, word);
    }
    for (size_t i = 0; i < RT_MIN(rt_sample_words(&sample->head), (size_t)RT_SAMPLE_WORDS); i++)
        sum += rt_hash(sample->inputs[i] + i, sample->results[i]);
    return sum | 1;
}

uint64_t rt_sample_key(const rt_sample_head *head) {
    return rt_hash(head->call_key, head->first_slot);
}

uint64_t rt_text_part_key(uint64_t text, size_t part) {
    return rt_hash(text, part);
}

bool rt_text_part(const char *text, size_t part, rt_text_entry *entry) {
    size_t bytes = strlen(text) + 1;
    size_t at = part * RT_TEXT_PART_BYTES;
    if (at >= bytes)
        return false;
    *entry = (rt_text_entry){.key = rt_text_part_key(rt_hash_text(0, text), part)};
    memcpy(entry->part, text + at, RT_MIN(bytes - at, sizeof entry->part));
    return true;
}

bool rt_sample_is_sound(const rt_sample *sample) {
    const rt_sample_head *head = &sample->head;
    return head->checksum == rt_sample_checksum(sample) &&
           rt_sample_words(head) <= RT_SAMPLE_WORDS && head->ranks <= INT32_MAX &&
           head->rank < head->ranks && head->root < head->ranks &&
           head->collective < RT_COLLECTIVES && head->number < RT_NUMBER_TYPES;
}

static bool is_terminated(const char *text, size_t size) {
    return memchr(text, '\0', size) != NULL;
}

static bool is_sound_job(const rt_job_entry *job) {
    return job->key == 0 && job->rank < job->ranks && job->ranks <= INT32_MAX &&
           is_terminated(job->library, sizeof job->library) &&
           is_terminated(job->program, sizeof job->program) &&
           is_terminated(job->replacement, sizeof job->replacement) &&
           is_terminated(job->otherwise, sizeof job->otherwise);
}

static bool is_sound_kind(rt_site_kind kind) {
    return kind.collective < RT_COLLECTIVES && kind.number < RT_NUMBER_TYPES &&
           (kind.skipped < RT_SKIP_REASONS || kind.skipped == RT_NOT_SKIPPED);
}

static bool has_sound_details(const rt_details_entry *details) {
    return is_terminated(details->datatype, sizeof details->datatype);
}

rt_status rt_visit_entry(rt_spool_visitor *visitor, rt_entry_kind kind, const void *entry) {
    RT_REQUIRE(kind != RT_JOB_ENTRY || is_sound_job(entry), "is corrupt in its header");
    RT_REQUIRE(kind != RT_SITE_ENTRY || is_sound_kind(((const rt_site_entry *)entry)->kind),
               "is corrupt in a call site");
    RT_REQUIRE(kind != RT_DETAILS_ENTRY || has_sound_details(entry), "is corrupt in a call site");
    return visitor->entry(visitor, kind, entry);
}

rt_status rt_visit_chunk(rt_spool_visitor *visitor, const rt_chunk *chunk) {
    if (chunk->head.kind == RT_SAMPLE_CHUNK)
        return visitor->samples(visitor, chunk->samples, RT_CHUNK_SAMPLES);
    uint64_t used = chunk->head.kind == RT_ENTRY_CHUNK ? chunk->head.used : 0;
    RT_REQUIRE(used <= sizeof chunk->entries && used % sizeof used == 0,
               "is corrupt in a chunk's length");
    for (uint64_t at = 0, kind; at < used; at += rt_entry_bytes[kind]) {
        memcpy(&kind, chunk->entries + at, sizeof kind);
        at += sizeof kind;
        RT_REQUIRE(kind < RT_ENTRY_KINDS && at + rt_entry_bytes[kind] <= used,
                   "is corrupt in an entry");
        RT_TRY(rt_visit_entry(visitor, (rt_entry_kind)kind, chunk->entries + at));
    }
    return RT_OK;
}
