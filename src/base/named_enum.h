/* An enum and the names of its values, both made from one list, so that no value can lack a name.
 *
 *     #define RT_EACH_COLOUR(X) X(RT_RED, "red") X(RT_BLUE, "blue")
 *     RT_NAMED_ENUM(rt_colour, RT_EACH_COLOUR, RT_COLOURS)
 *
 * gives the type rt_colour, the number of its values RT_COLOURS, and the array rt_colour_names.
 * An entry may have more columns after the name, which other macros can turn into other tables.
 *
 * Where each value needs code rather than a column, write a `switch` with no `default`. The
 * compiler then refuses one that leaves a value out. */
#ifndef RT_BASE_NAMED_ENUM_H
#define RT_BASE_NAMED_ENUM_H

/* NOLINTBEGIN(bugprone-macro-parentheses): the arguments are names and types */
#define RT_NAMED_ENUM(type, EACH, count)                                                           \
    typedef enum type { EACH(RT_ENUM_VALUE) } type;                                                \
    enum { count = 0 EACH(RT_ENUM_ONE_MORE) };                                                     \
    __attribute__((unused)) static const char *const type##_names[count] = {EACH(RT_ENUM_NAME)};

#define RT_ENUM_VALUE(value, ...) value,
#define RT_ENUM_ONE_MORE(...) +1
/* C11 wants an argument for every `...`, hence the one that is added here. */
#define RT_ENUM_NAME(...) RT_ENUM_SECOND(__VA_ARGS__, unused),
#define RT_ENUM_SECOND(value, name, ...) name
/* NOLINTEND(bugprone-macro-parentheses) */

#endif
