#include "audit/analysis/type_clues.h"

#include "base/hash.h"

/* The bits of rt_type_clues.seen. */
enum {
    AN_INTEGER = 1 << 0,
    NO_INTEGER = 1 << 1,
    NO_PAIR_OF_FLOATS = 1 << 2,
    A_REPEATING_LOW_HALF = 1 << 3,
    ANOTHER_LOW_HALF = 1 << 4,
    NO_ORDINARY_DOUBLE = 1 << 5,
};

/* Larger integers cannot be told from subnormal data, such as 1e-40 in single precision. */
enum { INTEGERS_IN_A_FLOAT = 1 << 16, INTEGERS_IN_A_DOUBLE = 1 << 24 };

/* The exponents of two within which numbers have an ordinary size, and beyond which a float has an
 * extreme one. */
enum { ORDINARY_FLOAT = 24, ORDINARY_DOUBLE = 64, EXTREME_FLOAT = 50 };

static int exponent_of_float(uint32_t bits) {
    return (int)(bits >> 23 & 0xff) - 127;
}

static bool is_ordinary_float(uint32_t bits) {
    return abs(exponent_of_float(bits)) <= ORDINARY_FLOAT;
}

static bool starts_ordinary_double(uint32_t high) {
    return abs((int)(high >> 20 & 0x7ff) - 1023) <= ORDINARY_DOUBLE;
}

static uint64_t bit_for(uint64_t number) {
    return UINT64_C(1) << rt_mix(number) % 64;
}

/* A sample holds a float as the double of its value. Converting a NaN back could alter its bits. */
static uint32_t bits_of_float(uint64_t widened) {
    if (isnan(rt_from_bits(widened)))
        return (uint32_t)(widened >> 63 << 31) | 0x7f800000 | (uint32_t)(widened >> 29 & 0x7fffff);
    float value = (float)rt_from_bits(widened);
    uint32_t bits;
    memcpy(&bits, &value, sizeof bits);
    return bits;
}

/* Whether a subnormal is the nearest to a number of two digits, such as 1e-320 or 2.5e-42. Someone
 * then meant it. Below 1000 steps from zero, too many would pass by chance. */
static bool is_written_in_decimal(uint64_t steps, long double step) {
    long double value = (long double)steps * step;
    long double unit = powl(10, floorl(log10l(value)) - 1);
    return steps >= 1000 && fabsl(roundl(value / unit) * unit - value) <= step / 2;
}

static uint64_t look_of_integer(int64_t integer, int64_t limit, long double step) {
    if (integer >= limit || integer <= -limit)
        return NO_INTEGER;
    /* A buffer that was filled with ones, to stand for NaN, would also read as -1. */
    if (integer == -1 || (integer > 0 && is_written_in_decimal((uint64_t)integer, step)))
        return 0;
    return AN_INTEGER;
}

/* The eight bytes may be one integer, or two of four bytes. */
static uint64_t look_of_integers_in(uint64_t bits) {
    int32_t low = (int32_t)(uint32_t)bits;
    int32_t high = (int32_t)(bits >> 32);
    if (high == 0 || high == -1)
        return look_of_integer(low, INTEGERS_IN_A_DOUBLE, DBL_TRUE_MIN);
    bool are_small = llabs(high) < INTEGERS_IN_A_FLOAT && llabs(low) < INTEGERS_IN_A_FLOAT;
    if (!are_small)
        return NO_INTEGER;
    return low == 0 ? 0 : AN_INTEGER; /* it may be a power of two that has underflowed */
}

static void note_double(uint64_t bits, rt_type_clues *clues) {
    uint32_t low = (uint32_t)bits;
    uint32_t high = (uint32_t)(bits >> 32);
    clues->seen |= look_of_integers_in(bits);
    if ((low != 0 && !is_ordinary_float(low)) || (high != 0 && !is_ordinary_float(high)))
        clues->seen |= NO_PAIR_OF_FLOATS;
    /* Only the leading bits count, since those of a real double can stay the same for long. */
    clues->low_halves |= bit_for(low >> 19);
    clues->high_halves |= bit_for(high >> 19);
}

/* The bits of a tenth, a third and many other fractions repeat after 12, as in 0x9999999a. A float
 * would have to repeat them in its sign and exponent too. The last bits may have been rounded. */
static bool repeats(uint32_t bits) {
    enum { ROUNDING = 4 };
    return bits >> 20 != 0 && abs((int)(bits >> 12) - (int)(bits & 0xfffff)) <= ROUNDING;
}

