/* Letting a program that was built with AddressSanitizer start under the audit.
 *
 * The sanitizer's runtime refuses to run behind a preloaded library, which might take malloc away
 * from it. We define none of the functions that it intercepts, so we turn that check off. */
#include "audit/preload/interface.h"

/* The runtime calls this before it is ready to check any access. */
/* NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */
RT_EXPORT const char *__asan_default_options(void);
__attribute__((no_sanitize("address"))) const char *__asan_default_options(void) {
    return "verify_asan_link_order=0";
}
/* NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */
