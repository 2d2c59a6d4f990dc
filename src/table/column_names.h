/* The names of a text table's columns. A header may be a comment, and may start with a label, as in
 * "#! FIELDS time x" or "ITEM: ATOMS id x". */
#ifndef RT_TABLE_COLUMN_NAMES_H
#define RT_TABLE_COLUMN_NAMES_H

#include "base/text.h"
#include "table/cells.h"

/* The separator of a line that is taken for a header. Unlike in a row of numbers, a comma separates
 * here even if the line has blanks too, since names may hold blanks. */
char rt_header_separator(const char *line);

/* Reads the line as the header of rows with this separator and width. `names` stays empty if it
 * cannot be. A column with no name gets an empty one. */
rt_status rt_read_names(const char *line, char separator, size_t width, rt_cells *names);

/* Reads the names that Grace and GROMACS give in '@' lines, from `first` up to the line whose
 * number is `end`. `names` stays empty if there are none. */
rt_status rt_read_legends(rt_line first, size_t end, size_t width, rt_cells *names);

/* Finds the column with this name; *index is SIZE_MAX if there is none. The very name is best, then
 * the name in another letter case, then the name with a unit, as in "Time (s)". It fails if two
 * columns tie for the best match. */
rt_status rt_find_name(const rt_cells *names, const char *name, size_t *index);

/* Lists the columns for a message: "1 (Step), 2 (Temp)", or "1 to 2" if they have no names. */
rt_phrase rt_list_columns(const rt_cells *names, size_t width);

#endif
