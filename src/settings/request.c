#include "settings/request.h"

#include <limits.h>
#include <string.h>

bool rt_has_rules_file(const rt_settings_request *request) {
    return request->rules_path && strcmp(request->rules_path, "-") != 0;
}

void rt_print_path(FILE *out, const char *path) {
    char absolute[PATH_MAX];
    rt_print_shell_word(out, realpath(path, absolute) ? absolute : path);
}
