#include "result/call_path.h"

#include <fnmatch.h>
#include <string.h>

static const char *last_component(const char *path) {
    return strrchr(path, '/') ? strrchr(path, '/') + 1 : path;
}

rt_phrase rt_frame_location(const rt_frame *frame) {
    if (frame->file)
        return rt_phrase_of("%s:%.0f", last_component(frame->file), frame->line);
    unsigned long long offset =
        frame->offset >= 0 && frame->offset < 0x1p64 ? (unsigned long long)frame->offset : 0;
    return rt_phrase_of("%s+0x%llx", frame->module ? last_component(frame->module) : "?", offset);
}

/* Names such as "operator[]" match themselves too. */
static bool matches(const char *text, const char *pattern) {
    return text && (strcmp(pattern, text) == 0 || fnmatch(pattern, text, 0) == 0);
}

static bool path_matches(const char *path, const char *pattern) {
    return path && (matches(path, pattern) || matches(last_component(path), pattern));
}

bool rt_frame_matches(const rt_frame *frame, const char *pattern) {
    return matches(frame->function, pattern) || path_matches(frame->file, pattern) ||
           path_matches(frame->module, pattern) || matches(rt_frame_location(frame).text, pattern);
}

bool rt_path_matches(const rt_call_path *path, const char *pattern) {
    bool found = rt_frame_matches(&path->innermost, pattern);
    for (size_t i = 0; i < path->stack.count && !found; i++)
        found = rt_frame_matches(&path->stack.items[i], pattern);
    return found;
}
