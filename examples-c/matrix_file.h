/* Reads a graph from a Matrix Market file. */
#ifndef MATRIX_FILE_H
#define MATRIX_FILE_H

#include "graph.h"

typedef struct {
    /* Whether only one half of the matrix is stored. */
    bool is_half;
    /* The numbers that follow each entry's row and column. */
    int values;
} Banner;

/* The number of percent signs before "MatrixMarket", or 0 if this is another kind of line. */
static inline size_t banner_marks(const char *line) {
    char word[sizeof "MatrixMarket"];
    line += strspn(line, " \t");
    size_t marks = strspn(line, "%");
    return sscanf(line + marks, " %12s", word) == 1 && same_word(word, "MatrixMarket") ? marks : 0;
}

static inline Banner read_banner(TextFile *file) {
    file->line += strspn(file->line, "% \t");
    const char *words[5];
    for (size_t at = 0; at < LENGTH(words); at++) {
        if ((words[at] = next_field(file)) == NULL) fail_at(file, "the banner lacks its format, field or symmetry");
    }
    if (!same_word(words[1], "matrix") || !same_word(words[2], "coordinate")) {
        fail_at(file, "this is '%.20s %.20s'; save it as a sparse 'matrix coordinate'", words[1], words[2]);
    }
    const char *field = words[3], *symmetry = words[4];
    bool is_half = same_word(symmetry, "symmetric") || same_word(symmetry, "skew-symmetric") ||
                   same_word(symmetry, "hermitian");
    if (!is_half && !same_word(symmetry, "general")) fail_at(file, "the symmetry '%.40s' is unknown", symmetry);
    return (Banner){is_half, same_word(field, "pattern") ? 0 : same_word(field, "complex") ? 2 : 1};
}

/* Values do not matter, as every stored entry is an edge. But without one, the column may have lost digits. */
static inline void pass_values(TextFile *file, int count) {
    for (; count > 0; count--) {
        const char *value = next_field(file);
        if (value == NULL || *value == '\0' || strchr("+-eE", value[strlen(value) - 1]) != NULL) {
            bool is_last = file->unread[strspn(file->unread, " \t\r\n")] == '\0';
            fail_at(file, "%sthis entry lacks its value", is_last ? "the file is cut short: " : "");
        }
    }
}

static inline uint64_t read_index(TextFile *file, const char *what, uint64_t most) {
    uint64_t index = whole_field(file, next_field(file), what);
    if (index < 1 || index > most) fail_at(file, "%s is %" PRIu64 ", not from 1 to %" PRIu64, what, index, most);
    return index;
}

/* Starts at the line of sizes. */
static inline void read_matrix(TextFile *file, Banner banner, Graph *graph) {
    file->separator = first_separator(file) == '\t' ? ' ' : first_separator(file);
    uint64_t rows = whole_field(file, next_field(file), "the number of rows");
    uint64_t columns = whole_field(file, next_field(file), "the number of columns");
    uint64_t stated = whole_field(file, next_field(file), "the number of entries"), entries = 0;
    if (banner.is_half && rows != columns) fail_at(file, "a matrix that stores one half must be square");
    for (; next_data_line(file); entries++) {
        if (entries == stated) fail_at(file, "there are more entries than the %" PRIu64 " stated", stated);
        uint64_t row = read_index(file, "the row", rows), column = read_index(file, "the column", columns);
        pass_values(file, banner.values);
        add_edge(graph, row, column);
        if (banner.is_half && row != column) add_edge(graph, column, row);
    }
    if (entries < stated) fail_at(file, "the file ends after %" PRIu64 " of %" PRIu64 " entries", entries, stated);
}

static inline bool has_three_wholes(const char *line) {
    int length = 0;
    return sscanf(line, " %*[0-9] %*[0-9] %*[0-9] %n", &length) == 0 && length > 0 && line[length] == '\0';
}

#endif
