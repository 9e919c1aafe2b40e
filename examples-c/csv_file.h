/* Reads named columns from a file of values that commas, semicolons or tabs separate. */
#ifndef CSV_FILE_H
#define CSV_FILE_H

#include "text_file.h"

enum { MOST_COLUMNS = 8 };

typedef struct {
    TextFile text;
    const char *const *names;
    size_t wanted, width, positions[MOST_COLUMNS];
    /* The wanted columns of the current row, in the order of `names`. They last until the text is closed. */
    char *cells[MOST_COLUMNS];
    size_t rows_read;
    /* R's write.table starts each row with a quoted name, for which the header has no column. */
    bool is_header_quoted, has_row_names;
} CsvFile;

/* Counts the wanted columns that the current line names. */
static inline size_t find_columns(CsvFile *file) {
    size_t found = 0;
    for (size_t column = 0; column < file->wanted; column++) file->positions[column] = SIZE_MAX;
    file->text.separator = first_separator(&file->text);
    file->is_header_quoted = *file->text.line == '"';
    file->width = 0;
    for (const char *name; (name = next_field(&file->text)) != NULL; file->width++) {
        for (size_t column = 0; column < file->wanted; column++) {
            if (!same_heading(name, file->names[column])) continue;
            if (file->positions[column] != SIZE_MAX) fail_at(&file->text, "two columns are named '%s'", name);
            file->positions[column] = file->width;
            found++;
        }
    }
    return found;
}

/* The header is the first line that names every wanted column. Titles above it are passed over. */
static inline CsvFile open_csv(const char *path, const char *const *names, size_t wanted) {
    CsvFile file = {.text = open_text(path), .names = names, .wanted = wanted};
    size_t most_found = 0, likeliest_line = 1, lacking = 0;
    for (int tried = 0; tried < MOST_TITLES && next_line(&file.text); tried++) {
        size_t found = find_columns(&file);
        if (found == wanted) return file;
        if (found <= most_found) continue;
        most_found = found, likeliest_line = file.text.line_number;
        for (lacking = 0; file.positions[lacking] != SIZE_MAX;) lacking++;
    }
    file.text.line_number = likeliest_line;
    fail_at(&file.text, "the header has no column '%s'", names[lacking]);
}

static inline bool next_row(CsvFile *file) {
    if (!next_line(&file->text)) return false;
    char *after_row_name[MOST_COLUMNS] = {NULL};
    size_t width = 0, filled = 0;
    bool starts_quoted = *file->text.line == '"';
    for (char *cell; (cell = next_field(&file->text)) != NULL; width++) {
        if (*cell != '\0' || file->text.was_quoted) filled = width + 1;
        for (size_t column = 0; column < file->wanted; column++) {
            if (file->positions[column] == width) file->cells[column] = cell;
            if (file->positions[column] + 1 == width) after_row_name[column] = cell;
        }
    }
    if (file->rows_read++ == 0) {
        file->has_row_names = file->is_header_quoted && starts_quoted && filled == file->width + 1;
    }
    if (file->has_row_names) memcpy(file->cells, after_row_name, sizeof file->cells), width--, filled--;
    if (filled > file->width) fail_at(&file->text, "this row has more fields than the header");
    for (size_t column = 0; column < file->wanted; column++) {
        if (file->positions[column] >= width) fail_at(&file->text, "this row ends before %s", file->names[column]);
    }
    return true;
}

/* A cell that must not be empty, nor hold what R, pandas or a database writes for an empty one. */
static inline const char *name_cell(const CsvFile *file, size_t column) {
    static const char *const missing[] = {"NA", "N/A", "n/a", "NaN", "nan", "NULL", "\\N"};
    for (size_t at = 0; at < LENGTH(missing); at++) {
        if (strcmp(file->cells[column], missing[at]) != 0) continue;
        fail_at(&file->text, "%s is '%s', a missing value", file->names[column], missing[at]);
    }
    return name_field(&file->text, file->cells[column], file->names[column]);
}

static inline uint64_t whole_cell(const CsvFile *file, size_t column) {
    return whole_field(&file->text, file->cells[column], file->names[column]);
}

#endif
