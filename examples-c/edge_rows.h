/* Splits an edge list into rows of cells, so that its columns can be judged as wholes. */
#ifndef EDGE_ROWS_H
#define EDGE_ROWS_H

#include "graph.h"

typedef struct {
    size_t line_number, first_cell, width;
    bool starts_quoted;
} Row;

typedef struct {
    TextFile *file;
    char **cells;
    Row *rows;
    size_t cell_count, count;
    /* The first line such as "#7,box", which may be no comment; or 0. */
    size_t doubtful_comment;
} Rows;

/* Such as the address 10.0.1.11, whose several periods cannot be marks between thousands. */
static inline bool is_dotted_name(const char *text, size_t length) {
    size_t periods = 0, odd_groups = 0;
    for (size_t at = 0; at < length; at++) {
        if (text[at] != '.') continue;
        periods++;
        odd_groups += strspn(text + at + 1, "0123456789") != 3;
    }
    return periods > 1 && odd_groups > 0;
}

/* Whole or not. It may have a decimal comma, or marks between thousands. */
static inline bool is_number(const char *text, size_t length) {
    size_t end = *text == '-' || *text == '+', digits = 0;
    for (; end < length && strchr("0123456789.,", text[end]) != NULL; end++) digits += text[end] >= '0';
    if (digits == 0 || is_dotted_name(text, end)) return false;
    if (end + 1 < length && tolower((unsigned char)text[end]) == 'e') {
        end += text[end + 1] == '-' || text[end + 1] == '+' ? 2 : 1;
        end += strspn(text + end, "0123456789");
    }
    return end >= length;
}

/* What seems to part the fields of one line. What follows a brace or a spaced # does not count. */
static inline char separator_in(const char *line) {
    size_t first = strcspn(line, " \t,;\r\n"), gap = strspn(line + first, " \t");
    const char *second = line + first + gap;
    if (is_number(line, first) && gap > 0 && is_number(second, strcspn(second, " \t,;\r\n"))) {
        return memchr(line + first, '\t', gap) != NULL ? '\t' : ' ';
    }
    bool is_quoted = false;
    for (const char *at = line; *at != '\0' && (is_quoted || (*at != '\r' && *at != '\n')); at++) {
        if (*at == '"' && (is_quoted || at == line || at[-1] == ' ' || at[-1] == '"')) is_quoted = !is_quoted;
        if (is_quoted) continue;
        if (*at == ',' || *at == ';' || *at == '\t') return *at;
        if (*at == ' ' && (at[1] == '{' || at[1] == '#')) break;
    }
    return ' ';
}

/* The separator of most of the first lines, since a title may have another. */
static inline char choose_separator(const TextFile *file) {
    int votes[128] = {0};
    char best = separator_in(file->line);
    if (*file->line == '"' && strchr(file->line + 1, '"') == NULL) return first_separator(file);
    votes[(int)best]++;
    const char *line = file->unread;
    for (int tried = 0; tried < 2 * MOST_TITLES && *(line += strspn(line, " \r\n")) != '\0'; tried++) {
        char separator = separator_in(line);
        size_t length = strcspn(line, "\r\n");
        bool has_fields = strcspn(line, " \t,;") < length && strspn(line, " \t,;") < length;
        if (has_fields && !is_comment(line) && ++votes[(int)separator] >= votes[(int)best]) best = separator;
        bool is_quoted = false;
        for (; *line != '\0' && (is_quoted || (*line != '\r' && *line != '\n')); line++) is_quoted ^= *line == '"';
    }
    return best;
}

/* A row of two numbers is parted by any run of spaces and tabs, even among rows whose names hold spaces. */
static inline bool has_only_spaced_numbers(const char *line) {
    size_t plain = strspn(line, "0123456789 \t");
    return (line[plain] == '\0' || line[plain] == '#') && memchr(line, ' ', plain) != NULL &&
           strstr(line, "\t\t") == NULL;
}

/* Leaves out empty cells at the end, a comment there, and the attributes that networkx writes in braces. */
static inline void add_row(Rows *rows) {
    TextFile *file = rows->file;
    Row row = {file->line_number, rows->cell_count, 0, *file->line == '"'};
    char separator = file->separator;
    if (separator == '\t' && has_only_spaced_numbers(file->line)) file->separator = ' ';
    size_t at = 0;
    for (char *cell; (cell = next_field(file)) != NULL;) {
        if (at >= 2 && !file->was_quoted && (*cell == '{' || is_comment(cell))) break;
        rows->cells = with_one_more(rows->cells, rows->cell_count, sizeof *rows->cells);
        rows->cells[rows->cell_count++] = cell;
        at++;
        if (*cell != '\0') row.width = at;
    }
    file->separator = separator;
    rows->rows = with_one_more(rows->rows, rows->count, sizeof *rows->rows);
    rows->rows[rows->count++] = row;
}

/* Starts at the first line that is no comment. Row 0 is the last comment before it, which may name the columns. */
static inline Rows read_rows(TextFile *file, TextFile comment) {
    Rows rows = {.file = &comment};
    static char nothing[1];
    comment.separator = file->separator = choose_separator(file);
    if (comment.line == NULL || strchr(comment.line, '"') != NULL) comment.line = nothing;
    if (*comment.line == '#' && isalnum((unsigned char)comment.line[1])) rows.doubtful_comment = comment.line_number;
    comment.line += strspn(comment.line, "#%");
    add_row(&rows);
    rows.file = file;
    do {
        if (!is_comment(file->line)) add_row(&rows);
        else if (rows.doubtful_comment == 0 && isalnum((unsigned char)file->line[1])) {
            rows.doubtful_comment = file->line_number;
        }
    } while (next_line(file));
    return rows;
}

static inline const char *cell_at(const Rows *rows, size_t row, size_t column) {
    return column < rows->rows[row].width ? rows->cells[rows->rows[row].first_cell + column] : "";
}

static inline bool has_number_at(const Rows *rows, size_t row, size_t column) {
    return is_number(cell_at(rows, row, column), strlen(cell_at(rows, row, column)));
}

/* Whether at least half of a column is numbers, from a row on. */
static inline bool is_of_numbers(const Rows *rows, size_t first_row, size_t column) {
    size_t numbers = 0;
    for (size_t row = first_row; row < rows->count; row++) numbers += has_number_at(rows, row, column);
    return numbers > 0 && 2 * numbers >= rows->count - first_row;
}

/* The file, made to name this row's line in a fault. */
static inline const TextFile *at_row(const Rows *rows, size_t row) {
    rows->file->line_number = rows->rows[row].line_number;
    return rows->file;
}

#endif
