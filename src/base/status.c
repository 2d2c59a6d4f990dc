/* The latest error's message, and the version. */
#include "base/check.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

static _Thread_local char last_error[RT_MESSAGE_SIZE];

void rt_set_error(const char *format, ...) {
    char message[RT_MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    memcpy(last_error, message, strlen(message) + 1);
}

const char *rt_last_error(void) {
    return last_error;
}

const char *rt_version(void) {
    return RT_VERSION;
}
