#include "audit/runtime/recording/extrema.h"

#include "audit/runtime/recording/not_finite.h"
#include "audit/runtime/recording/priority.h"
#include "base/valgrind.h"

enum {
    CALLS_CHECKED_WHOLE = 16, /* a site's first ones, however long they are */
    PART_ELEMENTS = 64,       /* of a later call with over RT_ALWAYS_CHECKED */
};

/* Some neighbouring elements of a buffer. */
typedef struct stretch {
    uint64_t first, count;
} stretch;

/* To read all of a long vector would slow its call. So later calls each have another part checked,
 * which all ranks choose alike. */
static stretch stretch_to_check(const rt_site_call *call, uint64_t elements) {
    if (elements <= RT_ALWAYS_CHECKED || call->number <= CALLS_CHECKED_WHOLE ||
        rt_audit.job->samples_everything)
        return (stretch){0, elements};
    uint64_t first = call->key % RT_CEIL_DIV(elements, PART_ELEMENTS) * PART_ELEMENTS;
    return (stretch){first, RT_MIN(elements - first, (uint64_t)PART_ELEMENTS)};
}

/* Only a NaN's bits exceed those of infinity, once the sign is off. The subtraction then borrows,
 * so a loop needs no branch, and raises no floating-point flag. */
static uint64_t borrow_if_nan(uint64_t bits) {
    return RT_EXPONENT_MASK - (bits & INT64_MAX);
}

static uint64_t bits_at(const void *numbers, size_t index) {
    uint64_t bits;
    memcpy(&bits, (const char *)numbers + index * sizeof bits, sizeof bits);
    return bits;
}

/* Most calls have one element, and should not pay for entering a vectorised loop. */
bool rt_doubles_have_nan(const void *numbers, size_t count) {
    uint64_t borrows = borrow_if_nan(bits_at(numbers, 0));
    for (size_t i = 1; i < count; i++)
        borrows |= borrow_if_nan(bits_at(numbers, i));
    return borrows >> 63;
}

/* Both zeros give the same word, since either may be the extremum of the two. The sign is kept
 * only if adding to the magnitude carries into its place, which again needs no branch. */
static uint64_t word_of_double(uint64_t bits) {
    uint64_t word = bits & (((bits & INT64_MAX) + INT64_MAX) | INT64_MAX);
    return word ^ word >> 32;
}

/* What we learn from the elements of one buffer. */
typedef struct reading {
    bool has_nan;
    uint64_t checksum; /* the same for elements that the program cannot tell apart by comparing */
} reading;

static uint64_t word_of_value(rt_number_type type, const uint64_t *words) {
    if (rt_number_words(type) == 1)
        return word_of_double(words[0]);
    rt_number_parts parts = rt_number_split(type, words);
    return parts.significand[0] | parts.significand[1] ? rt_hash(words[0], words[1]) : 0;
}

/* A value with a location takes as much room as two values. */
static size_t element_bytes(rt_number_type type, size_t location_bytes) {
    return rt_number_types[type].bytes * (location_bytes > 0 ? 2 : 1);
}

static __attribute__((noinline)) reading read_one_by_one(rt_number_type type, size_t location_bytes,
                                                         const char *element, size_t count) {
    size_t bytes = rt_number_types[type].bytes;
    reading found = {0};
    for (size_t i = 0; i < count; i++, element += element_bytes(type, location_bytes)) {
        uint64_t words[2];
        uint64_t location = 0;
        rt_number_load(type, element, 0, 1, words);
        memcpy(&location, element + bytes, RT_MIN(location_bytes, sizeof location));
        bool is_nan = rt_number_finiteness(type, words) == RT_NAN;
        found.has_nan |= is_nan;
        found.checksum += (is_nan ? 1 : word_of_value(type, words)) + location;
    }
    return found;
}

