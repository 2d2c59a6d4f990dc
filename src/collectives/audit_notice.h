/* How an audit learns of exact sums, which it could not tell from other messages. */
#ifndef RT_COLLECTIVES_AUDIT_NOTICE_H
#define RT_COLLECTIVES_AUDIT_NOTICE_H

/* The audit's library defines this function. In a program that is not audited, its address is
 * NULL. */
__attribute__((weak, visibility("default"))) void rt_audit_count_exact_sum(void);

static inline void rt_tell_audit_of_exact_sum(void) {
    if (rt_audit_count_exact_sum)
        rt_audit_count_exact_sum();
}

#endif