static void note_low_half(uint32_t bits, rt_type_clues *clues) {
    clues->seen |= repeats(bits) ? A_REPEATING_LOW_HALF : ANOTHER_LOW_HALF;
    clues->terms++;
    clues->huge += exponent_of_float(bits) > EXTREME_FLOAT;
    clues->tiny += exponent_of_float(bits) < -EXTREME_FLOAT;
    clues->negative += bits >> 31;
}

static void note_float(uint32_t bits, uint64_t slot, rt_type_clues *clues) {
    const uint64_t place_of_low_half = __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__;
    clues->seen |= look_of_integer((int32_t)bits, INTEGERS_IN_A_FLOAT, FLT_TRUE_MIN);
    if (slot % 2 == place_of_low_half)
        note_low_half(bits, clues);
    else if (!starts_ordinary_double(bits))
        clues->seen |= NO_ORDINARY_DOUBLE;
}

static void note_long_integer(uint64_t bits, rt_type_clues *clues) {
    if (!starts_ordinary_double((uint32_t)(bits >> 32)))
        clues->seen |= NO_ORDINARY_DOUBLE;
    clues->high_halves |= bit_for(bits >> 48);
}

static void note_term(const rt_sample_head *view, size_t index, rt_type_clues *clues) {
    uint64_t word = *rt_input_of(view, index);
    uint64_t slot = view->first_slot + index;
    uint64_t slots = view->flags & RT_IS_COMPLEX ? 2 * view->count : view->count;
    if (word == 0) /* it is the same in every type */
        return;
    if (view->number == RT_NUMBER_F32)
        note_float(bits_of_float(word), slot, clues);
    else if (view->number == RT_NUMBER_I64)
        note_long_integer(word, clues);
    /* A buffer of a shorter type ends halfway through the call, and anything may lie behind it. */
    else if (view->number == RT_NUMBER_F64 && 2 * slot < slots)
        note_double(word, clues);
}

/* The program's own op may pack whatever it likes into the numbers. */
void rt_gather_type_clues(rt_view_set views, rt_type_clues *clues) {
    if (views.of_rank[0]->flags & RT_HAS_USER_OP)
        return;
    for (size_t rank = 0; rank < views.ranks; rank++)
        for (size_t index = 0; index < views.of_rank[rank]->slots; index++)
            note_term(views.of_rank[rank], index, clues);
}

void rt_merge_type_clues(rt_type_clues *kept, const rt_type_clues *other) {
    kept->seen |= other->seen;
    kept->low_halves |= other->low_halves;
    kept->high_halves |= other->high_halves;
    kept->terms += other->terms;
    kept->huge += other->huge;
    kept->tiny += other->tiny;
    kept->negative += other->negative;
}

static bool has_only(const rt_type_clues *clues, uint64_t kind, uint64_t contrary) {
    return (clues->seen & kind) && !(clues->seen & contrary);
}

/* Of random bits, read as floats, 30% are huge, as many are tiny, and half are negative. */
static bool low_halves_are_noise(const rt_type_clues *clues) {
    enum { LEAST_TERMS = 12, LEAST_SHARE = 8 };
    uint64_t rarest = RT_MIN(RT_MIN(clues->huge, clues->tiny),
                             RT_MIN(clues->negative, clues->terms - clues->negative));
    return clues->terms >= LEAST_TERMS && rarest * LEAST_SHARE >= clues->terms;
}

static bool holds_doubles(const rt_type_clues *clues, rt_number_type type) {
    enum { LEAST_DIFFERENT = 3 }; /* a program may well sum a constant such as 2^62 */
    if (clues->seen & NO_ORDINARY_DOUBLE)
        return false;
    if (type == RT_NUMBER_I64)
        return __builtin_popcountll(clues->high_halves) >= LEAST_DIFFERENT;
    return has_only(clues, A_REPEATING_LOW_HALF, ANOTHER_LOW_HALF) || low_halves_are_noise(clues);
}

/* One in five of real doubles has a low half like an ordinary float, and 12 different ones in a row
 * have that by a chance of 4e-9. */
static bool holds_floats(const rt_type_clues *clues) {
    enum { LEAST_DIFFERENT = 12 };
    return !(clues->seen & NO_PAIR_OF_FLOATS) &&
           __builtin_popcountll(clues->low_halves) >= LEAST_DIFFERENT &&
           __builtin_popcountll(clues->high_halves) >= LEAST_DIFFERENT;
}

void rt_guess_buffer(const rt_type_clues *clues, rt_number_type type, rt_buffer_contents *likely) {
    if (has_only(clues, AN_INTEGER, NO_INTEGER))
        *likely = RT_HOLDS_INTEGERS;
    else if (holds_doubles(clues, type))
        *likely = RT_HOLDS_DOUBLES;
    else if (holds_floats(clues))
        *likely = RT_HOLDS_FLOATS;
}
