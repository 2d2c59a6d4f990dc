/* A call path: the chain of calls that leads to an MPI call, with names, files and lines. */
#ifndef RT_RESULT_CALL_PATH_H
#define RT_RESULT_CALL_PATH_H

#include "result/record.h"

// clang-format off
#define RT_FRAME_FIELDS(F)                                                                         \
    F(TEXT, function, "without its parameters")                                                    \
    F(TEXT, file, "the source file")                                                               \
    F(NUMBER, line, "in that file")                                                                \
    F(TEXT, module, "the program or library")                                                      \
    F(NUMBER, offset, "of the return address in it")
RT_RECORD(rt_frame, RT_FRAME_FIELDS, "A frame")

#define RT_CALL_PATH_FIELDS(F)                                                                     \
    F(TEXT, name, "leads with the frame that tells it from the other paths")                       \
    F(TEXT, location, "of the MPI call: its file and line, or else its module and offset")         \
    F(GROUP, innermost, rt_frame)                                                                  \
    F(LIST, stack, rt_frame, "from the MPI call outwards; a recursion stands once")
RT_RECORD(rt_call_path, RT_CALL_PATH_FIELDS, "A call path")
// clang-format on

/* `--only path:A,B` selects just the sites whose `path` in an audit is A or B. */
#define RT_PATH_PREFIX "path:"

/* "file.c:12", or else "module+0x1f". */
rt_phrase rt_frame_location(const rt_frame *frame);

/* Whether a glob matches a frame's function, file, module or location. A call path matches if any
 * of its frames does. */
bool rt_frame_matches(const rt_frame *frame, const char *pattern);
bool rt_path_matches(const rt_call_path *path, const char *pattern);

#endif
