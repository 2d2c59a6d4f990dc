/* C++ exceptions, for the C parts of the program. */
#ifndef RT_TESTS_EXCEPTIONS_H
#define RT_TESTS_EXCEPTIONS_H

#ifdef __cplusplus
extern "C" {
#endif

void throw_error(void);
/* Returns when `work` does, or when it calls throw_error at any depth. */
void catch_error(void (*work)(void));

#ifdef __cplusplus
}
#endif

#endif
