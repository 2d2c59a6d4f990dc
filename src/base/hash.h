/* Non-cryptographic hashing, for tokens, digests and reproducible choices. */
#ifndef RT_BASE_HASH_H
#define RT_BASE_HASH_H

#include <stdint.h>
#include <string.h>

/* A bijection that spreads every input bit over the word (SplitMix64's constants). */
static inline uint64_t rt_mix(uint64_t x) {
    x += 0x9e3779b97f4a7c15U;
    x = (x ^ x >> 30) * 0xbf58476d1ce4e5b9U;
    x = (x ^ x >> 27) * 0x94d049bb133111ebU;
    return x ^ x >> 31;
}

/* Extends a digest by one word; the order of the words matters. */
static inline uint64_t rt_hash(uint64_t digest, uint64_t word) {
    return rt_mix(rt_mix(digest) ^ word);
}

static inline uint64_t rt_hash_text(uint64_t digest, const char *text) {
    for (; *text; text++)
        digest = rt_hash(digest, (unsigned char)*text);
    return digest;
}

/* It takes eight bytes at a time, so a long text must be cut at the same places to get the same
 * hash. */
static inline uint64_t rt_hash_bytes(uint64_t digest, const char *bytes, size_t count) {
    for (size_t at = 0; at < count; at += sizeof(uint64_t)) {
        uint64_t word = 0;
        memcpy(&word, bytes + at, count - at < sizeof word ? count - at : sizeof word);
        digest = rt_hash(digest, word);
    }
    return rt_hash(digest, count);
}

#endif