static reading read_doubles(const void *numbers, size_t count) {
    uint64_t borrows = borrow_if_nan(bits_at(numbers, 0));
    uint64_t checksum = word_of_double(bits_at(numbers, 0));
    for (size_t i = 1; i < count; i++) {
        borrows |= borrow_if_nan(bits_at(numbers, i));
        checksum += word_of_double(bits_at(numbers, i));
    }
    if (borrows >> 63)
        return read_one_by_one(RT_NUMBER_F64, 0, numbers, count);
    return (reading){.checksum = checksum};
}

/* Whether a call's numbers have a NaN is the same on all ranks that agree, so this checksum need
 * not match that of read_one_by_one. */
static reading read_floats(const char *numbers, size_t count) {
    const uint32_t infinity = 0x7f800000;
    uint32_t borrows = 0;
    uint32_t checksum = 0;
    for (size_t i = 0; i < count; i++) {
        uint32_t bits;
        memcpy(&bits, numbers + i * sizeof bits, sizeof bits);
        borrows |= infinity - (bits & INT32_MAX);
        checksum += bits << 1 == 0 ? 0 : bits ^ bits >> 16;
    }
    if (borrows >> 31)
        return read_one_by_one(RT_NUMBER_F32, 0, numbers, count);
    return (reading){.checksum = checksum};
}

static reading read_elements(const rt_plan *plan, const char *start, size_t count) {
    rt_number_type type = rt_type_of_slots(plan);
    if (plan->location_bytes > 0 || !rt_number_has_format(type))
        return read_one_by_one(type, plan->location_bytes, start, count);
    return type == RT_NUMBER_F64 ? read_doubles(start, count) : read_floats(start, count);
}

static reading read_stretch(const rt_plan *plan, const void *buffer, stretch part) {
    size_t stride = element_bytes(rt_type_of_slots(plan), plan->location_bytes);
    const char *start = (const char *)buffer + part.first * stride;
    rt_mute_valgrind(); /* the program may have set only some of the numbers */
    reading found = read_elements(plan, start, part.count);
    rt_unmute_valgrind();
    rt_mark_as_initialised(&found, sizeof found);
    return found;
}

/* The first balance is put out of true while the second changes. A kill between the two stores can
 * then never look like a disagreement. */
static void add_to_balances(const rt_communicator *c, rt_details_entry *details, uint64_t call,
                            uint64_t checksum) {
    uint64_t weight = c->rank == 0 ? 1 - (uint64_t)c->ranks : 1;
    rt_audit_lock();
    details->call_balance++;
    atomic_signal_fence(memory_order_seq_cst);
    details->result_balance += weight * rt_mix(call ^ checksum);
    atomic_signal_fence(memory_order_seq_cst);
    details->call_balance += weight * call - 1;
    rt_audit_unlock();
}

void rt_check_extremum_input(const rt_plan *plan, const rt_site_call *call) {
    stretch part = stretch_to_check(call, plan->slots);
    if (part.count < plan->slots && call->local->site->first_long_call == 0)
        call->local->site->first_long_call = call->number;
    if (part.count > 0 && read_stretch(plan, plan->input, part).has_nan)
        rt_record_sighting(call, RT_NAN, RT_IN_INPUT);
}

void rt_check_extremum_result(const rt_plan *plan, const rt_site_call *call) {
    stretch part = stretch_to_check(call, plan->result_end - plan->result_first);
    if (part.count == 0)
        return;
    reading found = read_stretch(plan, plan->result, part);
    if (found.has_nan)
        rt_record_sighting(call, RT_NAN, RT_IN_RESULT);
    /* Ranks that come from different sites may check different parts, so the count is hashed too.
     */
    if (rt_blocking_form((rt_collective)plan->kind.collective) == RT_ALLREDUCE)
        add_to_balances(plan->communicator, call->local->details,
                        rt_draw_of(plan->communicator, call->key) + part.count, found.checksum);
}

void rt_check_short_result(const rt_communicator *c, const rt_site_call *call, uint64_t draw,
                           const void *result, size_t count) {
    reading found = read_doubles(result, count);
    if (found.has_nan)
        rt_record_sighting(call, RT_NAN, RT_IN_RESULT);
    add_to_balances(c, call->local->details, draw + count, found.checksum);
}
