/* The names of a text table's columns. A header may be a comment, and may start with a label, as in
 * "#! FIELDS time x" or "ITEM: ATOMS id x". */
#ifndef RT_TABLE_COLUMN_NAMES_H
#define RT_TABLE_COLUMN_NAMES_H

#include "base/text.h"
#include "table/cells.h"

/* The line's separator if it is a header: unlike a row's, a comma counts even beside blanks. */
char rt_header_separator(const char *line);

/* Reads the line as the header of rows with this separator and width. `names` stays empty if it
 * cannot be. A column with no name gets an empty one. */
rt_status rt_read_names(const char *line, char separator, size_t width, rt_cells *names);

/* The names that Grace and GROMACS give in '@' lines, from `first` up to the line `end`. */
rt_status rt_read_legends(rt_line first, size_t end, size_t width, rt_cells *names);

/* Fails if several have the name and not just one in its very letter case. SIZE_MAX if none has. */
rt_status rt_find_name(const rt_cells *names, const char *name, size_t *index);

/* "1 (Step), 2 (Temp)", or "1 to 2" with no names. */
rt_phrase rt_list_columns(const rt_cells *names, size_t width);

#endif
